import pytest
from django.core.management import CommandError, call_command

from calculations.registry import standards
from calculations.standards.gost32208 import geometry
from calculations.statistics.control import Control

# Every moving range is 2, so σ is 2 / 1.128.
ZIGZAG = [9, 11] * 13


def signals(figures):
    control = Control.of(figures)
    return {n: signal for n in range(len(figures)) if (signal := control.signal_at(n))}


def test_limits_are_2_66_moving_ranges_from_the_mean():
    assert Control.of(ZIGZAG).limits == pytest.approx((10 - 5.319, 10 + 5.319), abs=1e-3)
    assert signals(ZIGZAG) == {}


@pytest.mark.parametrize("figures", [ZIGZAG[:7], [5] * 30])
def test_too_few_or_equal_figures_have_no_limits(figures):
    assert Control.of(figures) is None


@pytest.mark.parametrize(
    ("tail", "expected"),
    [
        ([20], {26: "outside"}),
        ([9, 9.4, 9.8, 10.2, 10.6], {}),
        ([9, 9.4, 9.8, 10.2, 10.6, 11], {31: "drifting"}),
        ([11, 10.8] * 3, {}),
        ([11, 10.8] * 3 + [11], {32: "shifted"}),
    ],
)
def test_each_signal_comes_at_its_count_and_not_before(tail, expected):
    assert signals(ZIGZAG + tail) == expected


def test_cpk_takes_the_nearer_end_and_needs_25_figures():
    control = Control.of(ZIGZAG)
    assert control.capability(0, 18) == pytest.approx(8 / (3 * 2 / 1.128))
    assert control.capability(0, None) == pytest.approx(1.88)
    assert control.capability(None, None) is None
    assert Control.of(ZIGZAG[:24]).capability(0, 18) is None


def test_the_selftest_repeats_an_example_of_every_standard(tmp_path):
    call_command("selftest", tmp_path / "report.md")
    report = (tmp_path / "report.md").read_text()
    assert all(standard.examples for standard in standards().values() if standard.programmes)
    assert "| static_stress_mpa | 470 ± 1 | 469.3982 | agrees |" in report
    assert "Every example was repeated." in report


def test_the_selftest_fails_on_an_installation_that_calculates_wrongly(monkeypatch, capsys):
    monkeypatch.setattr(geometry, "pi", 3)
    with pytest.raises(CommandError, match="differ"):
        call_command("selftest")
    assert "DIFFERS" in capsys.readouterr().out
