import csv
from datetime import date
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lims.tables.layout import Choices
from lims.tables.reader import MAX_TABLE_ROWS, read_table
from lims.tables.wanted import Kind, Wanted
from lims.tables.worksheets import TooLargeError
from tests.lims.tables.writers import text, xlsx

LOAD = Wanted("load", "Load", ["Нагрузка", "载荷"], Kind.NUMBER, "F", "kN")
HEIGHT = Wanted("height", "Height", ["Высота", "高度"], Kind.NUMBER, "l", "mm")
SERIAL = Wanted("serial", "Serial", ["Номер", "编号"])
CYCLES = Wanted("cycles", "Cycles", ["Циклы", "次数"], Kind.WHOLE, "N", "cycles")
DAY = Wanted("day", "Date", ["Дата", "日期"], Kind.DATE)
BROKEN = Wanted("broken", "Broken", kind=Kind.YES_NO)
STEPS = [LOAD, HEIGHT]


def read(content, wanted=STEPS, **choices):
    content = content if isinstance(content, bytes) else content.encode()
    return read_table(content, wanted, Choices(**choices))


def values(table):
    assert table.findings.is_clear, table.findings
    return [list(row.values.values()) for row in table.rows]


def column(wanted, heading, *cells, **choices):
    return read(text([["Extra", heading], *(["x", cell] for cell in cells)]), [wanted], **choices)


def asked(table):
    return [question.choice for question in table.findings.questions]


@pytest.mark.parametrize(
    ("wanted", "heading", "cell", "value"),
    [
        (LOAD, "Load F, kN", "15,50", "15.50"),
        (LOAD, "НАГРУЗКА (Н)", "15 000", "15"),
        (LOAD, "Нагрузка в кгс", "1000", "9.80665"),
        (LOAD, "Нагрузка, кH", "2", "2"),
        (LOAD, "载荷（吨）", "1.5", "14.709975"),
        (LOAD, "载荷kN", "１５", "15"),
        (LOAD, "F/daN", "1,234.5", "12.345"),
        (LOAD, "load_lbf", "1e3", "4.4482216152605"),
        (LOAD, "Load, 10³ N", "4", "4"),
        (LOAD, "Load", "1,5 тс", "14.709975"),
        (HEIGHT, "Height [in]", "2", "50.8"),
        (HEIGHT, "Высота пружины, см", "38", "380"),
        (CYCLES, "Cycles", "500,000", "500000"),
        (CYCLES, "N, тыс. циклов", "512,5", "512500"),
        (CYCLES, "Cycles ×10^6", "1.2", "1200000"),
        (CYCLES, "Cycles (×1000)", "12", "12000"),
        (CYCLES, "次数（万次）", "50", "500000"),
        (CYCLES, "Cycles", "2 млн", "2000000"),
        (SERIAL, "SERIAL", "007", "007"),
        (BROKEN, "Broken?", "Нет", "false"),
        *(
            (DAY, "Date", cell, "2026-03-04")
            for cell in (
                *("04.03.26", "2026/3/4 9:30", "2026年3月4日"),
                *("4 марта 2026 г.", "March 4th, 2026", "4-Mar-26"),
            )
        ),
    ],
)
def test_cells_are_read_as_people_write_them(wanted, heading, cell, value):
    assert values(column(wanted, heading, cell)) == [[value]]


@pytest.mark.parametrize(
    ("wanted", "heading", "cells", "choice", "answer", "value"),
    [
        (LOAD, "Load, kN", ["1,250"], "decimal_mark", {"decimal_mark": "."}, "1250"),
        (CYCLES, "Cycles, thousands", ["1.250"], "decimal_mark", {"decimal_mark": "."}, "1250"),
        (DAY, "Date", ["03/04/2026"], "date_order", {"date_order": "mdy"}, "2026-03-04"),
        (LOAD, "Load (ton)", ["1"], "units.load", {"units": {"load": "tf"}}, "9.80665"),
        (LOAD, "Load, 0.5 kN", ["1"], "units.load", {"units": {"load": "kN"}}, "1"),
        (LOAD, "Load, mm", ["1"], "units.load", {"units": {"load": "kN"}}, "1"),
        (LOAD, "Load", ["2", "1 tf"], "units.load", {"units": {"load": "N"}}, "0.002"),
        (LOAD, "Kraft, kN", ["1"], "columns.load", {"columns": {"load": 2}}, "1"),
    ],
)
def test_what_is_ambiguous_is_asked_about(wanted, heading, cells, choice, answer, value):
    assert asked(column(wanted, heading, *cells)) == [choice]
    assert values(column(wanted, heading, *cells, **answer))[0] == [value]


