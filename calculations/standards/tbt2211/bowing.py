"""The direction, force and angle of a spring's bowing (5.2.3.3 and 7.4)."""

from collections.abc import Iterator, Sequence
from decimal import Decimal

from calculations.sdk import (
    DEGREE,
    NEWTON,
    Chart,
    Expectation,
    Input,
    Method,
    Output,
    Result,
    Series,
    Suspect,
    Usual,
    Working,
    _,
    drawn,
    own_or,
    say,
)
from calculations.standards.tbt2211 import spring, usual

MAX_ANGLE_DEG = 30
FORCE = _("Bowing force")

ANGLE = Output("angle_deg", _("Angle between the directions"), "θ_c", DEGREE, "5.2.3.3", 1)


class Bowing(Input):
    first_direction_deg: Decimal = spring.direction(_("Direction of bowing, first load"), "θ_0")
    second_direction_deg: Decimal = spring.direction(_("Direction of bowing, second load"), "θ_1")
    force_n: Decimal = spring.signed_force(FORCE, "Φ_c")
    max_force_n: Decimal | None = spring.max_bowing_force()
    max_angle_deg: Decimal | None = spring.max_bowing_angle()

    def expectations(self) -> Iterator[Expectation]:
        yield Usual("max_angle_deg", *usual.LIMITS["max_bowing_angle_deg"])
        yield from expect_force(self.force_n, self.max_force_n)


def expect_force(force_n: Decimal | None, own_n: Decimal | None) -> Iterator[Expectation]:
    if force_n and own_n and abs(force_n) < own_n / 100:
        yield Suspect("force_n", _("It is under 1 % of its limit. Was it typed in kN?"))


def turn(first_deg: Decimal, second_deg: Decimal) -> Decimal:
    """Return the angle from the first direction to the second, the short way round."""
    return (second_deg - first_deg + 900) % 360 - 180


def judge_angle(
    working: Working, first_deg: Decimal | None, second_deg: Decimal | None, own_deg: Decimal | None
) -> None:
    angle = None
    if first_deg is not None and second_deg is not None:
        angle = working.value(ANGLE, abs(turn(first_deg, second_deg)), "∠(θ_0; θ_1)")
    maximum = own_or(own_deg, MAX_ANGLE_DEG)
    working.check(
        ANGLE.label, "5.2.3.3", angle, maximum=maximum, unit=DEGREE, field="second_direction_deg"
    )


def judge_force(working: Working, force_n: Decimal | None, own_n: Decimal | None) -> None:
    size_n = None if force_n is None else abs(force_n)
    working.check(FORCE, "5.2.3.3", size_n, maximum=drawn(own_n), unit=NEWTON, field="force_n")


def _sector(middle_deg: Decimal, own_deg: Decimal | None, radius_n: Decimal) -> Series:
    reach = float(own_deg or MAX_ANGLE_DEG)
    arc = [(float(middle_deg) + reach * n / 10, float(radius_n)) for n in range(-10, 11)]
    return Series(
        label=say(_("Allowed")), style="guide", points=[(arc[0][0], 0), *arc, (arc[-1][0], 0)]
    )


def _polar(*series: Series) -> Chart:
    return Chart(
        title=_("Bowing"),
        x_label=_("Radius: bowing force, N"),
        y_label="",
        paper="polar",
        series=list(series),
    )


def chart(given: Bowing) -> Chart:
    force = float(abs(given.force_n))
    first, second = float(given.first_direction_deg), float(given.second_direction_deg)
    return _polar(
        Series(
            label=say(_("Under the first load")),
            style="measured",
            points=[(first, 0), (first, force)],
        ),
        Series(
            label=say(_("Under the second load")),
            style="returning",
            points=[(second, 0), (second, force)],
        ),
        _sector(
            given.first_direction_deg, given.max_angle_deg, given.max_force_n or abs(given.force_n)
        ),
    )


def chart_of_many(springs: Sequence[Bowing]) -> Chart:
    """Chart all the springs, each turned so that its first direction points up."""
    points = [
        (float(turn(one.first_direction_deg, one.second_direction_deg)), float(abs(one.force_n)))
        for one in springs
    ]
    limits = springs[0]
    return _polar(
        Series(label=say(_("Second direction, from the first")), style="points", points=points),
        _sector(Decimal(), limits.max_angle_deg, limits.max_force_n or abs(limits.force_n)),
    )


def evaluate(given: Bowing) -> Result:
    working = Working(given)
    judge_angle(working, given.first_direction_deg, given.second_direction_deg, given.max_angle_deg)
    if given.max_force_n is None:
        spring.note_unjudged(working, given, "5.2.3.3", ["force_n"])
    else:
        judge_force(working, given.force_n, given.max_force_n)
    return working.result(chart(given))


METHOD = Method("tbt2211.bowing", _("Bowing"), "7.4", Bowing, evaluate, (ANGLE,), version=2)
