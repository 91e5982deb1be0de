"""The lives of В.5.3, against table В.1 and against fits made here by other means."""

import numpy as np
import pytest
from scipy.optimize import minimize

from tests.calculations.standards.gost32208.springs import warned
from tests.calculations.standards.stb1274.leaf_springs import (
    TABLE_V1,
    doubted,
    lives,
    refused_fields,
    run,
    unmet,
)

PRINTED_PERCENT = (95.5, 89, 82.5, 76, 69.5, 63, 56.5, 50, 43.5, 37, 30.5, 24, 17.5, 11, 4.5)
LIVES = ("minimum_life_cycles", "life90_cycles", "life50_cycles")
Z_95 = 1.6448536


def line(*points):
    return {"fit": "drawn", "line": [{"cycles": n, "survival": share} for n, share in points]}


FIGURE_V1 = line((150_000, "0.9"), (220_000, "0.5"))


def plotted(result):
    return np.array(result.chart.series[0].points).T


def test_the_plotted_shares_are_those_of_table_v1():
    cycles, shares = plotted(run("life"))
    assert tuple(cycles / 1000) == TABLE_V1
    assert tuple(np.round(100 * shares, 1)) == PRINTED_PERCENT


def test_the_line_of_figure_v1_gives_the_printed_lives_and_a_warning():
    result = run("life", **FIGURE_V1)
    assert [result.numbers[name] for name in LIVES] == pytest.approx([112_500, 150_000, 220_000])
    assert (result.verdict, warned(result)) == ("pass", ["В.5.3"])


def test_regression_is_of_probability_on_life():
    shares = (15.7 - np.arange(1, 16)) / 15.4
    slope, intercept = np.polyfit(np.log(TABLE_V1), np.log(-np.log(shares)), 1)
    life90, life50 = 1000 * np.exp((np.log(-np.log([0.9, 0.5])) - intercept) / slope)
    result = run("life")
    found = [result.numbers[name] for name in LIVES]
    assert found == pytest.approx([0.75 * life90, life90, life50])
    assert found == pytest.approx([82_800, 110_500, 274_200], abs=50)
    assert (result.verdict, warned(result)) == ("pass", [])


@pytest.mark.parametrize(
    ("failures", "unbroken", "ranks"),
    [
        # Johnson's increments: 6/6, then (6 − 1)/4, then (6 − 2.25)/2.
        ((100, 200, 400), (150, 300), (1, 2.25, 4.125)),
        ((100, 200, 400), (100, 200), (1, 2.25, 4.125)),
        ((100, 200, 300), (400, 400), (1, 2, 3)),
    ],
)
def test_unbroken_springs_raise_the_ranks_of_later_failures(failures, unbroken, ranks):
    _cycles, shares = plotted(run("life", results=lives(*failures, unbroken=unbroken)))
    assert shares == pytest.approx((5.7 - np.array(ranks)) / 5.4)


@pytest.mark.parametrize("share", [0.9, 0.5])
@pytest.mark.parametrize(
    ("failures", "unbroken"), [(TABLE_V1, ()), (TABLE_V1[:9], (120, *[250] * 5))]
)
def test_likelihood_and_its_bounds_match_a_numerical_fit(failures, unbroken, share):
    broke, every = 1000 * np.array(failures), 1000 * np.array(failures + unbroken)

    def cost(parameters):
        # The life itself is a parameter, so its variance is read straight off the Hessian.
        life, shape = np.exp(parameters)
        hazards = -np.log(share) * shape / life * (broke / life) ** (shape - 1)
        return -np.log(hazards).sum() - np.log(share) * ((every / life) ** shape).sum()

    best = minimize(cost, [12, 0.5], method="Nelder-Mead", options={"xatol": 1e-7}).x
    nudges = 1e-4 * np.eye(2)
    hessian = [
        [
            cost(best + a + b) - cost(best + a - b) - cost(best - a + b) + cost(best - a - b)
            for a in nudges
        ]
        for b in nudges
    ]
    margin = Z_95 * np.sqrt(np.linalg.inv(np.array(hessian) / 4e-8)[0, 0])
    numbers = run("life", fit="likelihood", results=lives(*failures, unbroken=unbroken)).numbers
    found = [numbers[f"life{100 * share:.0f}{end}_cycles"] for end in ("_lower", "", "_upper")]
    assert found == pytest.approx(np.exp(best[0] + np.array([-margin, 0, margin])), rel=1e-5)
    assert numbers["shape"] == pytest.approx(np.exp(best[1]), rel=1e-5)


