"""Exports that invite a wrong reading."""

from random import Random

import pytest

from tests.lims.tables.test_machines import asked, points, read, rows
from tests.lims.tables.writers import tdms

RAMP = [(0, 0), (8.5, 11.2), (17.5, 22.4), (26, 33.6), (35.5, 44.8), (44, 56)]
STIFFER = [(round(kn * 1.1, 2), mm) for kn, mm in RAMP]
HEADER = "Load (kN);Deflection (mm)\n"


def ramp(pattern="{kn};{mm}", points=RAMP):
    return rows(pattern, 1, points)


@pytest.mark.parametrize(
    "content",
    [
        "Время t;Нагрузка, кН;Ход, мм\n" + ramp("{t};{kn};{mm}"),
        "Load (kN);Ram (mm);Lateral displacement (mm)\n" + ramp("{kn};{mm};{t}"),
        "Load (×10³ N);Deflection (10⁻³ m)\n" + ramp(),
        "Нагрузка;Ход\n10^3 Н;10^-3 м\n" + ramp(),
        "Point  Load  Stroke\n       kN    mm\n" + ramp("{t}      {kn:<6}{mm}"),
        "Time;1;2\ns;kN;mm\n" + ramp("{t};{kn};{mm}"),
        "Axial Force Ram Position\nkN mm\n" + ramp("{kn} {mm}"),
        HEADER + ramp().replace("0;0", "0;0;start"),
        "101 (kN);102 (mm)\n" + ramp(),
        "1;2\nkN;mm\n" + ramp(),
        "Force;Stroke\nkN;mm\n" + "Filter: on;Filter: on\n20 ms;20 ms\n" * 4 + ramp(),
        "Force;Stroke\nkN;mm\nCell A;Probe B\n250;100\nZeroed;Zeroed\n" + ramp(),
        "Force (kN);Stroke (mm)\n" + "Amplifier A;Amplifier B\n" * 5 + ramp(),
        ";Load (kN);Deflection (mm)\n" + ramp("{t};{kn};{mm}"),
        "Time;Load (kN);Deflection (mm)\n" + ramp("{t};{kn};{mm}") + "Max;44;56\nMean value;22;28",
        tdms({("Force", "kN"): [kn for kn, _ in RAMP], ("Stroke", "mm"): [mm for _, mm in RAMP]}),
    ],
)
def test_ordinary_exports_are_read_without_a_question(content):
    assert points(read(content)) == [RAMP]


@pytest.mark.parametrize(
    ("header", "pattern", "question"),
    [
        ("Время t;Нагрузка P;Ход, мм", "{t};{kn};{mm}", "load.unit"),
        ("Температура T;Нагрузка;Ход, мм", "{t};{kn};{mm}", "load.unit"),
        ("Load (kN);Ram (mm);Skew displacement (mm)", "{kn};{mm};{t}", "deflection.column"),
        ("Load (kN);Ram;Skew displacement (mm)", "{kn};{mm};{t}", "deflection.column"),
        ("Load (kN);Lateral displacement (mm)", "{kn};{mm}", "deflection.column"),
        ("Load (kN);Bar (mm)", "{kn};30", "deflection.column"),
        ("Load (kN);Deflection (1/100 mm)", "{kn};{mm}", "deflection.unit"),
        ("Load (kN);Deflection (mm) x 0.1", "{kn};{mm}", "deflection.unit"),
        ("Load (kN);Deflection (10-3 m)", "{kn};{mm}", "deflection.unit"),
        ("Load ×10³, N;Deflection (mm)", "{kn};{mm}", "load.unit"),
        ("Load ×10³;Deflection\nN;mm", "{kn};{mm}", "load.unit"),
        ("Load (kN);Deflection (mm)", "{t};{kn};{mm}", "load.column"),
        ("Load (kN);Deflection (mm);Time (s);Note", "{t};{kn};{mm};{t}", "load.column"),
        ("Load (kN);Deflection (mm)", "{kn};{mm};{kn};{mm}", "load.column"),
        ("Point Load Stroke\nkN mm", "{t} {kn} {mm}", "load.column"),
    ],
)
def test_a_channel_in_doubt_is_asked_about(header, pattern, question):
    assert question in asked(read(f"{header}\n" + ramp(pattern)))


def test_a_shifted_header_is_overruled_by_the_answers():
    answers = {"load": {"column": 2, "unit": "kN"}, "deflection": {"column": 3, "unit": "mm"}}
    assert points(read(HEADER + ramp("{t};{kn};{mm}"), **answers)) == [RAMP]


@pytest.mark.parametrize("bad", ["9.9E+37;22.4", "-9999;22.4", "17.5;22400000", "#REF!;#REF!"])
def test_what_no_machine_measures_is_a_bad_cell(bad):
    export = read(HEADER + ramp().replace("17.5;22.4", bad))
    assert {fault.row for fault in export.findings.faults} == {4}


def test_numbers_that_a_spreadsheet_has_inflated_are_refused():
    inflated = [(kn, round(mm * 10**4)) for kn, mm in RAMP]
    assert (
        "lost the decimal marks" in read(HEADER + ramp(points=inflated)).findings.faults[0].reason
    )


