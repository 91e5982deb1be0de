"""A spring before and after fatigue, and the batch's result with its one retest (C.4)."""

from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from typing import Any

from calculations.sdk import (
    MM,
    Bound,
    Breach,
    Expectation,
    Input,
    Limit,
    Method,
    Near,
    Output,
    Problem,
    Result,
    Working,
    _,
    by_limits,
    declare,
    own_or,
    say,
)
from calculations.standards.tbt2211 import spring, usual

SPRINGS = 2
MAX_SET_MM = Decimal("0.5")

SET = Output("set_mm", _("Set"), "ΔL_0", MM, "C.4", 2)
CRACKS = Output("cracks", _("Cracked or broken"), "", "", "C.4", 0)


class Before(Input):
    height_before_mm: Decimal = spring.length(_("Free height before"), "L_1")
    runs_with_pads: bool | None = declare(
        _("Its pads are fitted for the lateral stages"), default=None
    )
    spring_class: str = spring.spring_class()
    has_pads: bool = declare(_("Works with rubber pads"), default=False)
    free_height_mm: Decimal | None = spring.length(_("Free height"), "L_0", default=None)

    def limits(self) -> Iterator[Limit]:
        if not not_asked_before(vars(self)):
            yield Limit("runs_with_pads", "C.1", breach=Breach.DEVIATION)

    def expectations(self) -> Iterator[Expectation]:
        yield Near("height_before_mm", self.free_height_mm, spring.FROM_DRAWING, percent=5)


def not_asked_before(known: Mapping[str, Any]) -> set[str]:
    return set() if known["has_pads"] and known["spring_class"] == "A" else {"runs_with_pads"}


class Tested(Input):
    serial: str = declare(_("Specimen"), max_length=60, default="")
    cracked: bool = declare(_("Cracked or broken"), role="failure")
    height_before_mm: Decimal = spring.length(_("Free height before"), "L_1")
    height_after_mm: Decimal | None = spring.length(_("Free height after"), "L_2", default=None)

    def has_failed(self, allowed: Bound) -> bool | None:
        """Return whether the spring failed, or None if it is whole but not measured yet."""
        if self.cracked or self.height_after_mm is None:
            return self.cracked or None
        return abs(self.height_before_mm - self.height_after_mm) > Decimal(str(allowed.number))


class After(Input):
    cracks_found: bool = declare(_("Fatigue cracks found"))
    height_after_mm: Decimal | None = spring.length(
        _("Free height after"), "L_2", hint=_("Blank if it broke."), default=None
    )
    pads_sound: bool | None = declare(_("Pads without cracks, tack or parting"), default=None)
    height_before_mm: Decimal = spring.length(_("Free height before"), "L_1")
    has_pads: bool = declare(_("Works with rubber pads"), default=False)
    max_set_mm: Decimal | None = spring.size(_("Greatest set after fatigue"), default=None)
    broken_axially: bool = declare(_("Broken in the axial stage"), default=False)
    broken_at_large_offset: bool = declare(_("Broken at the large offset"), default=False)
    broken_at_small_offset: bool = declare(_("Broken at the small offset"), default=False)

    def expectations(self) -> Iterator[Expectation]:
        yield from usual.limits_in(self)
        if not self.cracks_found:
            source = _("from the height before fatigue")
            yield Near("height_after_mm", self.height_before_mm, source, percent=5)


def examine(given: After) -> Result:
    working = Working(given)
    breaks = given.broken_axially, given.broken_at_large_offset, given.broken_at_small_offset
    is_whole = not working.value(CRACKS, int(given.cracks_found or any(breaks)))
    working.confirm(_("No fatigue crack or fracture"), "C.4", is_whole)
    lost = None
    if given.height_after_mm is not None:
        lost = working.value(
            SET, abs(given.height_before_mm - given.height_after_mm), "|L_1 − L_2|"
        )
    if is_whole or lost is not None:
        working.check(SET.label, "C.4", lost, maximum=own_or(given.max_set_mm, MAX_SET_MM), unit=MM)
    if given.pads_sound is False:
        working.warn("C.4", say(_("The pads have failed. That does not fail the spring.")))
    return working.result()


class Batch(usual.Limited):
    max_set_mm: Decimal | None = spring.size(_("Greatest set after fatigue"), default=None)
    retest_size: int = declare(_("Springs drawn for the retest"), ge=0, le=100, default=SPRINGS)
    first: list[Tested] = declare(_("First sample"), max_length=100)
    retest: list[Tested] = declare(_("Retest"), max_length=100, default=[])

    def problems(self) -> Iterator[Problem]:
        yield from spring.serial_problems(self, "first", "retest")


def decide(given: Batch) -> Result:
    working, allowed = Working(given), own_or(given.max_set_mm, MAX_SET_MM)
    tested, failed = _count(given.first, allowed)
    working.check(
        _("Springs tested"),
        "C.4",
        tested,
        minimum=max(SPRINGS, len(given.first)),
        breach=Breach.INCOMPLETE,
    )
    is_final = failed > 1 or given.retest_size < SPRINGS
    if is_final or not given.retest:
        breach = Breach.FAIL if is_final else Breach.RETEST
        working.check(_("Springs that failed"), "C.4", failed, maximum=0, breach=breach)
    else:
        message = _("Springs of the first pair that failed: {count}. The retest decides.")
        working.warn("C.4", say(message, count=failed))
    if given.retest:
        tested, failed = _count(given.retest, allowed)
        working.check(
            _("Springs retested"),
            "C.4",
            tested,
            minimum=max(SPRINGS, len(given.retest)),
            breach=Breach.INCOMPLETE,
        )
        working.check(_("Springs that failed the retest"), "C.4", failed, maximum=0)
    return working.result()


def _count(springs: Sequence[Tested], allowed: Bound) -> tuple[int, int]:
    outcomes = [one.has_failed(allowed) for one in springs]
    return len(outcomes) - outcomes.count(None), outcomes.count(True)


BEFORE = Method(
    "tbt2211.before_fatigue",
    _("A spring before fatigue"),
    "C.1, C.4",
    Before,
    by_limits(Before.limits),
    version=2,
)
AFTER = Method(
    "tbt2211.after_fatigue",
    _("A spring after fatigue"),
    "C.4",
    After,
    examine,
    (CRACKS, SET),
    version=2,
)
BATCH = Method(
    "tbt2211.fatigue_batch", _("Result of the fatigue test"), "C.4", Batch, decide, version=2
)
