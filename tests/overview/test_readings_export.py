from datetime import date, datetime

import pytest

from lims import exports
from lims.numbers import numeral
from lims.tables.files import read_worksheets
from tests.campaigns.actions import task_of
from tests.campaigns.pages import text_of, url
from tests.overview.files import csv_rows, records, workbook
from tests.queries import count_queries


@pytest.fixture
def export(client_of):
    client = client_of("auditor")

    def export(trial, extension="xlsx", language="en"):
        address = url("overview:readings", trial.campaign, extension)
        return client.get(address, headers={"Accept-Language": language}, follow=True)

    return export


def lines(response, step, **wanted):
    (rows,) = (rows for name, rows in workbook(response).items() if name.endswith(step))
    return [line for line in records(rows) if wanted.items() <= line.items()]


def test_each_step_has_a_sheet_even_before_anything_is_entered(export, trial):
    steps = enumerate(trial.campaign.get_programme().steps, start=1)
    assert list(workbook(export(trial))) == [f"{number} {step.title}" for number, step in steps]
    assert [line["Status"] for line in lines(export(trial), "Conditions")] == ["To do"]


def test_table_rows_come_as_numbers_with_their_units_and_results(export, measured):
    task = task_of(measured, "tarring")
    heights = lines(export(measured), "Tarring", Specimen="1-01", Quantity="Height")
    assert [(line["No."], line["Value"], line["Unit"]) for line in heights] == [
        (number, float(row["height_mm"]), "mm")
        for number, row in enumerate(task.measurement.readings["steps"], start=1)
    ]
    results = lines(export(measured), "Tarring", Specimen="1-01", Kind="Result")
    found = {line["Quantity"]: line for line in results}
    assert all(found[value.label]["Value"] == float(value.shown) for value in task.result.values)
    assert found["Verdict"]["Verdict"] == "Pass"
    (check,) = lines(export(measured), "Sizes", Specimen="1-01", Kind="Check", Value=400)
    assert (check["At least"], check["At most"], check["Verdict"]) == (398, 407, "Pass")


def test_a_correction_keeps_both_versions_with_their_authors(export, measured, technician):
    measured.sizes(0, reason="=Misread", free_height_mm="401.5")
    found = lines(
        export(measured), "Sizes", Specimen="1-01", Kind="Readings", Quantity="Free height"
    )
    assert [(one["Version"], one["Value"], one["Status"], one["Note"]) for one in found] == [
        (1, 400, "Out of date", ""),
        (2, 401.5, "", "=Misread"),
    ]
    assert {one["Entered by"] for one in found} == {str(technician)}
    assert found[0]["Date of measurement"] == date(2026, 3, 2)


def test_the_run_log_is_there_in_the_laboratorys_time(export, broken):
    log = lines(export(broken), "Fatigue run", Kind="Log")
    counters = [line for line in log if line["Quantity"] == "Counter"]
    assert [line["Value"] for line in counters] == [0, 312_400, 312_400]
    assert counters[0]["Date of measurement"] == datetime.fromisoformat("2026-03-02 10:00")
    assert [line["Specimen"] for line in log if line["Quantity"] == "Kind of fracture"] == ["1-01"]
    assert {line["Specimen"] for line in log if line["No."] == 1} == {"", "1-01", "1-02"}


def test_a_csv_has_the_same_rows_with_the_languages_decimal_mark(export, measured):
    in_sheets = sum(len(rows) - 1 for rows in workbook(export(measured)).values())
    for language, separator, temperature in (("ru", ";", "21,5"), ("zh-hans", ",", "21.5")):
        _, *rows = csv_rows(export(measured, "csv", language), separator)
        assert (len(rows), rows[0][6]) == (in_sheets, temperature)


@pytest.mark.parametrize("language", ["en", "ru", "zh-hans"])
def test_ressora_reads_the_same_figures_from_both_formats(export, measured, language):
    (sheet,) = read_worksheets(export(measured, "csv", language).getvalue())
    in_csv = [line.cells for line in sheet.lines[1:]]
    sheets = read_worksheets(export(measured, "xlsx", language).getvalue())
    in_xlsx = [line.cells for sheet in sheets for line in sheet.lines[1:]]
    assert list(map(figures, in_csv)) == list(map(figures, in_xlsx))


def figures(cells):
    mark = "," if "," in cells[6] else "."
    number = numeral(cells[6])
    return [*cells[:6], number.value(mark) if number else cells[6], cells[7]]


def test_the_files_name_is_safe_in_a_header(export, trial):
    disposition = export(trial, language="ru")["Content-Disposition"]
    assert disposition.isascii()
    assert disposition.startswith("attachment; filename*=utf-8''%D0")


def test_the_number_of_queries_does_not_grow_with_the_readings(export, running):
    def count():
        return count_queries(lambda: export(running, "csv").getvalue())

    few = count()
    for counter in (1_000, 2_000):
        running.reach("reading", counter)
    assert count() == few


@pytest.mark.parametrize("extension", exports.FORMATS)
def test_too_many_rows_are_refused(export, measured, monkeypatch, extension):
    monkeypatch.setattr(exports, "MAX_ROWS", 20)
    assert "at most 20 rows" in text_of(export(measured, extension))
