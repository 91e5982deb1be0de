"""How a stated result differs from the one that a method gives now."""

from collections.abc import Iterator, Sequence
from itertools import zip_longest
from math import isclose

from calculations.core.results import VERDICT_LABELS, Check, Figure, Result, Ruling, Value, Verdict
from calculations.core.text import Text, _, say
from calculations.core.uncertainty.influences import Influence

# Floating-point libraries may differ in the last digits from one machine to the next.
RELATIVE_TOLERANCE = 1e-7
# An uncertainty comes from the difference of two close results, which magnifies that.
SLOPE_TOLERANCE = 1e-4
FIGURES = ("measured", "minimum", "maximum")


def in_judgement(stated: Result, found: Result) -> Iterator[Text]:
    """Yield the differences that matter between two versions of a method."""
    if found.verdict != stated.verdict:
        yield of_verdicts(stated.verdict, found.verdict)
    values = {value.name: value for value in found.values}
    for value in stated.values:
        if (again := values.get(value.name)) and not _agree(value, again):
            message = _("{quantity} is given as {stated}, but comes to {found}")
            shown = value.shown if value.shown != again.shown else value.number
            yield say(message, quantity=say(value.label), stated=shown, found=again.shown)
    outcomes = {ruling.subject: ruling.outcome for ruling in found.rulings}
    for ruling in stated.rulings:
        if outcomes.get(ruling.subject) != ruling.outcome:
            yield say(_("the ruling on {subject} is different"), subject=ruling.subject)
    if len(found.deviations) > len(stated.deviations):
        yield say(_("a deviation is not reported"))
    reported = {doubt.field for doubt in stated.doubts}
    yield from (doubt.text for doubt in found.doubts if doubt.field not in reported)


def in_any_detail(stated: Result, found: Result) -> Iterator[Text]:
    """Yield every difference. The version of a method that made a result must give none."""
    yield from in_judgement(stated, found)
    rulings = zip_longest(map(_gist, stated.rulings), map(_gist, found.rulings))
    is_same = (
        stated.numbers.keys() <= found.numbers.keys()
        and all(one == other for one, other in rulings)
        and _have_same_figures(stated.all_checks, found.all_checks)
    )
    if not is_same:
        yield say(_("a value, a check or a ruling is not what the inputs give"))
    elif not _have_same_uncertainties(stated, found):
        yield say(_("an uncertainty is not what the instruments' errors give"))


def of_verdicts(stated: Verdict, found: Verdict) -> Text:
    message = _("the verdict is given as “{stated}”, but comes to “{found}”")
    return say(message, stated=say(VERDICT_LABELS[stated]), found=say(VERDICT_LABELS[found]))


def _gist(ruling: Ruling) -> tuple[str, ...]:
    return ruling.subject, ruling.outcome, ruling.verdict, ruling.clause, ruling.label


def _have_same_uncertainties(stated: Result, found: Result) -> bool:
    marks = [
        [(check.is_near_limit, check.lacks_uncertainty) for check in result.all_checks]
        for result in (stated, found)
    ]
    own, again = dict(_uncertainties(stated)), dict(_uncertainties(found))
    return marks[0] == marks[1] and all(
        _agree(own.get(key), again.get(key), SLOPE_TOLERANCE) for key in own | again
    )


def _uncertainties(result: Result) -> Iterator[tuple[object, Figure | None]]:
    for value in result.values:
        yield value.name, value.uncertainty
        for line in value.budget:
            yield (value.name, line.source.model_dump_json()), line.standard_uncertainty
    yield from enumerate(check.uncertainty for check in result.all_checks)


def are_same_errors(stated: Sequence[Influence], found: Sequence[Influence]) -> bool:
    own, again = (
        {(one.key, one.is_known, path): size for one in errors for path, size in one.shifts.items()}
        for errors in (stated, found)
    )
    return all(
        isclose(own.get(key, 0), again.get(key, 0), rel_tol=SLOPE_TOLERANCE, abs_tol=1e-7)
        for key in own | again
    )


def _have_same_figures(stated: Sequence[Check], found: Sequence[Check]) -> bool:
    return len(stated) == len(found) and all(
        one.passed == other.passed
        and all(_agree(getattr(one, name), getattr(other, name)) for name in FIGURES)
        for one, other in zip(stated, found, strict=True)
    )


def _agree(
    stated: Figure | Value | None,
    found: Figure | Value | None,
    tolerance: float = RELATIVE_TOLERANCE,
) -> bool:
    """Compare the unrounded number, and the digits that are printed."""
    if not (stated and found):
        return stated is found
    last_digit = 10.0 ** int(stated.shown.as_tuple().exponent)
    is_close = isclose(stated.number, found.number, rel_tol=tolerance, abs_tol=1e-12)
    return is_close and abs(float(stated.shown) - found.number) <= 0.501 * last_digit + 1e-12
