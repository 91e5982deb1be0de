"""The endurance limit and the exponent before any beam is tested, for the design's life (А.3)."""

from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal

from calculations.sdk import (
    MPA,
    Expectation,
    Input,
    Method,
    Near,
    Output,
    Problem,
    Result,
    Working,
    _,
    declare,
    say,
)
from calculations.standards.gost34769.fields import SLOPE_LABEL, USUAL_TENSILE_MPA

SMOOTH_SHARE = Decimal("0.45")
QUANTILE, VARIATION = Decimal("1.645"), Decimal("0.10")
LEAST_REDUCTION, MOST_REDUCTION = Decimal("4.3"), Decimal("4.8")
RECOMMENDED_SLOPE = 4

SLOPE_RULES = {"recommended": _("4, as for normalised castings"), "formula": _("By formula (А.11)")}

SMOOTH = Output("smooth_limit_mpa", _("Endurance limit of a smooth specimen"), "σ_s", MPA, "А.3", 1)
MEDIAN = Output("median_limit_mpa", _("Median endurance limit"), "σ_50", MPA, "А.3 (А.9)", 2)
LIMIT = Output("endurance_limit_mpa", _("Fatigue limit"), "σ_aN", MPA, "А.3 (А.8)", 2)
SLOPE = Output("slope_m", SLOPE_LABEL, "m", "", "А.3", 2)


class Steel(Input):
    tensile_strength_mpa: Decimal | None = declare(
        _("Least tensile strength"),
        "σ_B",
        MPA,
        ge=100,
        le=3000,
        usual=USUAL_TENSILE_MPA,
        default=None,
    )
    smooth_limit_mpa: Decimal | None = declare(
        SMOOTH.label,
        SMOOTH.symbol,
        MPA,
        hint=_("If not by formula (А.10)."),
        ge=10,
        le=1500,
        usual=(130, 500),
        default=None,
    )
    reduction_factor: Decimal = declare(
        _("Reduction factor of the endurance limit"),
        "K_s",
        hint=_("Usually 4.3 to 4.8."),
        ge=1,
        le=18,
        usual=(3, 7),
    )
    slope_rule: str = declare(
        _("The exponent is taken as"), choices=SLOPE_RULES, default="recommended"
    )

    def problems(self) -> Iterator[Problem]:
        strength, smooth = self.tensile_strength_mpa, self.smooth_limit_mpa
        if strength is None and smooth is None:
            message = _("Give the tensile strength, or the endurance limit of a smooth specimen.")
            yield Problem("tensile_strength_mpa", say(message), is_missing=True)
        elif strength and smooth and smooth >= strength:
            yield Problem("smooth_limit_mpa", say(_("It must be under the tensile strength.")))

    def expectations(self) -> Iterator[Expectation]:
        if self.tensile_strength_mpa:
            expected = SMOOTH_SHARE * self.tensile_strength_mpa
            yield Near("smooth_limit_mpa", expected, _("from formula (А.10)"), percent=35)


def estimate(given: Steel) -> Result:
    working, reduction = Working(given), given.reduction_factor
    if given.smooth_limit_mpa is not None:
        smooth = working.value(SMOOTH, given.smooth_limit_mpa)
    else:
        smooth = SMOOTH_SHARE * (given.tensile_strength_mpa or 0)
        working.value(replace(SMOOTH, clause="А.3 (А.10)"), smooth, "0.45·σ_B")
    median = working.value(MEDIAN, smooth / reduction, "σ_s / K_s")
    terms = {"Z_p": QUANTILE, "v": VARIATION}
    working.value(LIMIT, median * (1 - QUANTILE * VARIATION), "σ_50·(1 − Z_p·v)", terms)
    if given.slope_rule == "formula":
        working.value(replace(SLOPE, clause="А.3 (А.11)"), 18 / reduction, "18 / K_s")
    else:
        working.value(SLOPE, RECOMMENDED_SLOPE)
    if not LEAST_REDUCTION <= reduction <= MOST_REDUCTION:
        message = _("A reduction factor outside 4.3 to 4.8 should come from tests of like parts.")
        working.warn("А.3", say(message))
    return working.result()


METHOD = Method(
    "gost34769.endurance_estimate",
    _("Estimate of the endurance limit"),
    "А.3",
    Steel,
    estimate,
    (SMOOTH, MEDIAN, LIMIT, SLOPE),
    version=2,
)
