"""The standards' own tables, as laboratories write them: read right, or asked about."""

from decimal import Decimal
from io import BytesIO
from random import Random

import pytest
import xlsxwriter
import xlwt

from calculations.core.declarations import fields_of
from calculations.importing.columns import wanted_columns
from calculations.registry import methods
from lims.tables.layout import Choices
from lims.tables.reader import read_table
from tests.lims.tables.writers import html, ods_of, text, xlsx

STEPS = [(12, 384.2), (25, 367.1), (41, 346.3), (60, 321.4)]
LIVES = [(81_000, True), (143_000, True), (260_000, True), (2_000_000, False)]
FIELDS = {"gost32208.tarring": "steps", "stb1274.life": "results", "gost32208.wohler": "results"}


def read(method, content, **choices):
    content = content if isinstance(content, bytes) else content.encode()
    wanted = wanted_columns(fields_of(methods()[method].input)[FIELDS[method]])
    return read_table(content, wanted, Choices(**choices))


def outcome(table, convert):
    """The rows, or else what is asked and the rows that are at fault."""
    findings = table.findings
    if findings.is_clear:
        return [convert(row.values) for row in table.rows]
    return {one.choice for one in findings.questions} or {one.row for one in findings.faults}


def steps(content, **choices):
    table = read("gost32208.tarring", content, **choices)
    return outcome(table, lambda row: (float(row["load_kn"]), float(row["height_mm"])))


def lives(content, **choices):
    table = read("stb1274.life", content, **choices)
    return outcome(table, lambda row: (Decimal(row["cycles"]), row["failed"] == "true"))


def step_lines(pattern="{kn};{mm}"):
    return "".join(
        "\n" + pattern.format(n=n, kn=kn, mm=mm) for n, (kn, mm) in enumerate(STEPS, start=1)
    )


def life_lines(yes="yes", no="no", per=1):
    return "".join(f"\n{cycles / per:.8g};{yes if failed else no}" for cycles, failed in LIVES)


@pytest.mark.parametrize(
    "header",
    [
        "Applied compressive load P (kN);Measured height of the spring (mm)",
        "Значение нагрузки F1, кН;Высота пружины при нагружении, мм",
        "试验载荷（kN）;实测高度（mm）",
        "Load, 10³ N;Height, 10⁻³ m",
    ],
)
def test_a_heading_that_is_understood_whole_is_taken(header):
    assert steps(header + step_lines()) == STEPS


@pytest.mark.parametrize(
    "heading",
    [
        *("Required height", "Height by the drawing", "Height, no load", "Height L0"),
        *("Высота по чертежу", "Высота расчётная", "理论高度", "Catalogue height"),
    ],
)
def test_a_heading_with_an_unknown_word_is_asked_about(heading):
    assert steps(f"Load, kN;{heading}, mm" + step_lines()) == {"columns.height_mm"}
    both = f"Load, kN;{heading}, mm;Measured height, mm" + step_lines("{kn};400;{mm}")
    assert steps(both) == STEPS


@pytest.mark.parametrize(
    "header",
    [
        "Load, kN;Height, mm;Actual, mm",
        "Нагрузка, кН;Высота, мм;Фактическая высота, мм",
        ";By the drawing;Found\nLoad, kN;Height, mm;mm",
    ],
)
def test_a_plain_heading_beside_a_measured_one_is_in_doubt(header):
    assert steps(header + step_lines("{kn};400;{mm}")) == {"columns.height_mm"}


@pytest.mark.parametrize(
    ("heading", "is_taken"),
    [
        *((one, True) for one in ("Stress amplitude σa", "Амплитуда напряжений", "Stress S")),
        *((one, False) for one in ("Stress range", "Max stress", "Stress Δσ", "Stress σ_m")),
        *((one, False) for one in ("Размах напряжения", "最大应力", "Double amplitude")),
    ],
)
def test_only_an_amplitude_is_taken_for_one(heading, is_taken):
    table = read("gost32208.wohler", f"{heading}, MPa;Cycles;Broken\n300;90000;yes")
    assert table.findings.is_clear == is_taken


@pytest.mark.parametrize(
    "header",
    [
        "Load, kN;Height, mm;\n;loading;unloading",
        "Нагрузка;Высота, мм;\nкН;фактическая;по чертежу",
    ],
)
def test_a_merged_heading_stands_over_the_columns_below_it(header):
    assert steps(header + step_lines("{kn};{mm};400")) == STEPS


def test_a_shifted_header_is_not_trusted():
    content = "Load, kN;Height, mm" + step_lines("{n};{kn};{mm}")
    assert steps(content) == {"columns.load_kn", "columns.height_mm"}


def test_between_spaces_a_unit_belongs_to_the_column_that_it_stands_in():
    assert (
        steps("Step   Load   Height\n       kN     mm" + step_lines("{n}      {kn}     {mm}"))
        == STEPS
    )


