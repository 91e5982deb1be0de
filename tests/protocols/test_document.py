import re
from datetime import date

import pytest

from calculations.core.results import Finding
from calculations.core.text import say
from lims.models import StoredFile, TrailEntry
from protocols.particulars import OutsideSnapshot, ReceiptSnapshot, RequestSnapshot, RoomDay
from protocols.rendering import render_protocol
from specimens.services import change_batch
from tests.campaigns.actions import certify_only, photo
from tests.campaigns.pages import url
from tests.protocols.documents import embedded, pages_of, poppler, verify, words_of

SECTION_11 = {
    "the spring": (
        *("ДЕМО.25.001", "Пружинный завод «Образец»", "Круг 42 обточенный", "60С2ХФА"),
        "Закалка в масле, отпуск",
    ),
    "the kind of test": ("Periodic test",),
    "the conditions": ("°C (cl. 6) 15 – 30 21.5", "h (cl. 6) ≥ 4 18", "lx (cl. 4.2) ≥ 400 520"),
    "the machine": ("СЦИ-140", "0 – 140 kN", "4137", "ИЛ-001", "ДЕМО-2025/001 of 29 Sep 2025"),
    "the instruments": ("ПТ-200", "0 – 200 kN, ±1 %", "ИЛ-005", "ДЕМО-2025/005 of 21 Jul 2025"),
    "the loading": (
        "F1, kN 45.5",
        "s1, mm 60.0",
        "sa, mm 25.2",
        "Lowest frequency, Hz (cl. 9.3) ≥ 2 5 5",
    ),
    "the cycles": ("Cycles (cl. 9.4) ≥ 500 000 500 000 500 000",),
    "the dates": ("2 Mar 2026 – 3 Mar 2026",),
    "the conclusion": ("they conform to GOST 32208-2013",),
    "the signatures": ("Signed electronically", "Испытатель (демо)", "Начальник ОТК (демо)"),
}


@pytest.fixture
def pdf(issued, client_of):
    return client_of("auditor").get(url("protocols:pdf", issued.protocol)).getvalue()


def test_it_holds_all_ten_items_of_section_11(pdf):
    text = words_of(pdf)

    missing = [
        (item, part) for item, parts in SECTION_11.items() for part in parts if part not in text
    ]
    assert missing == []


def test_it_holds_each_springs_readings_and_the_calculation_of_annex_v(issued, pdf):
    text = words_of(pdf)

    steps = [
        step
        for measurement in issued.campaign.measurements.filter(step="tarring")
        for step in measurement.readings["steps"]
    ]
    assert len(steps) >= 10
    assert [step for step in steps if f"{step['load_kn']} {step['height_mm']}" not in text] == []
    assert all(size in text for size in ("278.0", "278.6", "41.9", "401.2"))
    assert "8·10³·1.272·45.5·236.0 / (π·42.0³) = 469.4 MPa" in text


def test_it_takes_three_pages_and_the_first_says_what_was_found(pdf):
    first, *others = pages_of(pdf)

    assert len(others) <= 2
    for item in (
        *("Conclusion: Pass", "There were no deviations", "ДЕМО.25.001", "GOST 32208-2013"),
        *("2 Mar 2026 – 3 Mar 2026; г. Примерный", "Simple acceptance", "Date of issue"),
        "The results apply to the tested specimens only.",
    ):
        assert item in first
    assert "End of the document" in others[-1]
    assert words_of(pdf).count("8·10³·k·F1·D") == 1


def test_each_page_has_the_laboratory_the_number_and_its_place_among_the_pages(pdf):
    pages = pages_of(pdf)

    assert len(pages) > 1
    for number, page in enumerate(pages, 1):
        assert f"Page {number} of {len(pages)}" in page
        assert "2026-0001" in page
        assert "Испытательная лаборатория «Образец»" in page
        assert "draft" not in page.lower()


def test_it_is_an_a4_pdf_a_3_with_every_font_embedded(pdf):
    fonts = poppler("pdffonts", pdf).splitlines()[2:]

    assert {line.split()[-5] for line in fonts} == {"yes"}
    assert "(A4)" in poppler("pdfinfo", pdf)
    assert re.search(r'pdfaid:part(="|>)3', poppler("pdfinfo", pdf, "-meta"))


def test_it_embeds_inputs_results_method_versions_and_the_trails_head(pdf):
    data = embedded(pdf)

    steps = data["contents"]["steps"]
    regime = next(step for step in steps if (step["step"], step["serial"]) == ("regime", "1-01"))
    values = {value["name"]: value["number"] for value in regime["result"]["values"]}
    assert regime["inputs"]["bar_diameter_mm"] == "42.0"
    assert values["static_stress_mpa"] == pytest.approx(469.4, abs=0.05)
    assert [step["method_version"] >= 1 for step in steps] == [True] * 9
    head = TrailEntry.objects.get(number=data["trail_head"]["number"])
    assert head.hash == data["trail_head"]["hash"]
    assert head.hash in words_of(pdf)
    assert not TrailEntry.objects.filter(number__gt=head.number, record__contains="measurement")


