from datetime import date

import pytest

from equipment.models import Equipment
from lims.trail import writing as trail
from tests.campaigns.forms.importing import Preview, Shown
from tests.campaigns.pages import is_accepted, url

HEADER = "Name;Model;Inv. no;Quantity;From;To;Certificate;Date of issue;Valid until"
PRESS = "Press;P-50;N-1;Force;0;50;V-7;15.01.2026;14.01.2027"


@pytest.fixture
def preview(client_of):
    return Preview(client_of("manager"), url("equipment:import"))


def listed(*lines):
    return "\n".join(lines).encode()


def test_rows_become_instruments_and_rigs_only_when_they_are_confirmed(preview):
    head = trail.head()
    preview.upload(listed(HEADER, PRESS, "Rig;R-1;N-2;Frequency;2;10", ";;;Static load;0;100"))
    assert trail.head() == head

    assert is_accepted(preview.post(confirm=""))

    press, rig = Equipment.objects.filter(inventory_number__startswith="N-").order_by("pk")
    certificate = press.certificates.get()
    assert (press.kind, certificate.kind) == ("instrument", "verification")
    assert (certificate.number, certificate.valid_until) == ("V-7", date(2027, 1, 14))
    assert rig.is_rig
    assert [span["quantity"] for span in rig.ranges] == ["frequency", "static_load"]


@pytest.mark.parametrize(("headings", "high"), [("From, N;To, N", "50"), ("Min;Max", "50000")])
def test_a_range_is_converted_only_if_its_heading_names_a_unit(preview, headings, high):
    preview.upload(
        listed(f"Name;Model;Serial;Quantity;{headings}", "Press;P-50;7;Force;1000;50000")
    )

    assert is_accepted(preview.post(confirm=""))
    assert Equipment.objects.get(name="Press").ranges[0]["high"] == high


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("Gauge;;;Length;10;5", "Row 3. Upper end: The upper end is below the lower one"),
        (";;;Length;10;5", "Row 3. Upper end"),
        ("Gauge;;;Smell;0;5", "Row 3, column 4"),
        ("Gauge;;ИЛ-001;Length;0;5", "Row 3. This equipment is already registered"),
        ("Gauge;G;N-2;Length;0;5;V-8", "Row 3. Date of issue"),
        ("Press;P-90;N-1;Force;0;90", "Row 3. This equipment is already registered"),
    ],
)
def test_one_bad_row_is_named_and_keeps_the_whole_list_out(preview, line, message):
    head = trail.head()

    assert 'name="confirm"' not in preview.upload(listed(HEADER, PRESS, line)).html
    assert message in Shown(preview.post(confirm="")).text
    assert trail.head() == head


def test_a_heading_whose_unit_does_not_suit_the_quantity_is_refused(preview):
    shown = preview.upload(listed("Name;Quantity;From;To, kN", "Thermometer;Temperature;0;50"))

    assert "Row 2. Upper end: The heading's unit does not suit" in shown.text