@pytest.mark.parametrize(
    "content",
    [
        "Cycles;Not broken" + life_lines("no", "yes"),
        "Циклы;Без излома" + life_lines("нет", "да"),
        "N;Run-out" + life_lines("0", "1"),
        "Cycles to failure;Remark" + life_lines("Failure", "RunOut"),
        "Fatigue life (cycles);Event" + life_lines("Failure", "Survived"),
        "Cycles;Remark" + life_lines("", "run out"),
        "循环次数;备注" + life_lines("断裂", "未断裂"),
        "Cycles N [-];Failed (Y/N)" + life_lines("Y", "N"),
        "Million cycles;Broken" + life_lines(per=10**6),
        "Тыс. циклов;Излом" + life_lines(per=1000),
        "寿命万次;结果" + life_lines("失效", "未失效", per=10**4),
        "Cycles (×10⁴);Broken" + life_lines(per=10**4),
        "Cycles;Broken\n8,1·10⁴;yes\n1.43x10^5;yes\n2.6E+05;yes\n>2000000;",
        "Cycles\n81000\n143000\n260000\n> 2 000 000",
    ],
)
def test_lives_are_read_as_people_write_them(content):
    assert lives(content) == LIVES


def test_a_power_of_ten_in_the_first_row_is_a_life_and_not_a_unit():
    assert lives("Cycles;Broken\n10⁷;no" + life_lines()) == [(10**7, False), *LIVES]


def test_what_yes_means_under_an_unknown_heading_is_asked():
    content = "Cycles;Passed" + life_lines("0", "1")

    assert lives(content) == {"columns.failed"}
    assert lives(content, columns={"failed": 2}) == {"inverted.failed"}
    assert lives(content, columns={"failed": 2}, inverted={"failed": True}) == LIVES


def test_lives_without_outcomes_are_failures_only_on_the_users_word():
    assert lives("Cycles\n81000\n143000") == {"columns.failed"}
    assert lives("Cycles\n81000\n143000", columns={"failed": "none"}) == LIVES[:2]
    assert lives("Cycles;Broken\n>81000;yes") == {2}


@pytest.mark.parametrize("header", ["N·10⁻³;Broken", "Cycles k;Broken", "单位：万次\n寿命;断裂"])
def test_a_multiplier_that_is_not_sure_is_asked_about(header):
    assert lives(header + life_lines(per=1000)) in ({"units.cycles"}, {"columns.cycles"})


def test_a_row_may_stand_for_several_specimens():
    rows = "\n81000;yes;1\n143000;yes;2\n260000;yes;1"
    expected = [LIVES[0], LIVES[1], LIVES[1], LIVES[2]]

    assert lives("Циклы;Излом;Кол-во, шт" + rows) == expected
    assert lives("Cycles;Broken;Anzahl" + rows) == {"count_column"}
    assert lives("Cycles;Broken;Anzahl" + rows, count_column=3) == expected
    assert lives("Cycles;Broken;Rig" + rows, count_column=0) == LIVES[:3]


@pytest.mark.parametrize(
    ("last", "expected"),
    [
        ("Mean value;34,5;354,75", STEPS),
        ("Среднее арифметическое;34,5;354,8", STEPS),
        ("Max;60;384.2\nMin;12;321.4\nStandard deviation;20.7;27.1", STEPS),
        ("Max;80;295", [*STEPS, (80, 295)]),
        ("Proof load;80;295", [*STEPS, (80, 295)]),
        ("Mean;45;341", {"rows.6"}),
        ("Mittelwert;34.5;354.75", {"rows.6"}),
        (";138;1419", {"rows.6"}),
        ("Max;80;", {6}),
        ("Last step;#VALUE!;#VALUE!", {6}),
        ("5;-9999;295", {6}),
    ],
)
def test_a_summary_is_told_from_a_step_by_its_numbers(last, expected):
    assert steps("Step;Load, kN;Height, mm" + step_lines("{n};{kn};{mm}") + f"\n{last}") == expected


def test_the_user_says_whether_a_doubtful_row_is_a_reading():
    content = "Step;Load, kN;Height, mm" + step_lines("{n};{kn};{mm}") + "\nMean;45;341"
    assert steps(content, rows={6: False}) == STEPS
    assert steps(content, rows={6: True}) == [*STEPS, (45, 341)]


def test_an_unquoted_decimal_comma_is_noticed():
    split = "Load (kN),Height (mm),Remark" + step_lines("{kn},{mm}").replace(".", ",")
    whole = "Load (kN),Height (mm),Room (°C)\n12,384,21\n25,367,20"

    assert steps(split) == {"decimal_mark"}
    assert steps(split, decimal_mark=",") == {2}
    assert steps(whole) == [(12, 384), (25, 367)]


def test_another_columns_mark_is_borrowed_only_if_the_sizes_call_for_it():
    assert steps("Load, N;Height\n12,000;384.2") == STEPS[:1]
    assert steps("Load, kN;Height\n12,000;384.2") == {"decimal_mark"}
    assert steps("Load, N;Height\n12.000;384.2") == {"decimal_mark"}


CONCEALING = [("Height", "Load", "Height"), (400, 12, 384.2), (400, 20, 300), (400, 25, 367.1)]


