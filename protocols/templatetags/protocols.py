from collections import defaultdict
from collections.abc import Container, Iterable, Sequence
from dataclasses import replace
from decimal import Decimal
from typing import Any, TypeVar

from django import template

from calculations.core.declarations import Declared
from calculations.core.results import Ruling, Verdict
from calculations.core.working import Output
from calculations.presentation.wording import labelled, words
from lims.localisation import local_number
from lims.numbers import without_trailing_zeros
from protocols.comparison import Column, Comparison, compare, from_to
from protocols.layout import Section, listed
from protocols.snapshot import Contents, Snapshot, TaskSnapshot

ItemT = TypeVar("ItemT")

register = template.Library()
register.filter(from_to)
register.simple_tag(listed, name="listing")


@register.inclusion_tag("protocols/pdf/specimen_rows.html", takes_context=True)
def specimen_rows(context: template.Context, *columns: str) -> dict[str, Any]:
    """A table with a row for each specimen. A column is `step.name`; blank ones are left out."""
    sections: dict[str, Section] = context["sections"]
    found = [
        (sections[step].step.method.quantities[name], sections[step].figures[name])
        for step, name in (column.split(".") for column in columns)
    ]
    filled = [(head, texts) for head, texts in found if set(texts) != {"—"}]
    serials = [task.serial for task in sections[columns[0].partition(".")[0]].tasks]
    rows = zip(serials, *(texts for head, texts in filled), strict=True)
    return {"heads": [head for head, texts in filled], "rows": list(rows)}


@register.simple_tag(takes_context=True)
def sections_of(context: template.Context, keys: str) -> list[Section]:
    """Return the sections of the named steps that the campaign has."""
    sections: dict[str, Section] = context["sections"]
    return [sections[key] for key in keys.split() if key in sections]


@register.filter
def compared(rulings: Iterable[Ruling] | None) -> Comparison:
    """Put the checks of rulings, such as those on the heats of a batch, side by side."""
    return compare([Column.of_ruling(ruling) for ruling in rulings or () if ruling.checks])


@register.simple_tag
def compare_specimens(section: Section, also: str = "") -> Comparison:
    return section.compare(also.split())


@register.filter
def untitled(comparison: Comparison) -> list[tuple[str, Comparison]]:
    return [("", comparison)]


@register.simple_tag(takes_context=True)
def certified_results(context: template.Context) -> list[tuple[str, Comparison]]:
    """Return the requirements of each step with what the specimens and heats that passed gave."""
    tasks = context["contents"].steps
    failed = {task.serial for task in tasks if task.verdict == Verdict.FAIL}
    spent = set(context["snapshot"].release.spent)
    found = []
    for section in context["sections"].values():
        title, passed = words(section.step.title), []
        for task in (task for task in section.tasks if task.verdict == Verdict.PASS):
            rulings = [] if task.serial else ruled(task.result.rulings, Verdict.PASS)
            found += [(f"{title}: {one.subject}", compared([one])) for one in rulings]
            if not (rulings or task.serial in failed & spent):
                passed.append(task)
        found.append((title, replace(section, tasks=passed).compare()))
    return [(title, own) for title, table in found if (own := table.requirements).lines]


@register.filter
def pages_of(items: Sequence[ItemT], size: int) -> list[list[tuple[int, ItemT]]]:
    """Number the items and split them into pages."""
    numbered = list(enumerate(items, start=1))
    return [numbered[start : start + size] for start in range(0, len(numbered), size)]


@register.filter
def fracture_of(contents: Contents, serial: str) -> dict[str, Any]:
    """What was recorded of that specimen's fracture, if it broke."""
    entries = (entry for run in contents.runs for entry in run.entries)
    return next((e.readings.get(serial, {}) for e in entries if e.serial == serial), {})


@register.simple_tag(takes_context=True)
def released(context: template.Context) -> dict[str, Any]:
    """The specimens that were ruled fit and are still whole."""
    snapshot: Snapshot = context["snapshot"]
    specimens, by_heat = snapshot.contents.sampling.specimens, defaultdict(list)
    spent = snapshot.release.spent if snapshot.release else []
    result = context["sections"]["batch"].task.result
    for ruling in ruled(result.rulings if result else [], Verdict.PASS):
        if ruling.subject not in spent:
            by_heat[specimens[ruling.subject]["heat"]].append(ruling.subject)
    return {"count": sum(map(len, by_heat.values())), "by_heat": dict(by_heat)}


@register.filter
def ruled(rulings: Iterable[Ruling], verdict: str) -> list[Ruling]:
    return [ruling for ruling in rulings if ruling.verdict == verdict]


@register.filter
def about(rulings: Iterable[Ruling], subjects: Container[str]) -> list[Ruling]:
    return [ruling for ruling in rulings if ruling.subject in subjects]


@register.filter
def row_of(rows: Sequence[ItemT], ruling: Ruling) -> ItemT:
    return rows[int(ruling.subject) - 1]


@register.simple_tag
def cells_of(section: Section, row: dict[str, Any], *names: str) -> dict[str, str]:
    """Return the named readings of a row, with their labels."""
    return labelled((one for one in section.step.typed[0].columns if one.name in names), row)


@register.filter
def task_of(section: Section | None, serial: str) -> TaskSnapshot | None:
    return next((one for one in section.tasks if one.serial == serial), None) if section else None


@register.filter
def declared(quantities: Iterable[Declared | Output]) -> list[Declared]:
    return [quantity for quantity in quantities if isinstance(quantity, Declared)]


@register.filter
def tables(fields: Iterable[Declared]) -> list[Declared]:
    return [field for field in fields if field.columns]


@register.filter
def minus(number: int, other: int) -> int:
    return number - other


@register.filter
def thousands(cycles: float | None) -> str:
    if not isinstance(cycles, float | int):
        return "—"
    return local_number(without_trailing_zeros(Decimal(round(cycles / 100)) / 10))


@register.filter
def typed_number(digits: str) -> str:
    return local_number(Decimal(digits)) if digits else "—"


@register.simple_tag
def observed(tasks: Sequence[tuple[int, Any]], name: str, every: int) -> list[Any]:
    """These specimens' readings of `name`, in a row for each multiple of `every` cycles.

    A cell has each reading with its own count, since a rig is seldom stopped on the very mark.
    """
    rows: dict[int, list[list[dict[str, Any]]]] = {}
    for column, (_number, task) in enumerate(tasks):
        for seen in (task.inputs or {}).get("observations", []):
            mark = (seen["cycles"] + every // 2) // every * every
            cells = rows.setdefault(mark, [[] for _ in tasks])
            cells[column].append({"cycles": seen["cycles"], "reading": seen[name]})
    return sorted(rows.items())
