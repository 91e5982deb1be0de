"""Adding up the errors of each value and check of a result."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from math import floor, hypot, log10
from typing import Any

from calculations.core.declarations import fields_of
from calculations.core.inputs import Input
from calculations.core.results import Check, Contribution, Figure, Result, Value
from calculations.core.text import _, say
from calculations.core.uncertainty.influences import COVERAGE_FACTOR, Influence, as_unknown, rounded
from calculations.core.uncertainty.slopes import FigureKey, figures_of, identified, responses
from lims.numbers import as_decimal

# Each independent error costs two runs of the method.
MOST_ERRORS = 1200
# One digit is enough for an uncertainty if it is this near to the truth.
MOST_ROUNDING = 0.05
TOO_MANY = _("The step has too many readings to follow the error of each")

# The errors that reach a figure, each with its standard uncertainty there, if that is known.
Terms = list[tuple[Influence, float | None]]


class UncertainResult(Result):
    # How each error moves the inputs and the values. Later steps take their errors from here.
    spread: list[Influence] = []


def with_uncertainty(
    result: Result, function: Callable[[Any], Result], given: Input, influences: Sequence[Influence]
) -> Result:
    """Return the result that `function` gave, with the uncertainties that `influences` cause."""
    errors = [one for influence in influences for one in influence.separated()]
    if not errors or _is_fitted_to_lives(given):
        return result
    if len(errors) > MOST_ERRORS:
        errors = [as_unknown(errors[0].key, say(TOO_MANY), [p for e in errors for p in e.shifts])]
    start, spread = figures_of(result), list[Influence]()
    terms: dict[FigureKey, Terms] = defaultdict(list)
    for error in errors:
        found = responses(function, given, start, error.shifts) if start else {}
        for key, response in found.items():
            if response != 0:
                terms[key].append((error, response if error.is_known else None))
        spread += _passed_on(error, result, found)
    # `identified` yields the checks in the order in which they are taken here.
    checks = (_check_with(check, name, terms) for name, check in identified(result))
    changes = {
        "values": [_value_with(value, terms[value.name]) for value in result.values],
        "checks": [next(checks) for _check in result.checks],
        "rulings": [
            ruling.model_copy(update={"checks": [next(checks) for _check in ruling.checks]})
            for ruling in result.rulings
        ],
    }
    return UncertainResult(**dict(result) | changes, spread=spread)


def _is_fitted_to_lives(given: Input) -> bool:
    """The scatter of fatigue lives dwarfs every instrument's error, so a U would mislead."""
    tables = fields_of(type(given)).values()
    return any(column.role == "life" for table in tables for column in table.columns)


def _passed_on(
    error: Influence, result: Result, found: dict[FigureKey, float | None]
) -> Iterator[Influence]:
    """Yield what the error does to the step's inputs and values. A value hides an input."""
    values = {value.name: found.get(value.name, 0) for value in result.values}
    moves = {**error.shifts, **values}
    if shifts := {name: rounded(move) for name, move in moves.items() if move}:
        yield error.model_copy(update={"shifts": shifts})
    if lost := [name for name, move in moves.items() if move is None]:
        yield as_unknown(f"{error.key}/lost", error.source, lost)


def _value_with(value: Value, terms: Terms) -> Value:
    by_source: dict[str, Terms] = defaultdict(list)
    for term in terms:
        by_source[term[0].source.model_dump_json()].append(term)
    budget = [
        Contribution(source=own[0][0].source, standard_uncertainty=_figure(_standard(own), 2))
        for _source, own in sorted(by_source.items())
    ]
    return value.model_copy(update={"uncertainty": _expanded(terms), "budget": budget})


def _check_with(check: Check, name: str, terms: dict[FigureKey, Terms]) -> Check:
    is_near = False
    for end in ("minimum", "maximum"):
        limit, band = getattr(check, end), _expanded(terms[name, end])
        if check.measured and check.judges_specimen and limit and band:
            is_near |= abs(check.measured.number - limit.number) < band.number
    parts = (terms[name, part] for part in ("measured", "minimum", "maximum"))
    found = {
        "uncertainty": _expanded(terms[name, "measured"]),
        "is_near_limit": is_near,
        "lacks_uncertainty": any(_standard(part) is None for part in parts),
    }
    return check.model_copy(update=found)


def _standard(terms: Terms) -> float | None:
    """One unknown error leaves the sum unknown: a part of it would claim too much."""
    known = [term for _error, term in terms if term is not None]
    return hypot(*known) if len(known) == len(terms) else None


def _expanded(terms: Terms) -> Figure | None:
    number = COVERAGE_FACTOR * (_standard(terms) or 0)
    short = _figure(number, 1)
    if short and abs(float(short.shown) - number) <= MOST_ROUNDING * number:
        return short
    return _figure(number, 2)


def _figure(number: float | None, significant: int) -> Figure | None:
    if not number:
        return None
    leading = floor(log10(float(f"{number:.{significant}g}")))
    return Figure(number=number, shown=as_decimal(number, max(0, significant - 1 - leading)))
