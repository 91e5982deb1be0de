import json

import pytest
from django.core.management import call_command
from django.utils import translation

from calculations.core.declarations import fields_of
from calculations.importing.columns import wanted_columns
from calculations.presentation.wording import words
from calculations.registry import methods
from lims.cli import COMMANDS_WITHOUT_DATA
from lims.tables.reader import read_table
from tests.calculations.standards.gost32208.springs import SOUND
from tests.lims.tables.writers import text

TABLES = {
    f"{key}.{field.name}": field
    for key, method in methods().items()
    for field in fields_of(method.input).values()
    # A beam's defects are entered one at a time.
    if field.columns and field.name != "defects"
}
STEPS = "F, Н;Длина, см\n10000;38,6\n20000;37,3\n40000;34,7\n50000;33,4\n80000;29,6"


@pytest.fixture
def run(tmp_path, capsys):
    def command(*arguments, content):
        (file := tmp_path / "file").write_text(content, encoding="cp1251")
        code = 0
        try:
            call_command(*arguments, str(file))
        except SystemExit as stop:
            code = stop.code
        output = capsys.readouterr().out
        return code, json.loads(output) if "--json" in arguments else output

    return command


@pytest.fixture
def calc(run, tmp_path):
    def command(content, *options, method="tarring"):
        given = {name: value for name, value in SOUND[method].items() if name != "steps"}
        (file := tmp_path / "input.json").write_text(json.dumps(given))
        arguments = "calc", f"gost32208.{method}", str(file), "--json", *options, "--table"
        return run(*arguments, content=content)

    return command


@pytest.mark.parametrize("language", ["en", "ru", "zh-hans"])
def test_every_grid_reads_under_its_own_headings(language):
    for name, field in TABLES.items():
        with translation.override(language):
            header = [
                ", ".join(filter(None, (f"{words(c.label)} {c.symbol}", words(c.unit))))
                for c in field.columns
            ]
            row = [words(next(iter(c.choices.values()), "1")) for c in field.columns]
        table = read_table(text([header, row]).encode(), wanted_columns(field))
        assert table.findings.is_clear, (name, table.findings)
        assert table.choices.columns == {c.name: n + 1 for n, c in enumerate(field.columns)}, name


def test_a_table_fills_the_rows_of_a_method(calc):
    code, result = calc(STEPS)
    assert code == 0
    assert result["values"] == methods()["gost32208.tarring"].run(SOUND["tarring"]).numbers


def test_the_json_names_every_row_and_column_that_was_left_out(calc):
    remarks = "".join(f"\nRemark number {n}: none" for n in range(12))

    _code, result = calc(STEPS.replace("\n", ";7\n").replace("см;7", "см;Rig") + ";7" + remarks)

    assert result["left_out"] == {"rows": [*range(7, 19)], "columns": [3]}
    assert "and 4 more" in result["notes"][0]


def test_a_recording_fills_a_plain_list(run, tmp_path):
    (given := tmp_path / "input.json").write_text('{"slope_m": 4}')
    arguments = "calc", "gost34769.rainflow", str(given), "--json"
    content = "t;Left;Right\n" + "".join(f"{n};1;{s}\n" for n, s in enumerate([-2, 1, -3, 5, -1]))

    assert (
        "2 (Left); 3 (Right)"
        in run(*arguments, "--table", content=content)[1]["errors"][0]["message"]
    )
    code, result = run(*arguments, "--choices", '{"column": 3}', "--table", content=content)
    assert (code, result["values"]["max_amplitude"], result["left_out"]) == (0, 4, {"columns": [2]})


def test_a_bad_cell_is_refused_at_its_field(calc):
    code, result = calc(STEPS.replace("34,7", "3?,7"))
    (error,) = result["errors"]
    assert (code, error["field"]) == (2, "steps.2.height_mm")
    assert error["message"].startswith("Row 4, column 2 (Длина, см), “3?,7”")


def test_a_question_says_how_to_answer_it(calc):
    content = "Load, N;Height\n10,000;386"
    assert '{"decimal_mark": "."}' in calc(content)[1]["errors"][0]["message"]
    assert calc(content, "--choices", '{"decimal_mark": "."}')[0] == 0
    assert calc(content, "--choices", '{"decimal_mark": "x"}')[0] == 2


def test_a_method_without_rows_takes_no_table(calc):
    assert "has no table" in calc(STEPS, method="regime")[1]["errors"][0]["message"]


def test_curve_prints_the_curves_or_says_how_to_supply_units(run):
    content = "Weg;Kraft\n0;0\n-1,5;-500\n-3;-1000"
    code, result = run("curve", "--json", content=content)
    assert code == 2
    assert "gives no units" in result["errors"][0]["message"]
    assert "--load" in result["errors"][0]["message"]
    units = "--load", "N", "--deflection", "Weg:mm"
    curves = [{"load_kn": [0, 0.5, 1], "deflection_mm": [0, 1.5, 3], "notes": [], "left_out": {}}]
    assert run("curve", "--json", *units, content=content) == (0, curves)
    assert "3 points from row 2, up to 1 kN and 3 mm" in run("curve", *units, content=content)[1]
    assert "curve" in COMMANDS_WITHOUT_DATA
