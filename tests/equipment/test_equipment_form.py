import pytest
from django.urls import reverse

from equipment.models import Equipment
from lims.models import TrailEntry

NEW_INSTRUMENT = reverse("equipment:new_instrument")
COLUMNS = ("quantity", "low", "high", "error", "error_percent")
FORCE = ("force", "0", "250,50", "", "1")
BLANK = ("",) * 5


@pytest.fixture
def client(client_of):
    return client_of("technician")


def form(*rows, **changes):
    grid = {f"ranges.{name}": [row[n] for row in rows] for n, name in enumerate(COLUMNS)}
    return {"name": "Press", "model": "P-250", "inventory_number": "L-77"} | grid | changes


def grid_of(page):
    return page.context["form"].grids[0]


def test_an_instrument_is_registered_with_its_ranges_as_typed(client):
    page = client.post(NEW_INSTRUMENT, form(BLANK, FORCE, BLANK), follow=True)
    press = Equipment.objects.get(name="Press")
    assert press.ranges == [
        {"quantity": "force", "low": "0", "high": "250.50", "error_percent": "1"}
    ]
    assert (press.kind, press.status) == ("instrument", "expired")
    assert "0 – 250.50 kN, ±1 %" in " ".join(page.text.split())


def test_a_new_rig_is_offered_the_quantities_that_a_regime_needs(client):
    url = reverse("equipment:new_rig")
    offered = {row[0].text for row in grid_of(client.get(url)).rows}
    assert offered >= {"static_deflection", "deflection_amplitude", "frequency", "counter"}
    client.post(url, form(("counter", "0", "9 999 999", "", ""), positions="4"))
    rig = Equipment.objects.get(name="Press")
    assert (rig.kind, rig.positions, rig.spans[0].high) == ("rig", 4, 9_999_999)


@pytest.mark.parametrize(
    ("row", "column", "message"),
    [
        (("length", "10", "9,9", "", ""), "high", "The upper end is below the lower one."),
        (("length", "0", "3oo", "", ""), "high", "Enter a number, such as 45.5."),
        (("length", "", "300", "", ""), "low", "Enter a value."),
        (("", "0", "300", "", ""), "quantity", "Enter a value."),
        (("length", "0", "300", "", "0"), "error_percent", "It must be more than 0."),
    ],
)
def test_a_mistake_stands_at_its_cell_with_the_typing_kept(client, row, column, message):
    page = client.post(NEW_INSTRUMENT, form(FORCE, BLANK, row))
    grid = grid_of(page)
    errors = [(cell.row, cell.column.name, cell.error) for cell in grid.cells() if cell.error]
    assert errors == [(2, column, message)]
    assert [tuple(cell.text for cell in cells) for cells in grid.rows[:3]] == [FORCE, BLANK, row]
    for shown in (message, 'value="250,50"', 'value="P-250"'):
        assert shown in page.text
    assert not Equipment.objects.filter(name="Press").exists()


def test_equipment_needs_a_range_and_a_number(client):
    page = client.post(NEW_INSTRUMENT, form(BLANK, inventory_number=""))
    assert "The table is empty" in page.text
    assert set(page.context["form"].errors) == {"ranges", "serial_number"}


def test_a_change_needs_a_reason_and_shows_in_the_history(lab, client):
    press = lab.equipment["press"]
    url, changed = reverse("equipment:edit", args=[press.pk]), form(FORCE, in_service=True)
    assert list(client.post(url, changed).context["form"].errors) == ["reason"]

    client.post(url, changed | {"reason": "New load cell"})
    page = client.get(reverse("lims:trail"), {"subject": press.reference})
    assert "New load cell" in page.text
    span = "Quantity: Force; Lower end: 0; Upper end: {}; Relative error: 1\N{NO-BREAK SPACE}%"
    old, new = span.format("200"), span.format("250.50")
    assert ("Ranges and accuracy, 1", old, new) in page.context["lines"][0].changes


def test_retiring_through_the_russian_form_changes_nothing_else(lab, client):
    caliper = lab.equipment["caliper"]
    url, russian = reverse("equipment:edit", args=[caliper.pk]), {"Accept-Language": "ru"}
    page = client.get(url, headers=russian)
    rows = [[cell.text for cell in cells] for cells in grid_of(page).rows]
    assert rows[0] == ["length", "0", "320", "0,05", ""]
    details = page.context["form"].initial | {"in_service": False, "reason": "Dropped"}
    client.post(url, form(*rows, **details), headers=russian)
    assert TrailEntry.objects.latest("number").changes == {"in_service": [True, False]}
    assert Equipment.objects.get(pk=caliper.pk).status == "retired"


def test_markup_in_names_and_cells_stays_text(client):
    markup = '"><script>alert(1)</script>'
    pages = [
        client.post(NEW_INSTRUMENT, form(("force", markup, "1", "", ""))),
        client.post(NEW_INSTRUMENT, form(FORCE, name=markup, model=markup), follow=True),
        client.get(reverse("equipment:index"), {"q": markup}),
        client.get(reverse("lims:trail")),
    ]
    for page in pages:
        assert "&lt;script&gt;alert(1)" in page.text
        assert "<script>alert" not in page.text


def test_an_instrument_and_its_certificate_are_registered_together_or_not_at_all(client):
    paper = {"number": "V-7", "issued_on": "2026-03-01"}
    page = client.post(NEW_INSTRUMENT, form(FORCE, **paper))
    assert list(page.context["form"].errors) == ["valid_until"]
    assert not Equipment.objects.filter(name="Press").exists()

    client.post(NEW_INSTRUMENT, form(FORCE, **paper, valid_until="2027-02-28"))
    press = Equipment.objects.get(name="Press")
    assert (press.status, press.certificates.get().kind) == ("valid", "verification")


def test_a_rig_is_added_under_rigs(client, client_of):
    rigs = reverse("campaigns:rigs")
    link = f"{reverse('equipment:new_rig')}?next={rigs}"
    assert link in client.get(rigs).text
    assert link not in client_of("auditor").get(rigs).text
    assert client.post(link, form(("counter", "0", "9", "", ""), positions="1")).url == rigs
