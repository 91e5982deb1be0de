"""The steel of a heat: soundness, composition and structure (5.3.2.3, 5.3.3 and 6.3)."""

from collections.abc import Iterator
from decimal import Decimal

from calculations.sdk import (
    PERCENT,
    Bound,
    Expectation,
    Input,
    Limit,
    Method,
    NamedFigure,
    NamedLimit,
    Problem,
    Result,
    Usual,
    Working,
    _,
    amount,
    assays,
    by_limits,
    declare,
    own_or,
    percent_of,
    say,
)
from calculations.standards.tbt2211 import spring, usual
from calculations.standards.tbt2211.drawing import LEAST_GRAIN_SIZE

DEEPEST_DECARBURISATION_MM = Decimal("0.5")
THICKEST_USUAL_BAR_MM = 90


class Soundness(Input):
    certificate: str = spring.text(_("Mill's certificate"), hint=_("Its number and date."))
    no_flaw_echo: bool = declare(_("No echo above that of a 1.2 mm reference hole"))
    back_echo_holds: bool = declare(_("The back-wall echo falls by at most 50 %"))


class Assay(Input):
    certificate: str | None = spring.text(
        _("Certificate or test record"), hint=_("Its number and date."), default=None
    )
    figures: list[NamedFigure] = declare(_("Results"), min_length=1, max_length=60)
    limits: list[NamedLimit] = declare(_("By the drawing"), min_length=1, max_length=30)

    def problems(self) -> Iterator[Problem]:
        yield from assays.name_problems("figures", self.figures)
        yield from assays.limit_problems("limits", self.limits)


def _judge(working: Working, clause: str, given: Assay, unit: str = "") -> None:
    """Check each of the drawing's limits, and print the figures that have no limit."""
    assays.judge(working, clause, given.limits, given.figures, unit)
    limited = {limit.name.casefold() for limit in given.limits}
    for figure in given.figures:
        if figure.found is not None and figure.name.casefold() not in limited:
            size = say("{name} = {amount}", name=figure.name, amount=amount(figure.found, unit))
            working.warn(clause, say(spring.UNJUDGED, size=size))


def judge_chemistry(given: Assay) -> Result:
    working = Working(given)
    _judge(working, "6.3.3", given, PERCENT)
    working.expect(*usual.element_limits("limits", given.limits))
    return working.result()


def judge_inclusions(given: Assay) -> Result:
    working = Working(given)
    _judge(working, "6.3.4", given)
    working.expect(*usual.inclusion_limits("limits", given.limits))
    return working.result()


class Decarburisation(Input):
    no_ferrite_layer: bool = declare(_("No complete decarburisation"))
    depth_mm: Decimal = spring.size(_("Depth of partial decarburisation"))
    bar_diameter_mm: Decimal = spring.bar_diameter()
    max_decarburisation_mm: Decimal | None = spring.size(
        _("Greatest decarburised depth"), default=None
    )

    def problems(self) -> Iterator[Problem]:
        if self.depth_mm > (radius_mm := self.bar_diameter_mm / 2):
            yield Problem("depth_mm", say(_("It must be at most {le}."), le=radius_mm))

    def expectations(self) -> Iterator[Expectation]:
        yield Usual("bar_diameter_mm", None, THICKEST_USUAL_BAR_MM)

    def limits(self) -> Iterator[Limit]:
        allowed = own_or(self.max_decarburisation_mm, percent_of(self.bar_diameter_mm, "1"))
        # No drawing may allow more.
        deepest = min(
            allowed,
            Bound(DEEPEST_DECARBURISATION_MM, "standard"),
            key=lambda bound: float(bound.number),
        )
        yield Limit("no_ferrite_layer", "5.3.2.3")
        yield Limit("depth_mm", "5.3.2.3", maximum=deepest)


class Grain(Input):
    grain_size: Decimal = declare(_("Austenite grain size number"), ge=-3, le=16, usual=(None, 13))
    min_grain_size: Decimal | None = declare(
        _("Least grain size number"), ge=0, le=14, default=None
    )

    def limits(self) -> Iterator[Limit]:
        least = spring.stricter(max, self.min_grain_size, LEAST_GRAIN_SIZE)
        yield Limit("grain_size", "5.3.3", minimum=least)


SOUNDNESS = Method(
    "tbt2211.ultrasonics",
    _("Internal soundness"),
    "6.3.2, 7.6.5",
    Soundness,
    by_limits(lambda given: (Limit("no_flaw_echo", "6.3.2"), Limit("back_echo_holds", "6.3.2"))),
)
CHEMISTRY = Method(
    "tbt2211.chemistry", _("Chemical composition"), "7.6.6", Assay, judge_chemistry, version=2
)
INCLUSIONS = Method(
    "tbt2211.inclusions", _("Inclusions"), "7.6.7", Assay, judge_inclusions, version=2
)
DECARBURISATION = Method(
    "tbt2211.decarburisation",
    _("Decarburisation"),
    "7.6.3",
    Decarburisation,
    by_limits(Decarburisation.limits),
    version=2,
)
GRAIN = Method(
    "tbt2211.grain_size", _("Grain size"), "7.6.4", Grain, by_limits(Grain.limits), version=2
)
