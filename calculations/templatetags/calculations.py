from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from django import template
from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

from calculations.core.conformity import Conformity, DecisionRule
from calculations.core.declarations import Declared
from calculations.core.ranges import Range
from calculations.core.results import Check, Column, Doubt, Result, Verdict
from calculations.core.steps import Step
from calculations.core.working import Output
from calculations.importing.targets import Target, takes_files
from calculations.presentation import charts, wording
from calculations.presentation.forms import Grid
from lims.localisation import local_number
from lims.templatetags.lims import badge

# A table with more is shown as a list for each row.
MOST_COLUMNS = 20

register = template.Library()

register.filter("words", wording.words)
register.filter("notation", wording.notation)
register.filter("limit", wording.limit_of)
register.filter("with_unit", wording.with_unit)
register.filter("stated", wording.stated)
register.filter("stated_figure", wording.stated_figure)
register.filter("chart_uri", charts.data_uri)
register.filter("chart_address", charts.address)


@register.simple_tag
def verdict_badge(verdict: str) -> SafeString:
    return conformity_badge(Conformity(verdict)) if verdict else SafeString()


@register.simple_tag
def conformity_badge(conformity: Conformity) -> SafeString:
    return badge(conformity, _(conformity.label))


@register.simple_tag
def check_badge(check: Check, rule: str = "") -> SafeString:
    if check.is_deviation:
        return badge("deviation", _("Deviation"))
    return conformity_badge(DecisionRule(rule or DecisionRule.SIMPLE).state(check.verdict, [check]))


@register.simple_tag
def result_badge(result: Result) -> SafeString:
    if result.verdict == Verdict.PASS and result.doubts:
        return badge("deviation", _("Doubtful"))
    if result.verdict == Verdict.PASS and result.deviations:
        return check_badge(result.deviations[0])
    return verdict_badge(result.verdict)


@register.simple_tag
def headline(step: Step, inputs: Mapping[str, Any], result: Result) -> SafeString:
    """The few figures that sum a step up, such as `s₁ = 60.0 mm · l₁ = 340.0 mm`."""
    known = (name for name in step.headline if name in inputs or name in result.numbers)
    parts = []
    for name in known:
        quantity = step.method.quantities[name]
        figure = wording.with_unit(
            wording.figure_of(step.method, inputs, result, name), quantity.unit
        )
        lead: str = format_html("<var>{}</var> = ", wording.notation(quantity.symbol))
        if not quantity.symbol:
            lead = "" if quantity.unit and name in inputs else f"{wording.words(quantity.label)}: "
        parts.append((lead, figure))
    return format_html_join(" · ", '<span class="nowrap">{}{}</span>', parts)


@register.filter
def clause(number: str) -> str:
    """Marked as a clause: a bare number in brackets would read as a formula's."""
    text = _("cl. %(number)s") % {"number": number} if number else ""
    return text.replace(" ", "\N{NO-BREAK SPACE}")


@register.filter
def cited(number: str) -> str:
    """Return a clause in brackets. A laboratory's own check may have no clause."""
    return f"({clause(number)})" if number else ""


@register.filter
def span(limits: Range) -> str:
    """A range with its accuracy, such as `0 – 100 kN, ±1 %`."""
    unit = limits.quantity.unit
    # A dash after a minus would read as arithmetic.
    between = " … " if limits.low < 0 else " – "
    parts = [wording.with_unit(between.join(map(local_number, (limits.low, limits.high))), unit)]
    if error := wording.two_parts(limits.error, unit, limits.error_percent):
        parts.append(f"±({error})" if limits.error and limits.error_percent else f"±{error}")
    return ", ".join(parts)


@register.inclusion_tag("calculations/grid.html")
def input_grid(
    grid: Grid, columns: Sequence[Output] = (), sourced: Mapping[str, Any] | None = None
) -> dict[str, Any]:
    table = grid.declared
    return {
        "grid": grid,
        "heads": [*table.columns, *columns],
        "lines": grid.lines(columns),
        "target": takes_files(table) and Target.of_grid(table, sourced or {}).as_json(),
    }


@register.inclusion_tag("calculations/inputs.html")
def inputs(
    fields: Iterable[Declared],
    data: Mapping[str, Any],
    columns: Sequence[Column] = (),
    doubts: Sequence[Doubt] = (),
) -> dict[str, Any]:
    """Stored inputs as a list and tables, the latter with their computed columns."""
    reasons = {doubt.field: wording.words(doubt.reason) for doubt in doubts or ()}
    given, section = [], ""
    for field in fields:
        # A section keeps its heading when its first field is blank.
        section = field.section or section
        if (data or {}).get(field.name, "") not in ("", []):
            given.append(replace(field, section=section))
            section = ""
    return {
        "lines": [
            (
                f,
                _marked(
                    wording.with_unit(wording.entry(f, data[f.name]), f.unit), reasons.get(f.name)
                ),
            )
            for f in given
            if not f.columns
        ],
        "tables": [_table(f, data[f.name], columns, reasons) for f in given if f.columns],
    }


def _marked(text: str, doubt: str | None) -> str:
    return format_html('<mark class="doubt" title="{}">{}</mark>', doubt, text) if doubt else text


def _table(
    table: Declared,
    rows: list[dict[str, Any]],
    columns: Sequence[Column],
    reasons: Mapping[str, str],
) -> dict[str, Any]:
    computed = [column for column in columns or () if column.table == table.name]
    filled = [c for c in table.columns if any(row.get(c.name, "") != "" for row in rows)]
    if len(table.columns) > MOST_COLUMNS:
        return {"label": table.label, "lists": [wording.labelled(filled, row) for row in rows]}
    return {
        "label": table.label,
        "heads": [*filled, *computed],
        "rows": [
            [
                _marked(
                    wording.entry(column, row.get(column.name)),
                    reasons.get(f"{table.name}.{number}.{column.name}"),
                )
                for column in filled
            ]
            + [local_number(column.cells[number]) for column in computed]
            for number, row in enumerate(rows)
        ],
    }


@register.filter
def as_finding(check: Check) -> dict[str, Any]:
    return {"check": check, "clause": check.clause}
