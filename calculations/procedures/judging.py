"""The methods of a defined inspection: its checks, and the result for its sample."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

from calculations.core.declarations import declare
from calculations.core.doubts import Expectation, Gives, Usual
from calculations.core.inputs import Input
from calculations.core.results import REJECTED, VERDICT_LABELS, Breach, Result, Ruling, Verdict
from calculations.core.text import _, say
from calculations.core.working import MAX_TYPED_DIGITS, Output, Working
from calculations.procedures.definition import (
    CHOICE,
    YES_NO,
    Criterion,
    Definition,
    options_of,
)
from calculations.procedures.formulas import Formula, Limits, Values
from lims.numbers import Number, as_decimal

PLACES, MOST_PLACES, SIGNIFICANT_DIGITS = 2, 20, 4
# Larger than any physical figure, and still small enough to store as a float.
LARGEST = 10**30
# A reading this many times its limit, or its tolerance, away is more likely a slip than a fault.
SLIP_FACTOR = 5
FIT = Output("fit_pieces", _("Pieces fit for release"), "", "", "", 0)

# The lower and the upper one. None stands for no end, or for one that is not known yet.
Ends = tuple[Fraction | None, Fraction | None]


@dataclass(frozen=True)
class Rule:
    """A check with its texts parsed, and the name of its input or value."""

    name: str
    check: Criterion
    formula: Formula | None
    limits: Limits
    # The cell that shows its outcome: its own, or that of the last reading that its formula uses.
    field: str

    @property
    def symbols(self) -> set[str]:
        return self.limits.symbols | set(self.formula.symbols if self.formula else ())

    @property
    def output(self) -> Output:
        check = self.check
        return Output(self.name, check.label, check.symbol, check.unit, check.clause, PLACES)


def judge_checks(
    rules: Sequence[Rule], scope: Callable[[Rule], bool], inputs: Mapping[str, str], given: Input
) -> Result:
    """Judge the rules in `scope`. The others only supply numbers. `inputs` are names by symbol."""
    working = Working(given)
    typed = {symbol: getattr(given, name) for symbol, name in inputs.items()}
    values = {symbol: Fraction(number) for symbol, number in typed.items() if number is not None}
    for rule in rules:
        reading, ends = getattr(given, rule.name, None), _ends(working, rule, values)
        if rule.formula and (reading := _computed(working, rule, rule.formula, values)) is not None:
            values[rule.check.symbol] = reading
            output = replace(rule.output, digits=_places(reading, ends))
            working.value(output, reading, rule.check.formula)
        if scope(rule):
            _judge(working, rule, reading, ends)
    return working.result()


def _ends(working: Working, rule: Rule, values: Values) -> Ends:
    low, high = (_computed(working, rule, end, values) if end else None for end in rule.limits)
    if low is None or high is None or low <= high:
        return low, high
    message = _("The upper limit of “{check}” is below the lower one. Look at the drawing.")
    working.warn(rule.check.clause, say(message, check=rule.check.label))
    return None, None


def _places(number: Fraction, ends: Ends) -> int:
    """Return the places to show: all of a short number, and enough to tell it from a limit."""
    whole_digits = as_decimal(number, MOST_PLACES).adjusted() + 1
    for places in range(PLACES, MOST_PLACES):
        shown = Fraction(as_decimal(number, places))
        is_short = as_decimal(number, max(0, MAX_TYPED_DIGITS - whole_digits)) == number
        is_clear = all((shown - end) * (number - end) > 0 for end in ends if end is not None)
        is_fine = whole_digits + places >= SIGNIFICANT_DIGITS
        if shown == number or (is_clear and is_fine and not is_short):
            return places
    return MOST_PLACES


def _computed(working: Working, rule: Rule, formula: Formula, values: Values) -> Fraction | None:
    if formula.symbols <= values.keys():
        try:
            if abs(number := formula.compute(values)) < LARGEST:
                return number
        except ArithmeticError:
            pass
        message = _(
            "“{check}” cannot be computed from these numbers. Look for a zero or a wrong sign."
        )
        working.warn(rule.check.clause, say(message, check=rule.check.label))
    return None


def _judge(working: Working, rule: Rule, reading: Any, ends: Ends) -> None:
    check, field = rule.check, rule.field
    if check.kind == YES_NO:
        working.confirm(check.label, check.clause, reading, field=field)
    elif check.kind == CHOICE:
        holds = reading and reading in options_of(check.limit or check.formula)
        working.confirm(check.label, check.clause, holds, field=field)
    else:
        # A limit that is not known yet must not let the reading pass.
        is_known = all(end is not None for end, own in zip(ends, rule.limits, strict=True) if own)
        measured = reading if is_known else None
        low, high = map(_as_written, ends)
        working.check(
            check.label,
            check.clause,
            measured,
            minimum=low,
            maximum=high,
            unit=check.unit,
            digits=_places(measured, ends) if rule.formula and measured is not None else PLACES,
            field=field,
        )
        if measured is not None and field:
            working.expect(_expected(rule, measured, ends))


def _as_written(limit: Fraction | None) -> Number | None:
    """Return a limit as a decimal if it is a short one, so that it prints with its own digits."""
    return as_decimal(limit) if limit is not None and as_decimal(limit) == limit else limit


def _expected(rule: Rule, reading: Number, ends: Ends) -> Expectation:
    low, high = map(_as_written, _usual(*ends, is_computed=bool(rule.formula)))
    if rule.formula:
        return Gives(rule.field, rule.output, reading, low, high, clause=rule.check.clause)
    return Usual(rule.field, low, high, clause=rule.check.clause)


def _usual(low: Fraction | None, high: Fraction | None, *, is_computed: bool) -> Ends:
    """Return the range of probable numbers. A one-sided limit alone would let a slip pass."""
    if low is not None and high is not None:
        room = SLIP_FACTOR * (high - low)
        return low - room, high + room
    if low is not None and low > 0:
        return Fraction(), SLIP_FACTOR * low
    if high is not None and high > 0:
        # A difference of two honest readings can fall a little below zero.
        return -high if is_computed else Fraction(), None
    if high is not None and high < 0:
        return SLIP_FACTOR * high, Fraction()
    return None, None


class Inspected(Input):
    serial: str = declare(_("Specimen"), max_length=60)
    sample: int = declare(_("Sample"), ge=1, le=2)
    verdict: Verdict = declare(_("Verdict"), choices=VERDICT_LABELS)


class Sampled(Input):
    batch_size: int = declare(_("Pieces in the batch"), ge=1)
    sample_size: int = declare(_("Specimens in the sample"), ge=1)
    retest_size: int | None = declare(_("Specimens drawn for the retest"), ge=0, default=None)
    specimens: list[Inspected] = declare(_("Specimens"), max_length=100_000)


def judge_sample(definition: Definition, given: Sampled) -> Result:
    working = Working(given)
    first, second = ([one for one in given.specimens if one.sample == n] for n in (1, 2))
    due = definition.retest_factor * given.sample_size
    left = given.batch_size - given.sample_size if given.retest_size is None else given.retest_size
    # A second sample that is smaller than the definition asks cannot overturn the first.
    may_retest = 0 < due <= left
    allowed = min(definition.sample_for(given.batch_size).may_fail, given.sample_size - 1)
    _require_all(working, _("Specimens inspected"), first, given.sample_size)
    if may_retest and given.retest_size and _failed(first) > allowed:
        message = _(
            "Specimens of the first sample that failed: {count}. The second sample decides."
        )
        working.warn("", say(message, count=_failed(first)))
        _require_all(working, _("Specimens inspected in the retest"), second, due)
    else:
        breach = Breach.RETEST if may_retest else Breach.FAIL
        label = _("Specimens that failed")
        working.check(label, "", _failed(first), maximum=allowed, breach=breach)
    if second:
        working.check(_("Specimens that failed in the retest"), "", _failed(second), maximum=0)
    if working.verdict == Verdict.PASS:
        working.value(FIT, given.batch_size - _failed(given.specimens))
    rejected = (one.serial for one in given.specimens if one.verdict == Verdict.FAIL)
    return working.result(
        rulings=[
            Ruling(subject=serial, outcome=REJECTED, label=_("Rejected"), verdict=Verdict.FAIL)
            for serial in rejected
        ]
    )


def _failed(specimens: Sequence[Inspected]) -> int:
    return sum(one.verdict == Verdict.FAIL for one in specimens)


def _require_all(working: Working, label: str, specimens: Sequence[Inspected], size: int) -> None:
    judged = sum(one.verdict in (Verdict.PASS, Verdict.FAIL) for one in specimens)
    working.check(label, "", judged, minimum=size, breach=Breach.INCOMPLETE)