@pytest.mark.parametrize("fit", [{}, FIGURE_V1])
def test_every_fit_has_the_confidence_bounds_of_the_likelihood_and_no_doubt(fit):
    result, likeliest = run("life", **fit), run("life", fit="likelihood").numbers
    bounds = [name for name in likeliest if name.endswith(("lower_cycles", "upper_cycles"))]
    assert len(bounds) == 4
    assert [result.numbers[name] for name in bounds] == [likeliest[name] for name in bounds]
    assert result.doubts == []


def test_a_spring_that_was_run_too_mildly_is_left_out_and_must_be_replaced():
    mild = {"cycles": 900_000, "failed": True, "mild_runs": 1}
    assert run("life", results=[*lives(*TABLE_V1[:14]), mild]).verdict == "incomplete"
    replaced = run("life", results=[*lives(*TABLE_V1), mild])
    assert replaced.numbers == run("life").numbers
    assert [check.clause for check in replaced.deviations] == ["В.2.1.2"]


@pytest.mark.parametrize(
    ("changes", "cell"),
    [
        ({"results": lives(100, 400, unbroken=[400] * 13)}, "fit"),
        ({"results": [{"cycles": n, "failed": True} for n in TABLE_V1]}, "results.0.cycles"),
        ({"results": lives(*TABLE_V1[:14], 7500)}, "results.14.cycles"),
        ({"results": lives(19, *TABLE_V1[1:])}, "results.0.cycles"),
        (line((15_000, "0.9"), (220_000, "0.5")), "line"),
        (FIGURE_V1 | {"fit": "regression"}, "line"),
    ],
)
def test_improbable_lives_and_lines_are_doubted(changes, cell):
    assert list(doubted("life", **changes)) == [cell]


def test_fourteen_springs_are_too_few_unless_agreed():
    result = run("life", results=lives(*TABLE_V1[:14]))
    assert (result.verdict, unmet(result)) == ("incomplete", ["В.1.6"])
    assert run("life", results=lives(*TABLE_V1[:14]), required_springs=14).verdict == "pass"


@pytest.mark.parametrize("fit", [{}, {"fit": "likelihood"}, FIGURE_V1])
@pytest.mark.parametrize(
    "results",
    [
        [],
        lives(unbroken=TABLE_V1),
        lives(200, unbroken=TABLE_V1),
        lives(*[200] * 15),
        [{"cycles": n, "failed": True} for n in ("200000.0005", "200000.00050000002")],
    ],
)
def test_without_two_different_lives_there_is_no_line(results, fit):
    result = run("life", results=results, required_springs=2, **fit)
    assert (result.verdict, result.numbers) == ("incomplete", {})
    assert "В.5.3" in unmet(result)


@pytest.mark.parametrize(
    ("changes", "field"),
    [
        ({"results": lives(100, 0)}, "results.1.cycles"),
        ({"results": [row | {"serial": "7"} for row in lives(95, 160)]}, "results.1.serial"),
        (line((150_000, "0.9")), "line"),
        (line((150_000, "0.5"), (220_000, "0.9")), "line.1.survival"),
        (line((150_000, "0.9"), (150_000, "0.5")), "line.1.survival"),
        (line((150_000, "0.9"), (220_000, "0.9")), "line.1.survival"),
        (line((1, "0.50000000000000001"), (10**12, "0.5")), "line.1.survival"),
        (line((150_000, 90), (220_000, "0.5")), "line.0.survival"),
        (FIGURE_V1 | {"needs_reason": True}, "line_reason"),
    ],
)
def test_zero_cycles_and_an_impossible_line_are_refused(changes, field):
    assert refused_fields("life", **changes) == [field]