def test_one_clear_cell_settles_the_others():
    assert values(read("Load;Height\n1,250;380,1")) == [["1.250", "380.1"]]
    assert values(read("Load, N;Height\n1,250;380.1")) == [["1.25", "380.1"]]
    assert values(column(DAY, "Date", "03/04/2026", "25/04/2026"))[0] == ["2026-04-03"]


def test_a_stored_number_is_never_in_doubt():
    assert values(read(xlsx(Log=[["Load", "Height"], [1.255, "380,1"]]))) == [["1.255", "380.1"]]


def test_it_says_what_it_assumed_and_left_out():
    table = read(
        "Spring 17\n\nNo;Load;Height;Note\n;;cm;\n1;2;3;4\n1;15;38;new\n\nUnloading\n2;5;39;\n"
        "Total;20;77;\n\nRoom, °C;20\nDate: 03.02.2026"
    )
    rows = {row.number: row.values for row in table.rows}
    assert rows == {6: {"load": "15", "height": "380"}, 9: {"load": "5", "height": "390"}}
    assert table.findings.notes == [
        "Lines left out: 1 (Spring 17); 5 (1 2 3 4); 8 (Unloading); 10 (Total 20 77); "
        "12 (Room, °C 20); 13 (Date: 03.02.2026).",
        "Columns left out: No; Note.",
        "“Load” names no unit, and is taken in kN.",
    ]
    assert table.columns[2].samples[:3] == ["3", "38", "39"]


@pytest.mark.parametrize("last", ["8O;29S", "80;", "n/a;295", "80;295 kg", "80;1.2.3", "none;295"])
def test_a_bad_last_row_is_a_fault_and_not_a_note(last):
    assert {fault.row for fault in read(f"Load;Height\n15;380\n{last}").findings.faults} == {3}


def test_decimal_commas_among_bare_commas_are_not_taken_for_columns():
    (fault,) = read("Load,Height\n15,380\n30,360,4\n40,347").findings.faults
    assert (fault.row, fault.column, fault.text) == (3, 3, "4")


def test_a_fault_in_a_table_laid_across_is_named_by_its_place_in_the_file():
    table = read(xlsx(Cover=[["Load log"]], Log=[["Load", 15, 30], ["Height, mm", 380, "36?"]]))
    assert (table.choices.sheet, table.choices.across) == ("Log", True)
    (fault,) = table.findings.faults
    assert str(fault) == "Row 2, column 3 (Height, mm), “36?”: Enter a number, such as 45.5."
    assert fault.field == "1.height"


def test_two_candidates_are_a_question():
    assert asked(read("Load;Height 1;Height 2\n15;380;381")) == ["columns.height"]
    book = xlsx(A=[["Load", "Height"], [1, 2]], B=[["Load", "Height"], [3, 4]])
    assert asked(read(book)) == ["sheet"]
    assert values(read(book, sheet="B")) == [["3", "4"]]


def test_a_table_without_a_header_keeps_its_first_row():
    assert asked(read("15;380\n30;360")) == ["columns.load", "columns.height"]
    assert len(values(read("15;380\n30;360", columns={"load": 1, "height": 2}))) == 2


def test_a_header_may_go_on_with_symbols_and_units():
    assert values(read("Load;Height\nF;l\nN;cm\n---;---\n1500;38")) == [["1.5", "380"]]
    assert values(read("Serial;Unit\nPress;kN\nRule;mm", [SERIAL])) == [["Press"], ["Rule"]]


