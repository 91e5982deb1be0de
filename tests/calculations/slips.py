"""Mistype each number of a sound input in turn, and report the slips that nothing notices."""

from copy import deepcopy
from decimal import Decimal

from calculations.core.cells import Cell
from calculations.core.inputs import RefusedError
from calculations.core.results import Verdict

SLIPS = {"×10": Decimal(10), "÷10": Decimal("0.1"), "−": Decimal(-1)}


def is_silent_pass(method, data):
    """Whether the input passes with no refusal, doubt or deviation."""
    try:
        result = method.run(data)
    except RefusedError:
        return False
    return result.verdict == Verdict.PASS and not (result.doubts or result.deviations)


def silent_slips(method, sound):
    """Return the slips that still pass in silence, such as {"steps.*.load_kn": "×10 ÷10"}."""
    assert is_silent_pass(method, sound), "The sound input must pass without a remark."
    given, found = method.input.read(sound), {}
    data = given.as_json()
    for path in _leaves(data):
        cell = Cell.at(given, ".".join(map(str, path)))
        if cell.field.type not in (Decimal, int) or not cell.value:
            continue
        for slip, factor in SLIPS.items():
            number = cell.value * factor
            typed = str(round(number) if cell.field.type is int else number)
            if is_silent_pass(method, changed(data, path, typed)):
                name = ".".join("*" if isinstance(part, int) else part for part in path)
                found.setdefault(name, set()).add(slip)
    return {name: " ".join(s for s in SLIPS if s in slips) for name, slips in found.items()}


def doubted(method, data):
    """Return the expected figure of each doubted cell, or None where it has none."""
    return {doubt.field: doubt.expected for doubt in method.run(data).doubts}


def changed(data, path, value):
    """Return a copy of the input with one cell changed."""
    copy = place = deepcopy(data)
    for part in path[:-1]:
        place = place[part]
    place[path[-1]] = value
    return copy


def _leaves(data, path=()):
    if not isinstance(data, dict | list):
        yield path
        return
    for key, value in data.items() if isinstance(data, dict) else enumerate(data):
        yield from _leaves(value, (*path, key))
