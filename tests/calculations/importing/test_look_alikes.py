"""Columns and rows that look like the readings, and are not."""

from io import BytesIO

import pytest
import xlsxwriter

from tests.calculations.importing.test_typed_tables import (
    LIVES,
    STEPS,
    life_lines,
    lives,
    read,
    step_lines,
    steps,
)

HEADER = "Load, kN;Height, mm"
NUMBERED_LIVES = "No;Cycles;Failed\n1;81000;yes\n2;143000;yes\n3;260000;yes\n4;2000000;no"


def two_heights(first, second, more_mm=3):
    return f"Load, kN;{first};{second}" + "".join(
        f"\n{kn};{mm + more_mm:.1f};{mm}" for kn, mm in STEPS
    )


@pytest.mark.parametrize(
    "content",
    [
        two_heights("Высота, мм", "Получено, мм"),
        two_heights("H, mm", "H meas, mm"),
        two_heights("高度(mm)", "检测结果(mm)"),
        two_heights("Sensor height, mm", "Under load, mm", more_mm=90),
    ],
)
def test_a_column_that_may_be_the_measured_one_is_asked_about(content):
    assert steps(content) == {"columns.height_mm"}
    assert steps(content, columns={"height_mm": 3}) == STEPS


@pytest.mark.parametrize("other", ["По чертежу, мм", "Норма, мм", "Unloading, mm", "Min, mm"])
def test_a_column_that_is_known_to_be_another_is_no_rival(other):
    assert steps(two_heights(other, "Height, mm")) == STEPS


@pytest.mark.parametrize(
    "header", ["Stress, MPa;Alternating stress, MPa", "Stress, MPa;σa, MPa", "Total amplitude;R"]
)
def test_a_stress_that_may_not_be_the_amplitude_is_asked_about(header):
    table = read("gost32208.wohler", f"{header};Cycles;Failed\n800;400;81000;yes")
    assert [one.choice for one in table.findings.questions] == ["columns.amplitude_mpa"]


def test_the_base_is_not_taken_for_the_life():
    content = "Число циклов;Наработка до излома;Излом\n2000000;81000;да\n2000000;93000;да"
    assert lives(content) == {"columns.cycles"}


@pytest.mark.parametrize(
    "content",
    [f"{HEADER};Note" + step_lines("{n};{kn};{mm}"), "Shear force, kN;Height, mm" + step_lines()],
)
def test_neither_the_row_number_nor_a_shear_force_is_the_load(content):
    assert steps(content) == {"columns.load_kn"}


@pytest.mark.parametrize(
    "header",
    [
        "Working load, kN;Overall height, mm",
        "Контрольная нагрузка, кН;Высота в сжатом состоянии, мм",
        "工作载荷(kN);压缩后高度(mm)",
    ],
)
def test_everyday_headings_need_no_question(header):
    assert steps(header + step_lines()) == STEPS


@pytest.mark.parametrize("label", ["Норма", "要求", "B10 life"])
def test_a_labelled_row_under_numbered_specimens_is_asked_about(label):
    content = f"{NUMBERED_LIVES}\n{label};500000;yes"
    assert lives(content) == {"rows.6"}
    assert lives(content, rows={6: False}) == LIVES


def test_a_labelled_row_is_a_step_only_if_it_continues_the_steps():
    numbered = f"Step;{HEADER}" + step_lines("{n};{kn};{mm}")
    assert steps(f"{numbered}\nProof;70;308") == [*STEPS, (70, 308)]
    assert steps(f"{numbered}\nTolerance;1;2") == {"rows.6"}
    assert steps(f"{numbered}\nTotal;70;308") == {"rows.6"}


def test_a_count_of_specimens_is_not_their_name():
    rows = "\n81000;yes;2\n143000;yes;1\n260000;yes;2"
    assert len(lives(f"Cycles;Failed;试样数量{rows}")) == 5
    assert lives("Cycles;Failed;Образцов" + rows.replace(";1", ";3")) == {"count_column"}


def test_a_full_counter_is_no_life():
    assert lives("Cycles;Failed" + life_lines() + "\n4294967295;yes") == {6}


@pytest.mark.parametrize(
    "content",
    [
        "Load;Height" + step_lines("{kn}000;{mm}"),
        "Load;Height" + step_lines() + "\n\nAll loads are in tf",
        "单位：N、mm\n载荷;高度" + step_lines(),
    ],
)
def test_a_bare_load_is_asked_about_if_its_size_or_a_remark_tells_of_another_unit(content):
    assert steps(content) == {"units.load_kn"}


def test_a_column_without_width_is_hidden():
    with xlsxwriter.Workbook(out := BytesIO(), {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["Load, kN", "Height, mm", "Height, mm"])
        for row, (kn, mm) in enumerate(STEPS, start=1):
            sheet.write_row(row, 0, [kn, mm + 3, mm])
        sheet.set_column(1, 1, 0)
    assert steps(out.getvalue()) == STEPS
