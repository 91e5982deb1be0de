from io import BytesIO

import pytest
import segno
from PIL import Image

from equipment.models import Equipment
from overview import forms
from specimens.models import Specimen
from tests.campaigns.pages import form_at, refusal, url
from tests.overview.files import poppler

DOTS_PER_MM = 8


@pytest.fixture
def print_labels(client_of):
    client = client_of("technician")

    def print_labels(view, *records, **chosen):
        address = url(f"overview:{view}", *records)
        return client.get(address, form_at(client, address) | chosen)

    return print_labels


def pages_of(response):
    text = poppler("pdftotext", "-raw", "-", "-", pdf=response.getvalue()).decode()
    return text.split("\f")[:-1]


def test_a_batch_goes_on_from_the_first_free_label_of_a_sheet(print_labels, trial):
    first, second = pages_of(print_labels("batch_labels", trial.batch, first_place=23))
    assert (first.count("ДЕМО.25.001"), second.count("ДЕМО.25.001")) == (2, 4)
    assert second.split()[:4] == ["1-03", "ДЕМО.25.001", "Batch", "1"]


def test_a_label_printer_gets_a_page_a_label_with_its_fonts(print_labels, trial):
    pdf = print_labels("batch_labels", trial.batch, paper="roll", first_place=5).getvalue()
    facts = " ".join(poppler("pdfinfo", "-", pdf=pdf).decode().split())
    assert "Pages: 6" in facts
    assert "Page size: 164.409 x 113.386 pts" in facts
    fonts = poppler("pdffonts", "-", pdf=pdf).decode().splitlines()[2:]
    assert {font.split()[-5] for font in fonts} == {"yes"}


def test_the_code_holds_the_address_as_a_203_dpi_printer_draws_it(print_labels, trial):
    specimen = trial.specimens[0]
    pdf = print_labels("specimen_label", specimen, paper="roll").getvalue()
    picture = Image.open(BytesIO(poppler("pdftoppm", "-mono", "-r", "203.2", "-", pdf=pdf)))
    expected = segno.make_qr(f"http://testserver/q/s{specimen.pk}", error="q").matrix
    centres = [(index + 0.5) * 22 / len(expected) for index in range(len(expected))]
    assert [
        [not picture.getpixel(((3 + x) * DOTS_PER_MM, (9 + y) * DOTS_PER_MM)) for x in centres]
        for y in centres
    ] == [list(row) for row in expected]


def test_the_longest_serial_is_printed_whole_under_a_safe_name(print_labels, trial):
    serial = 'Ж"/;' * 15
    Specimen.objects.filter(pk=trial.specimens[0].pk).update(serial=serial)
    response = print_labels("specimen_label", trial.specimens[0], paper="roll")
    assert not set('"/') & set(response["Content-Disposition"])
    (page,) = pages_of(response)
    assert serial in "".join(page.split())


def test_all_the_equipment_in_service_is_labelled(print_labels, lab):
    retired, *others = Equipment.objects.all()
    Equipment.objects.filter(pk=retired.pk).update(in_service=False, inventory_number="Gone")
    text = "".join(pages_of(print_labels("equipment_labels")))
    assert "Gone" not in text
    assert all((one.inventory_number or one.serial_number) in text for one in others)


def test_a_large_batch_is_printed_in_parts(print_labels, trial, monkeypatch):
    monkeypatch.setattr(forms, "LABELS_IN_A_FILE", 4)
    assert "1-05 … 1-06" in refusal(print_labels("batch_labels", trial.batch, part=2))
    pages = pages_of(print_labels("batch_labels", trial.batch, paper="roll", part=1))
    assert [page.split()[0] for page in pages] == ["1-05", "1-06"]


def test_a_character_without_a_glyph_stops_it_and_names_the_font(print_labels, trial):
    Specimen.objects.filter(pk=trial.specimens[0].pk).update(serial="\U0003fff0")
    page = refusal(print_labels("specimen_label", trial.specimens[0]))
    assert "U+3FFF0" in page
    assert "Install Noto" in page