def test_a_title_is_no_part_of_the_header():
    assert read("Spring 17\nNo;Load, kN;Height, mm\n1;15;380").choices.header_row == 2


def test_a_first_row_with_units_in_its_cells_is_a_row():
    assert values(read("Load;Height\n1000 N;100 mm")) == [["1", "100"]]


def test_a_unit_in_the_title_puts_a_bare_column_in_doubt():
    assert asked(read("单位：N\n载荷;高度\n1500;380")) == ["units.load"]
    assert asked(read("Press 1000 t\nLoad;Height\n15;380")) == []


def test_another_quantity_is_not_taken_for_the_wanted_one():
    assert asked(read("Load;Free height, mm;Deflection, mm\n15;400;20")) == ["columns.height"]


def test_a_damaged_character_is_a_fault():
    content = "Номер\nПружина-1\nПружина-2".encode().replace(b"-2", b"\xff2")
    assert [fault.row for fault in read(content, [SERIAL]).findings.faults] == [3]


def test_a_header_alone_is_not_a_table():
    assert asked(read("Load;Height")) == ["header_row"]


def test_a_list_of_names_keeps_them_all_but_not_the_note_below():
    table = read("Serial\n007\nfirst spare\n\nB-2\nlast spare\n\nChecked by Ivanov", [SERIAL])
    assert values(table) == [["007"], ["first spare"], ["B-2"], ["last spare"]]


def test_too_many_rows_are_refused():
    with pytest.raises(TooLargeError):
        read("Load;Height\n" + "1;2\n" * (MAX_TABLE_ROWS + 1))


RECORDS = st.lists(
    st.tuples(
        st.sampled_from(["007", "A-1", "1e3", "=A1", "12/3"]),
        st.decimals("0.01", 2000, places=2),
        st.integers(10, 10**7),
        st.dates(date(2000, 1, 1), date(2060, 1, 1)),
    ),
    min_size=1,
    max_size=6,
)
LANGUAGES = [
    (["Serial", "Load ({})", "Cycles", "Date"], {"kN": 1, "N": 1000}, ["utf-8", "cp1252"]),
    (["Номер", "Нагрузка, {}", "Циклы", "Дата"], {"кН": 1, "даН": 100}, ["cp1251", "cp866"]),
    (["编号", "载荷（{}）", "次数", "日期"], {"kN": 1, "牛": 1000}, ["gbk", "utf-8-sig"]),
]


@settings(max_examples=40)
@given(RECORDS, st.data())
def test_a_table_written_in_any_dialect_reads_back(records, data):
    def pick(*options):
        return data.draw(st.sampled_from(options))

    header, units, encodings = pick(*LANGUAGES)
    unit, case = pick(*units), pick(str, str.upper, str.lower)
    marks = str.maketrans(",.", pick(" ,", " .", ",.", ".,"))
    grouping, day_format = pick("", ","), pick("%d.%m.%Y", "%Y-%m-%d", "%Y/%m/%d")
    rows = [[case(heading.format(unit)) for heading in header] + ["Extra"]]
    for serial, load, cycles, day in records:
        numbers = f"{load * units[unit]:{grouping}f}", f"{cycles:{grouping}}"
        rows.append([serial, *(n.translate(marks) for n in numbers), f"{day:{day_format}}", "a, b"])
    order = data.draw(st.permutations(range(5)))
    rows = [[row[index] for index in order] for row in rows]
    rows = pick(rows, [list(line) for line in zip(*rows, strict=True)])
    rows = pick([], [["Test log 17"], []]) + rows + pick([], [[], ["Signed: Ivanov"]])
    written = text(rows, pick(*";,\t|"), pick("\n", "\r\n", "\r"), pick(0, csv.QUOTE_ALL))
    content, wanted = written.encode(pick(*encodings, "utf-16")), [SERIAL, LOAD, CYCLES, DAY]

    table = read(content, wanted)
    assert [
        (serial, Decimal(load), int(cycles), date.fromisoformat(day))
        for serial, load, cycles, day in values(table)
    ] == records
    remembered = Choices.model_validate_json(table.choices.model_dump_json())
    assert read_table(content, wanted, remembered).rows == table.rows
