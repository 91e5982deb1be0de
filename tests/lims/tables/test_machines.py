from decimal import Decimal

import pytest

from lims.tables.channels import LOAD, Source
from lims.tables.machines import MachineChoices, read_curves
from lims.tables.worksheets import UnreadableError
from tests.lims.tables.writers import xlsx

CURVE = [(0, 0), (2.5, 10), (5, 21), (0.1, 1)]


def rows(pattern, start=0, points=CURVE):
    return "".join(
        pattern.format(t=start + n, kn=kn, n=round(kn * 1000), mm=mm) + "\n"
        for n, (kn, mm) in enumerate(points)
    )


def read(content, **choices):
    content = content if isinstance(content, bytes) else content.encode()
    return read_curves(content, MachineChoices(**choices))


def points(export):
    assert export.findings.is_clear, export.findings
    return [
        [(float(kn), float(mm)) for kn, mm in zip(c.load_kn, c.deflection_mm, strict=True)]
        for c in export.curves
    ]


def asked(export):
    assert not export.curves
    return [question.choice for question in export.findings.questions]


PLAIN = "Time;Force;Stroke\ns;kN;mm\n"
ROW = "{t};{kn};{mm}"
MTS = "\nData Acquisition\t\tTime:\t9\ts\nZeit\tKraft Sollwert\tKraft\tWeg\ns\tkN\tkN\tmm\n"
MTS_ROW = "{t}\t-9\t-{kn}\t-{mm}"


@pytest.mark.parametrize(
    "content",
    [
        "Results\n,Max force,Extension at max\n,(N),(mm)\n1,5000,21\nMean,5000,21\n\n"
        "1,Time,Extension,Load\n,(s),(mm),(N)\n" + rows('"","{t}","{mm}","{n}"'),
        '"Bar";12;"mm"\n"Czas";"Droga";"Siła"\n"s";"mm";"N"\n' + rows("{t};{mm};{n:e}"),
        MTS + rows(MTS_ROW, 0, CURVE[:2]) + MTS + rows(MTS_ROW, 2, CURVE[2:]),
        MTS + rows(MTS_ROW, 0, CURVE[:2]) + MTS + rows(MTS_ROW, 0, CURVE[2:]),
        "位移(mm),力(kN),速度(mm/s)\n" + rows("{mm},-{kn},1"),
        "Extension,Compressive extension,Load\nmm,mm,kN\n" + rows("-{mm},{mm},{kn}"),
        "Step;Force [kN];Stroke [mm];State\n" + rows("Ramp down;{kn};{mm};running"),
        "Force;Stroke\n" + rows("{n} N;{mm} mm"),
        PLAIN + rows(ROW, 0, CURVE[:3]) + "Hold;ended;here\n3;0.1;1\nPeak value;5;21",
    ],
)
def test_exports_of_any_make_give_the_curve(content):
    export = read(content)
    assert points(export) == [CURVE]
    assert points(read(content, **export.choices.model_dump())) == [CURVE]


def test_specimens_side_by_side_may_differ_in_length():
    header = "A-1,,,,A-2,,\nTime,Force,Stroke,,Time,Force,Stroke\nsec,N,mm,,sec,kN,mm\n"
    export = read(header + rows("{t},{n},{mm},,{t},{kn},{mm}") + "4,0,0,,,,")
    assert points(export) == [[*CURVE, (0, 0)], CURVE]
    assert [curve.name for curve in export.curves] == ["A-1", "A-2"]


def test_specimens_may_follow_one_another_or_have_a_sheet_each():
    assert points(read(2 * (PLAIN + rows(ROW)))) == [CURVE, CURVE]
    assert points(read(PLAIN + 2 * rows(ROW))) == [CURVE, CURVE]
    sheet = [["Force", "Stroke"], ["kN", "mm"], *CURVE]
    assert points(read(xlsx(Results=[["Operator", "Li"]], A=sheet, B=sheet))) == [CURVE, CURVE]


def test_conversion_is_exact_and_the_zero_is_left_alone():
    (curve,) = read("Load (lbf),Position (in)\n0,4\n-1,3\n-2,2").curves
    assert curve.load_kn[1] == Decimal("0.0044482216152605")
    assert [str(mm) for mm in curve.deflection_mm] == ["-101.6", "-76.2", "-50.8"]


def test_missing_units_are_asked_for_and_can_be_remembered():
    content = "Standardweg;Standardkraft\n" + rows("{mm};{n}")
    assert asked(read(content)) == ["load.unit", "deflection.unit"]
    remembered = read(content, load={"unit": "N"}, deflection={"unit": "mm"}).choices.model_dump()
    assert points(read("Standardkraft;Standardweg\n" + rows("{n};{mm}"), **remembered)) == [CURVE]
    changed = "Standardkraft;Standardweg\nkN;mm\n" + rows("{kn};{mm}")
    assert asked(read(changed, **remembered)) == ["load.unit"]


@pytest.mark.parametrize("names", ["Force 1;Force 2", "Force Command;Max Force"])
def test_a_doubt_between_channels_is_a_question(names):
    content = f"{names};Stroke\nkN;kN;mm\n" + rows("9;{kn};{mm}")
    assert asked(read(content)) == ["load.column"]
    assert points(read(content, load={"column": 2})) == [CURVE]


@pytest.mark.parametrize("bad", ["4;5?;1", "4;;1", "4;overload;overload", "4;NaN;1"])
def test_a_bad_cell_is_named_and_gives_no_curve(bad):
    export = read(PLAIN + rows(ROW) + bad + "\n" + rows(ROW, start=5))
    assert not export.curves
    assert (export.findings.faults[0].row, export.findings.faults[0].column) == (7, 2)


def test_results_alone_are_no_curve():
    with pytest.raises(UnreadableError, match="No curve"):
        read("Force;Stroke\nkN;mm\n5;21")


@pytest.mark.parametrize(
    ("text", "column", "unit"),
    [
        ("N", None, "N"),
        ("Kraft", "Kraft", None),
        ("3:кН", "3", "kN"),
        ("Ch 1 Force (lbf)", "Ch 1 Force", "lbf"),
    ],
)
def test_a_source_is_a_column_a_unit_or_both(text, column, unit):
    assert Source.parse(text, LOAD) == Source(column=column, unit=unit)
