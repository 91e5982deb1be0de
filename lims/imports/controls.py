"""A reader's choices as form controls. One that is left blank is worked out from the file."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar, get_args

from django.utils.translation import gettext as _
from pydantic import ValidationError

from lims.tables.findings import Dialect, Encoding, FileColumn, Findings
from lims.tables.layout import NOT_IN_THE_FILE, Choices
from lims.tables.machines import MachineChoices
from lims.tables.reader import Table
from lims.tables.units import names_like, unit_named
from lims.tables.wanted import Wanted

ChoicesT = TypeVar("ChoicesT", bound=Dialect)

PREFIX = "choice."


@dataclass(frozen=True)
class Control:
    # The choice's path, such as `units.load_kn`.
    choice: str
    label: str
    # Without any, a number is typed.
    options: Mapping[str, str] = field(default_factory=dict)
    in_effect: str = ""
    value: str = ""
    question: str = ""

    @property
    def name(self) -> str:
        return PREFIX + self.choice

    @property
    def automatic(self) -> str:
        return "" if self.question else self.options.get(self.in_effect, self.in_effect)


def _nested(answers: Mapping[str, str]) -> dict[str, Any]:
    given: dict[str, Any] = {}
    for choice, text in answers.items():
        first, _dot, second = choice.partition(".")
        given[first] = {**given.get(first, {}), second: text} if second else text
    return given


def understood(model: type[Dialect], data: Mapping[str, str]) -> dict[str, str]:
    """The posted answers that this reader can take, by choice. The rest is left to it."""
    answers: dict[str, str] = {}
    for name, text in data.items():
        if name.startswith(PREFIX) and text:
            answer = {name.removeprefix(PREFIX): text}
            with suppress(ValidationError):
                model.model_validate(_nested(answer))
                answers |= answer
    return answers


def chosen(model: type[ChoicesT], data: Mapping[str, str]) -> ChoicesT:
    return model.model_validate(_nested(understood(model, data)))


def _text(value: object) -> str:
    return "" if value is None else str(value)


def _columns(columns: Sequence[FileColumn]) -> dict[str, str]:
    return {str(one.number): f"{one} ({'; '.join(one.samples[:2])})"[:60] for one in columns}


def _units(name: str) -> dict[str, str]:
    return {unit: _(unit) for unit in names_like(unit_named(name))}


def _of_any_file(choices: Dialect) -> Iterator[Control]:
    marks = {",": "12,5", ".": "12.5"}
    yield Control("decimal_mark", _("Decimal mark"), marks, _text(choices.decimal_mark))
    if choices.encoding:
        names = [name for part in get_args(Encoding) for name in get_args(part) or [part]]
        yield Control("encoding", _("Encoding"), {name: name for name in names}, choices.encoding)


def of_table(table: Table, wanted: Sequence[Wanted]) -> Iterator[Control]:
    choices: Choices = table.choices
    columns = _columns(table.columns)
    for column in wanted:
        options = columns if column.required else {**columns, NOT_IN_THE_FILE: "—"}
        if any(one.ended_by == column.name for one in wanted):
            options = {**columns, NOT_IN_THE_FILE: _("None: every specimen failed")}
        position = _text(choices.columns.get(column.name)) or NOT_IN_THE_FILE
        yield Control(f"columns.{column.name}", column.label, options, position)
        if unit := choices.units.get(column.name):
            label = _("%(column)s: unit in the file") % {"column": column.label}
            yield Control(f"units.{column.name}", label, _units(unit), unit)
        if column.name in choices.inverted:
            label = _("%(column)s: a yes in the file means") % {"column": column.label}
            yield Control(f"inverted.{column.name}", label, {"false": _("yes"), "true": _("no")})
    if any(column.ended_by for column in wanted):
        label = _("Column with the number of specimens")
        yield Control("count_column", label, {**columns, "0": "—"}, _text(choices.count_column))
    for number in choices.rows:
        kinds = {"true": _("A reading"), "false": _("A summary: leave it out")}
        yield Control(f"rows.{number}", _("Row %(row)s") % {"row": number}, kinds)
    if len(table.worksheets) > 1:
        names = {name: name for name in table.worksheets}
        yield Control("sheet", _("Sheet"), names, _text(choices.sheet))
    directions = {"False": _("Down"), "True": _("Across")}
    yield Control("across", _("The table runs"), directions, _text(choices.across))
    yield Control("header_row", _("Row of the header"), in_effect=_text(choices.header_row))
    yield Control("last_row", _("Last row"))
    yield from _of_any_file(choices)


def of_export(choices: MachineChoices, columns: Sequence[FileColumn]) -> Iterator[Control]:
    # By name, since a remembered name outlasts a change in the order of the columns.
    options = {
        one.heading or str(one.number): text
        for one, text in zip(columns, _columns(columns).values(), strict=True)
    }
    for name, label, unit in (("load", _("Load"), "kN"), ("deflection", _("Deflection"), "mm")):
        source = getattr(choices, name)
        yield Control(f"{name}.column", label, options, _text(source.column))
        unit_label = _("%(column)s: unit in the file") % {"column": label}
        yield Control(f"{name}.unit", unit_label, _units(unit), _text(source.unit))
    label, by_number = _("Column that tells specimens apart"), {**_columns(columns), "0": "—"}
    yield Control("specimen_column", label, by_number, _text(choices.specimen_column))
    yield from _of_any_file(choices)


def with_answers(
    controls: Iterator[Control], findings: Findings, answers: Mapping[str, str]
) -> list[Control]:
    """Add the reader's questions, and keep in sight every answer that has been given."""
    found = {control.choice: control for control in controls}
    if findings.has_hidden or "reads_hidden" in answers:
        ways = {"false": _("Leave them out"), "true": _("Read them")}
        found["reads_hidden"] = Control("reads_hidden", _("Hidden rows and columns"), ways, "false")
    for question in findings.questions:
        options = {str(value): label for value, label in question.options.items()}
        known = found.get(question.choice, Control(question.choice, ""))
        found[question.choice] = replace(known, options=options, question=question.text)
    for choice, text in answers.items():
        known = found.get(choice, Control(choice, _("Your answer"), {text: text}))
        # An answer that the reader asks about again is not offered again.
        if not known.question:
            options = {**known.options, text: known.options.get(text, text)}
            found[choice] = replace(known, value=text, options=options if known.options else {})
    return list(found.values())