def concealing_xlsx(error=False):
    with xlsxwriter.Workbook(out := BytesIO(), {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(CONCEALING):
            sheet.write_row(number, 0, row)
        sheet.set_row(2, options={"hidden": True})
        sheet.set_column(0, 0, options={"hidden": True})
        for column in (1, 2) * error:
            sheet.write_formula(4, column, "=1/0", None, "#DIV/0!")
    return out.getvalue()


def concealing_xls(error=False):
    sheet = (book := xlwt.Workbook()).add_sheet("Log")
    for number, row in enumerate(CONCEALING):
        for column, cell in enumerate(row):
            sheet.write(number, column, cell)
    sheet.row(2).hidden = sheet.col(0).hidden = True
    for column in (1, 2) * error:
        sheet.row(4).set_cell_error(column, "#DIV/0!")
    book.save(out := BytesIO())
    return out.getvalue()


def concealing_ods(error=False):
    hidden, cell = ' table:visibility="collapse"', '<table:table-cell office:value-type="string"'
    rows = [
        f"<table:table-row{hidden * (number == 2)}>"
        + "".join(f"{cell}><text:p>{one}</text:p></table:table-cell>" for one in row)
        + "</table:table-row>"
        for number, row in enumerate(CONCEALING)
    ]
    broken = f'{cell} office:string-value="" calcext:value-type="error"></table:table-cell>'
    rows += [f"<table:table-row>{broken * 3}</table:table-row>"] * error
    columns = f"<table:table-column{hidden}/>"
    return ods_of(f'<table:table table:name="Log">{columns}{"".join(rows)}</table:table>')


@pytest.mark.parametrize("write", [concealing_xlsx, concealing_xls, concealing_ods])
def test_what_is_hidden_is_left_out_and_an_error_is_a_bad_cell(write):
    table = read("gost32208.tarring", write())

    assert [row.values["height_mm"] for row in table.rows] == ["384.2", "367.1"]
    assert table.findings.left_out == {"rows": [3], "columns": [1]}
    assert steps(write(error=True)) == {5}


def test_what_is_hidden_can_be_read_after_all():
    assert len(steps(concealing_xlsx(), reads_hidden=True, columns={"height_mm": 3})) == 3


def test_a_table_in_html_keeps_its_merged_cells_in_their_columns():
    header = (
        "<tr><th rowspan=2>Load, 10<sup>3</sup> N<th colspan=2>Height, mm<tr><th>free<th>actual"
    )
    rows = "".join(f"<tr><td>{kn}<td>400<td>&nbsp;{mm}" for kn, mm in STEPS)
    assert steps(f"<table>{header}{rows}</table>") == STEPS


def random_layout(random):
    """Known steps, and a file that has them among what else a laboratory might write."""
    loads = sorted(random.sample(range(5, 200), random.randint(4, 8)))
    known = [(kn, round(420 - 1.1 * kn + random.random(), 1)) for kn in loads]
    unit, per = random.choice([("kN", 1), ("N", 1000), ("даН", 100)])
    load = random.choice(["Load", "Нагрузка P", "试验载荷", "Press reading"])
    height = random.choice(["Height", "Высота пружины", "Measured height", "Actual"])
    columns = [[f"{load}, {unit}", *(kn * per for kn in loads)]]
    columns.append([f"{height}, mm", *(mm for _kn, mm in known)])
    decoys = ["Required height, mm", "Lateral load, kN", "Время t", "Высота по чертежу, мм", "No"]
    for heading in random.sample(decoys, random.randint(0, 3)):
        columns.append([heading, *(random.randint(1, 400) for _kn in loads)])
    random.shuffle(columns)
    rows = [list(row) for row in zip(*columns, strict=True)]
    if random.random() < 0.5:
        labels = ["Step", *range(1, len(loads)), random.choice(["Max", "Proof", len(loads)])]
        means = [round(sum(column[1:]) / len(loads), 2) for column in columns]
        rows = [[label, *row] for label, row in zip(labels, rows, strict=True)]
        rows += [[random.choice(["Mean value", "Среднее", "Moyenne"]), *means]] * random.randint(
            0, 1
        )
    elif random.random() < 0.2:
        rows[1:] = [[number, *row] for number, row in enumerate(rows[1:], start=1)]
    elif random.random() < 0.3:
        rows = columns
    rows = [["Spring 17"], []] * random.randint(0, 1) + rows
    if (kind := random.random()) < 0.01:
        return known, xlsx(Log=rows)
    if kind < 0.2:
        return known, html(rows)
    mark = random.choice(".,")
    rows = [[str(cell).replace(".", mark) for cell in row] for row in rows]
    return known, text(rows, random.choice(";\t,|")).encode(random.choice(["utf-8", "utf-16"]))


def test_a_known_table_in_any_layout_gives_its_numbers_or_a_question():
    read_unasked = 0
    for seed in range(150):
        known, content = random_layout(Random(seed))
        found = steps(content)
        assert found == known or (isinstance(found, set) and found), seed
        read_unasked += found == known
    assert read_unasked > 50