def test_a_curve_may_pass_through_a_loggers_mark():
    assert len(points(read("Load (N);Weg (mm)\n0;0\n-5000;1\n-9999;2\n-15000;3"))) == 1


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize(
    "curve",
    [
        RAMP + [(0.3, 57 + n) for n in range(40)],
        RAMP + [(44 - n, 57 + 9 * n) for n in range(44)],
        [(0, 200 + n) for n in range(20)] + RAMP,
        [(-300, 0)] * 3 + RAMP,
        [(kn - 30, mm - 40) for kn, mm in RAMP],
        RAMP[::-1],
    ],
    ids=["fracture", "yield", "late zero", "late tare", "zeroed midway", "unloading"],
)
def test_compression_is_positive_whatever_else_the_press_does(curve, sign):
    assert points(read(HEADER + ramp(points=[(sign * kn, sign * mm) for kn, mm in curve]))) == [
        curve
    ]


def side_by_side(gap=""):
    pairs = zip(RAMP, STIFFER, strict=True)
    return "".join(f"{a};{b};{gap}{c};{d}\n" for (a, b), (c, d) in pairs)


def in_a_column(heading, first, second):
    return f"{heading};{HEADER}" + ramp(first + ";{kn};{mm}") + ramp(second + ";{kn};{mm}", STIFFER)


@pytest.mark.parametrize(
    "content",
    [
        "Force;Stroke;;\nkN;mm;;\nLeft;;Right;\n" + side_by_side(),
        "Force;Stroke;;\nkN;mm;kN;mm\n" + side_by_side(),
        HEADER + side_by_side(gap=";"),
        in_a_column("Образец", "1", "2"),
        in_a_column("Part", "A", "B"),
        HEADER + ramp() + "\n" + ramp(points=STIFFER),
        HEADER + ramp() + "Specimen 2\n" + ramp(points=STIFFER),
    ],
)
def test_several_specimens_give_several_curves(content):
    assert points(read(content)) == [RAMP, STIFFER]


def test_a_state_of_the_machine_is_not_a_specimen():
    idle = [(0, 0), (0.01, 0), (0.02, 0)]
    content = f"State;{HEADER}" + ramp("idle;{kn};{mm}", idle) + ramp("run;{kn};{mm}")
    assert points(read(content)) == [idle + RAMP]


def test_numbered_cycles_are_one_curve_and_other_numbers_are_asked_about():
    assert points(read(in_a_column("Cycle", "1", "2"))) == [RAMP + STIFFER]
    assert asked(read(in_a_column("Nr", "1", "2"))) == ["specimen_column"]
    assert points(read(in_a_column("Nr", "1", "2"), specimen_column=1)) == [RAMP, STIFFER]


def test_a_known_curve_in_any_layout_gives_its_numbers_or_a_question():
    read_unasked = 0
    for seed in range(150):
        random = Random(seed)
        sign = random.choice(["", "-"])
        columns = [
            (random.choice(["Force", "Нагрузка P", "CH1"]), "kN", sign + "{kn}"),
            (random.choice(["Stroke", "Ram", "位移"]), "mm", sign + "{mm}"),
            *random.sample(
                [
                    ("Время t", "s", "{t}"),
                    ("Force command", "kN", "{t}.5"),
                    ("Skew displacement", "mm", "0.{t}"),
                    ("Room", "°C", "21"),
                ],
                random.randint(0, 3),
            ),
        ]
        random.shuffle(columns)
        names, units, cells = zip(*columns, strict=True)
        header = random.choice([[names, units], [[f"{n} ({u})" for n, u, _cell in columns]]])
        header += [["Filter: on"] * len(names)] * random.choice([0, 0, 5])
        cells = ("{t}",) * (random.random() < 0.2) + cells
        content = "".join(";".join(line) + "\n" for line in header) + ramp(";".join(cells))
        export = read(content.replace(".", random.choice(".,")).replace(";", random.choice(";\t")))
        assert export.findings.questions or points(export) == [RAMP], seed
        read_unasked += export.findings.is_clear
    assert read_unasked > 50


@pytest.mark.parametrize(
    ("header", "pattern"),
    [
        ("Fx, kN;Z;Stroke, mm", "{t};{kn};{mm}"),
        ("Side force (kN);Stroke (mm)", "{kn};{mm}"),
        ("Ход, мм;Нагрузка, кН;Образец 2, кН", "{mm};{kn};{t}"),
    ],
)
def test_a_load_that_may_be_another_one_is_asked_about(header, pattern):
    content = f"{header}\n" + ramp(pattern)
    assert [one.choice for one in read(content).findings.questions] == ["load.column"]


def test_symbols_with_units_are_names():
    assert points(read("t;F, кН;s, мм\n" + ramp("{t};{kn};{mm}"))) == [RAMP]


@pytest.mark.parametrize("label", ["", "Ср."])
def test_a_last_row_of_means_is_no_point_whatever_its_label(label):
    content = f"N;{HEADER}" + ramp("{t};{kn};{mm}") + f"{label};21.92;28"
    assert points(read(content)) == [RAMP]


def test_specimens_that_take_turns_row_by_row_are_told_apart():
    turns = (f"A;{a};{mm}\nB;{b};{mm}\n" for (a, mm), (b, _) in zip(RAMP, STIFFER, strict=True))
    assert points(read(f"Изделие;{HEADER}" + "".join(turns))) == [RAMP, STIFFER]


def test_an_unknown_mark_for_a_gap_is_found_though_it_is_repeated():
    content = HEADER + ramp() + "-999.25;60\n-999.25;61\n"
    assert [fault.row for fault in read(content).findings.faults] == [8]
