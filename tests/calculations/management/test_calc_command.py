import json
import os
import subprocess
import sys
from pathlib import Path

import pytest
from django.core.management import CommandError, call_command

from tests.calculations.standards.gost32208.springs import ANNEX_G, ANNEX_V, SOUND, STEPS, steps

MANAGE = Path(__file__).parents[3] / "manage.py"


@pytest.fixture
def calc(tmp_path, capsys):
    """Run the command on this content, and return its exit code and output."""

    def run(method, content, *options):
        file = tmp_path / "input.json"
        if content is not None:
            file.write_bytes(
                content if isinstance(content, bytes) else json.dumps(content).encode()
            )
        code = 0
        try:
            call_command("calc", f"gost32208.{method}", str(file), *options)
        except SystemExit as stop:
            code = stop.code
        output = capsys.readouterr().out
        return code, json.loads(output) if options else output

    return run


@pytest.fixture
def calc_process(tmp_path):
    def run(*arguments, given=""):
        environment = os.environ | {
            "DJANGO_SETTINGS_MODULE": "lims.settings",
            "DATABASE_URL": "",
            "RESSORA_DATA": str(tmp_path / "data"),
        }
        command = [sys.executable, MANAGE, "calc", *arguments]
        return subprocess.run(
            command, input=given, env=environment, cwd=tmp_path, capture_output=True, text=True
        )

    return run


def test_without_a_method_it_lists_them(capsys):
    call_command("calc")
    listed = {line.split()[0] for line in capsys.readouterr().out.splitlines()}
    assert listed >= {f"gost32208.{name}" for name in SOUND}


def test_an_unknown_method_is_refused():
    with pytest.raises(CommandError, match="no method") as error:
        call_command("calc", "gost32208.guess")
    assert error.value.returncode == 2


def test_an_object_gives_one_result_with_unrounded_values(calc):
    code, result = calc("tarring", SOUND["tarring"], "--json")
    assert (code, result["verdict"]) == (0, "pass")
    assert result["values"]["static_deflection_mm"] == 60.15
    assert [(c["clause"], c["passed"], c["minimum"]) for c in result["checks"]] == [
        ("8.2", True, 5),
        ("8.2", True, 78.4),
    ]


@pytest.mark.parametrize("count", [0, 1, 2])
def test_an_array_gives_an_array_and_a_failed_spring_is_no_error(calc, count):
    broken = SOUND["durability"] | {"cycles": 10, "broken": True}
    code, results = calc("durability", [broken] * count, "--json")
    assert (code, [result["verdict"] for result in results]) == (0, ["fail"] * count)


def test_a_refusal_names_the_cell(calc):
    given = SOUND["tarring"] | {"steps": STEPS[:2] + steps((40, 380))}
    message = "The height cannot grow under load: it was 373 mm at 20 kN."
    errors = [{"field": "steps.2.height_mm", "message": message}]
    assert calc("tarring", given, "--json") == (2, {"errors": errors})
    assert calc("tarring", given) == (2, f"steps.2.height_mm: {message}\n")


@pytest.mark.parametrize(
    "content",
    [None, b"", b"{", b"\xff\x00\xfe", b"null", b"7", b"[" * 100_000, b"1e9999999999999999999"],
    ids=["no file", "empty", "cut", "binary", "null", "number", "deep", "huge"],
)
def test_a_file_that_is_no_input_is_refused_in_the_same_form(calc, content):
    code, result = calc("regime", content, "--json")
    assert (code, [error["field"] for error in result["errors"]]) == (2, [""])


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_files_saved_on_windows_are_read(calc, encoding):
    code, result = calc("regime", json.dumps(ANNEX_V).encode(encoding), "--json")
    assert (code, result["values"]["mean_diameter_mm"]) == (0, 236)


def test_json_numbers_keep_more_digits_than_a_float_has(calc):
    content = b'{"temperature_c": 30.00000000000000000001, "soak_hours": 4, "illuminance_lx": 400}'
    _, result = calc("conditions", content, "--json")
    assert [check["passed"] for check in result["checks"]] == [False, True, True]


def test_plain_output_shows_the_working_and_the_warnings(calc):
    _, output = calc("regime", ANNEX_V | {"shot_peened": False})
    assert "D = D_1 − d = 278 − 42 = 236.0 mm" in output
    assert "Warning [8.5]" in output
    assert output.endswith("Verdict: pass\n")


def test_the_real_command_answers_an_array_in_order_and_leaves_no_files(calc_process, tmp_path):
    given = json.dumps([ANNEX_V, ANNEX_V | {"bar_diameter_mm": 60}, ANNEX_G])
    process = calc_process("gost32208.regime", "-", "--json", given=given)
    assert (process.returncode, process.stderr) == (2, "")
    first, refused, last = json.loads(process.stdout)
    assert [result["values"]["mean_diameter_mm"] for result in (first, last)] == [236, 171]
    assert refused["errors"][0]["field"] == "bar_diameter_mm"
    assert list(tmp_path.iterdir()) == []


def test_the_real_command_shows_a_methods_inputs(calc_process):
    process = calc_process("gost32208.tarring", "--help")
    assert process.returncode == 0
    assert set(process.stdout.split()) >= {*SOUND["tarring"], "load_kn", "stiffness_n_per_mm"}