def test_each_signature_is_appended_to_the_bytes_before_it(pdf):
    files = StoredFile.objects.filter(name="2026-0001.pdf").order_by("pk")
    unsigned, signed_once, signed_twice = (file.read() for file in files)

    assert signed_twice == pdf
    assert signed_twice.startswith(signed_once)
    assert signed_once.startswith(unsigned)


def test_poppler_accepts_both_signatures_as_pades(pdf):
    report = poppler("pdfsig", pdf)

    assert re.findall(r"Field Name: (\w+)", report) == ["technician", "manager"]
    assert report.count("Signature is Valid") == report.count("ETSI.CAdES.detached") == 2
    assert "- Total document signed" in report.split("Signature #2")[1]


def test_a_russian_protocol_prints_its_deviation_and_reason_with_russian_figures(certification):
    pages = pages_of(certification.sign().file.read())

    text = " ".join(pages)
    assert len(pages) == 3
    assert "12,5 ± 0,35 °C" in pages[0]
    assert "The heating was being repaired" in pages[0]
    assert "500,3" in text
    assert "09.03.2026" in text
    assert "Руководитель лаборатории (демо)" in text


def test_a_broken_spring_is_found_not_to_conform(condemned):
    content = condemned.protocol.file.read()

    text = words_of(content)
    assert "do not conform to GOST 32208-2013" in text
    assert "312 400" in text
    assert "from the inner side of an active coil" in text
    assert "withstood" not in text
    assert "Verdict of the test: fail" in verify(content)[1]


def test_what_people_typed_stays_text_beside_the_photo_of_the_fracture(running, lab, manager):
    markup = "<img src=x><s>{{7|add:7}}</s>&amp;"
    change_batch(manager, running.batch, maker=f"M{markup}", number=f"N{markup}", reason="Test")
    running.reach(
        "fracture",
        1_000,
        specimen=running.specimens[0],
        fracture_kind="defect",
        note=f"F{markup}",
        photos=[photo()],
    )
    running.reach("end", 1_000)
    certify_only(lab, "caliper")
    running.submit(f"R{markup}")

    content = running.sign(["technician"]).file.read()

    text = words_of(content)
    # A line may break anywhere in it.
    unbroken, typed = text.replace(" ", ""), markup.replace(" ", "")
    assert [start for start in ("M", "F", "R", "ofbatchN") if start + typed not in unbroken] == []
    assert "had no valid certificate on 2 Mar 2026" in text
    assert re.search(r"image +40 +30 ", poppler("pdfimages", content, "-list"))


@pytest.mark.parametrize("stage", ["trial", "running"])
def test_a_draft_is_marked_on_each_page_and_concludes_nothing(request, client_of, stage):
    campaign = request.getfixturevalue(stage).campaign

    content = client_of("technician").get(url("protocols:draft", campaign)).content

    pages = pages_of(content)
    assert {"Draft: test protocol" in page for page in pages} == {True}
    assert "there is no conclusion yet" in " ".join(pages)
    assert "Signature Field" not in poppler("pdfsig", content)
    assert not campaign.protocols.exists()


@pytest.mark.slow
def test_the_first_page_names_the_customer_and_keeps_its_conclusion_among_many_deviations(issued):
    snapshot, day = issued.protocol.snapshot, date(2026, 2, 27)
    first, *others = snapshot.contents.steps
    outside = OutsideSnapshot(laboratory="Metrolab", report="77", reported_on=day, sha256="0")
    details = {
        "request": RequestSnapshot(number="R-1", dated=day, asked="Fatigue", customer="Wagons Ltd"),
        "receipt": ReceiptSnapshot(received_on=day, condition="Rusty", is_sampled_by_customer=True),
        "room": [RoomDay(day=date(2026, 3, n), temperature_c=18 + n) for n in (2, 3)],
        "steps": [first.model_copy(update={"outside": outside}), *others],
        "deviations": [Finding(text=say("Slip {n}.", n=n)) for n in range(1, 61)],
    }
    contents = snapshot.contents.model_copy(update=details)

    pages = pages_of(render_protocol(snapshot.model_copy(update={"contents": contents})))

    for item in (
        *("Conclusion: Pass", "Slip 6. ", "There are 60 in all", "Customer Wagons Ltd"),
        *("No. R-1 of 27 Feb 2026. Fatigue", "27 Feb 2026; Rusty", "as it was received"),
        *("Air in the room 20 – 21 °C", "Conditions: Metrolab, report no. 77"),
    ):
        assert item in pages[0]
    assert "Sampling" not in pages[0]
    assert "Slip 60." in " ".join(pages[1:])
