"""The standards' stored sentences, symbols and numbers in the reader's language."""

import re
from collections.abc import Iterable, Iterator, Mapping
from datetime import date
from decimal import Decimal
from typing import Any

from django.utils.html import escape
from django.utils.safestring import SafeString, mark_safe
from django.utils.translation import gettext, npgettext

from calculations.core.declarations import Declared, fields_of
from calculations.core.inputs import Input, RefusedError
from calculations.core.methods import Method
from calculations.core.programmes import Standard
from calculations.core.results import Check, Finding, Result, Value
from calculations.core.text import Text
from calculations.core.units import YEARS
from lims.localisation import decimal_mark, local_number, local_value
from lims.numbers import as_decimal

# The figures of a short row explain themselves by their order and units.
MOST_UNNAMED_CELLS = 4

_RAISED = re.compile(r"\^\(([^()]*)\)")
_SUBSCRIPTED = re.compile(r"[^\W_]_[A-Za-z0-9]+")


def words(text: Text | str) -> str:
    if isinstance(text, str):
        return gettext(text) if text else ""
    return gettext(text.template).format(
        **{name: local_value(part) for name, part in (text.numbers | text.days).items()},
        **{name: words(part) for name, part in text.texts.items()},
        **text.verbatim,
    )


def notation(formula: str) -> SafeString:
    """Set a symbol or a formula in HTML: `F_1·0.5` gets its subscript and its decimal mark."""

    def subscript(symbol: re.Match[str]) -> str:
        return "{}<sub>{}</sub>".format(*escape(gettext(symbol[0])).split("_", 1))

    local = re.sub(r"(?<=\d)\.(?=\d)", decimal_mark(), escape(formula))
    return mark_safe(_RAISED.sub(r"<sup>\1</sup>", _SUBSCRIPTED.sub(subscript, local)))


def with_unit(figure: str, unit: str) -> str:
    return f"{figure}\N{NO-BREAK SPACE}{_unit_after(figure, unit)}" if figure and unit else figure


def _unit_after(figure: str, unit: str) -> str:
    """Return the unit's name. "Years" agrees with the number, and a fraction declines as 2 does."""
    if unit != YEARS or not (digits := re.findall(r"\d+", figure)):
        return words(unit)
    count = 2 if decimal_mark() + digits[-1] in figure else int(digits[-1])
    return npgettext("after a number", "year", "years", count)


def stated_figure(found: Value | Check) -> str:
    """Return a value, or what a check measured, with its uncertainty if it has one: `420 ± 3`."""
    figure = found if isinstance(found, Value) else found.measured
    if not (figure and found.uncertainty):
        return local_number(figure.shown) if figure else ""
    expanded, shown = found.uncertainty.shown, figure.shown
    # A check keeps its digits, because fewer could contradict its outcome.
    if isinstance(found, Value):
        shown = as_decimal(figure.number, max(0, -int(expanded.as_tuple().exponent)))
    return f"{local_number(shown)}\N{NO-BREAK SPACE}±\N{NO-BREAK SPACE}{local_number(expanded)}"


def stated(found: Value | Check) -> str:
    return with_unit(stated_figure(found), found.unit)


def two_parts(absolute: Decimal | None, unit: str, percent: Decimal | None) -> str:
    """Return an error or an uncertainty of the form a + b·reading, such as `0.02 mm + 0.5 %`."""
    parts = ((absolute, unit), (percent, "%"))
    return " + ".join(with_unit(local_number(size), own) for size, own in parts if size)


def limit_of(check: Check) -> str:
    low, high = (local_number(end.shown) if end else "" for end in (check.minimum, check.maximum))
    if not (check.minimum and check.maximum):
        span = f"≥ {low}" if low else f"≤ {high}" if high else ""
    elif check.minimum.shown == check.maximum.shown:
        span = high
    elif check.minimum.shown == -check.maximum.shown:
        span = f"±{high}"
    else:
        # A dash beside a minus would read as arithmetic.
        span = f"{low} {'…' if check.minimum.shown < 0 else '–'} {high}"
    return with_unit(span.replace(" ", "\N{NO-BREAK SPACE}"), check.unit)


def entry(field: Declared, value: Any) -> str:
    """One stored input, without its unit."""
    if value is None:
        return ""
    if field.choices:
        return words(field.choices.get(str(value), ""))
    if field.type is bool:
        return local_value(bool(value))
    if field.type is date:
        return local_value(date.fromisoformat(value))
    if field.type is Decimal:
        # A typed reading is stored as its digits; a float came from another method.
        return local_number(value, 1) if isinstance(value, float) else local_number(Decimal(value))
    return local_value(value)


def figure_of(
    method: Method[Any],
    inputs: Mapping[str, Any] | None,
    result: Result | None,
    name: str,
    *,
    is_setting: bool = False,
) -> str:
    """Return a calculation's value or input without its unit, or a dash if it has none.

    A value that a rig is set to keeps all its digits, and is given without its uncertainty.
    """
    if inputs is None or result is None:
        return "—"
    if computed := [value for value in result.values if value.name == name]:
        return local_number(computed[0].shown) if is_setting else stated_figure(computed[0])
    return entry(fields_of(method.input)[name], inputs[name]) if name in inputs else "—"


def labelled(fields: Iterable[Declared], data: Mapping[str, Any]) -> dict[str, str]:
    """Stored inputs as lines of text, a table's rows one by one."""
    lines = {}
    for field in fields:
        if field.columns:
            for number, row in enumerate(data.get(field.name, []), start=1):
                named = labelled(field.columns, row)
                is_wide = len(field.columns) > MOST_UNNAMED_CELLS
                cells = map(": ".join, named.items()) if is_wide else named.values()
                lines[f"{words(field.label)}, {number}"] = "; ".join(cells)
        elif data.get(field.name, "") != "":
            lines[words(field.label)] = with_unit(entry(field, data[field.name]), field.unit)
    return lines


def described(model: type[Input], data: Mapping[str, Any]) -> str:
    return ", ".join(labelled(fields_of(model).values(), data).values())


def problem_lines(model: type[Input], refusal: RefusedError) -> Iterator[str]:
    """Name each problem's field, for a place that has no such field to stand beside."""
    for problem in refusal.problems:
        field = fields_of(model).get(problem.field.partition(".")[0])
        yield f"{words(field.label) if field else problem.field}: {words(problem.message)}"


def in_one_line(finding: Finding) -> str:
    """Return a finding's sentence after its step and specimen."""
    place = ", ".join(filter(None, (finding.step and words(finding.step), finding.serial)))
    return ": ".join(filter(None, (place, words(finding.text) if finding.text else "")))


def tests_needing(standard: Standard, table: str) -> str:
    """Name the programmes that cannot start without this table of the drawing."""
    return "; ".join(words(programme.title) for programme in standard.later_tables[table])
