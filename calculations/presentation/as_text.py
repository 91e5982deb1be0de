"""A method and its result as plain text, for the command line."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from typing import Any

from calculations.core.declarations import Declared, fields_of
from calculations.core.methods import ACCURACY, Method
from calculations.core.results import Check, Result, Value
from calculations.presentation.wording import limit_of, words

KINDS = {
    Decimal: "number",
    int: "whole number",
    bool: "true or false",
    date: "YYYY-MM-DD",
    list: "list of numbers",
}
BOUNDS = {"gt": ">", "ge": "≥", "le": "≤"}


def describe(method: Method[Any]) -> Iterator[str]:
    yield f"{method.key}: {method.title} ({method.clause}), version {method.version}"
    yield "\nInputs:"
    for field in fields_of(method.input).values():
        yield _input_line(field, "  ")
        yield from (_input_line(column, "    ") for column in field.columns)
    yield f"  {ACCURACY:<28}Instruments' errors, for uncertainties (list of rows, optional)"
    if method.outputs:
        yield "\nValues:"
    for output in method.outputs:
        yield f"  {output.name:<28}{', '.join(filter(None, (output.label, output.unit)))}"


def _input_line(field: Declared, indent: str) -> str:
    kind = "list of rows" if field.columns else KINDS.get(field.type, "text")
    notes = [" | ".join(field.choices) or kind]
    notes += [f"{BOUNDS[name]} {bound}" for name, bound in field.bounds.items()]
    if field.usual:
        notes.append(
            "usually {} to {}".format(*("any" if end is None else end for end in field.usual))
        )
    notes += [] if field.required else ["optional"]
    label = ", ".join(filter(None, (field.label, field.unit)))
    return f"{indent + field.name:<30}{label} ({', '.join(notes)})"


def report(result: Result) -> Iterator[str]:
    for value in result.values:
        figure = f"{value.shown}{_plus_minus(value)} {value.unit}"
        working = (value.symbol, value.formula, value.substitution, figure)
        yield f"{value.label} [{value.clause}]: {' = '.join(filter(None, working))}".rstrip()
        for line in value.budget:
            size = line.standard_uncertainty
            yield f"  u = {size.shown if size else '?'}: {words(line.source)}"
    yield from map(_check_line, result.checks)
    for ruling in result.rulings:
        yield f"{ruling.subject}: {ruling.label} [{ruling.clause}]"
        yield from (f"  {_check_line(check)}" for check in ruling.checks)
        yield from (f"  {words(note)}" for note in ruling.notes)
    for one in result.allowances:
        yield f"Left [{one.clause}]: {words(one.label)}: {one.left} of {one.limit} {one.unit}"
    for warning in result.warnings:
        yield f"Warning [{warning.clause}]: {words(warning.text)}"
    yield from (words(doubt.text) for doubt in result.doubts)
    yield f"Verdict: {result.verdict}"


def _plus_minus(found: Value | Check) -> str:
    return f" ± {found.uncertainty.shown}" if found.uncertainty else ""


def _check_line(check: Check) -> str:
    figures = ""
    if check.measured:
        figures = f"{check.measured.shown}{_plus_minus(check)}, limit {limit_of(check)}: "
    outcome = "deviation" if check.is_deviation else check.verdict
    outcome += ", within U of its limit" if check.is_near_limit else ""
    return f"{words(check.label)} [{check.clause}]: {figures}{outcome}"
