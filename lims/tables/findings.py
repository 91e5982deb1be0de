"""What both readers are told, and what they say about a file."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from itertools import islice
from typing import Any, Literal

from django.utils.text import Truncator
from django.utils.translation import gettext as _
from pydantic import BaseModel, ConfigDict

from lims.numbers import Mark
from lims.tables.worksheets import Line, Worksheet

MAX_FAULTS = 100
MAX_QUOTED = 8
SAMPLE_CELLS = 5

CodePage = Literal["cp1251", "gb18030", "cp1252", "cp866", "cp932", "koi8-r", "mac-cyrillic"]
Encoding = Literal["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be", CodePage]
Separator = Literal["\t", ";", "|", ",", "  ", " "]


class Dialect(BaseModel):
    """The user's choices about any file. What is None is worked out from the file."""

    model_config = ConfigDict(extra="forbid", frozen=True)

    encoding: Encoding | None = None
    separator: Separator | None = None
    # It settles only the numbers that can be read both ways.
    decimal_mark: Mark | None = None
    # Read the rows and columns that are hidden in a workbook.
    reads_hidden: bool = False


@dataclass(frozen=True)
class FileColumn:
    number: int
    heading: str
    samples: list[str]

    @classmethod
    def of(cls, number: int, heading: str, body: Iterable[Line]) -> "FileColumn":
        cells = (line.at(number) for line in islice(body, 10 * SAMPLE_CELLS))
        return cls(number, heading, [str(cell) for cell in cells if cell][:SAMPLE_CELLS])

    def __str__(self) -> str:
        return self.heading or f"#{self.number}"


@dataclass(frozen=True)
class Question:
    # The choice that answers it: `decimal_mark`, `units.load_kn`, `load.column`.
    choice: str
    text: str
    # The values that the choice may take, with their labels.
    options: Mapping[str, str] | Mapping[int, str]


@dataclass(frozen=True)
class Fault:
    """A bad cell, by its place in the file."""

    row: int
    column: int
    heading: str
    text: str
    reason: str
    # What it was to fill, such as `2.height_mm`: the index of the row read, and the column.
    field: str = ""

    def __str__(self) -> str:
        message = _("Row %(row)s, column %(column)s (%(heading)s), “%(text)s”: %(reason)s")
        return message % (vars(self) | {"text": _short(self.text)})


@dataclass
class Findings:
    notes: list[str] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)
    faults: list[Fault] = field(default_factory=list)
    # In full, while the notes quote only the first few: by `rows`, `columns` and `worksheets`.
    left_out: dict[str, list[int | str]] = field(default_factory=dict)
    # The workbook has hidden rows or columns, and they were left out.
    has_hidden: bool = False

    @property
    def is_clear(self) -> bool:
        """Only then may what was read be used."""
        return not (self.questions or self.faults)

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    def ask(self, choice: str, text: str, options: Mapping[str, str] | Mapping[int, str]) -> None:
        if all(question.choice != choice for question in self.questions):
            self.questions.append(Question(choice, text, options))

    def fault(self, fault: Fault) -> None:
        if len(self.faults) < MAX_FAULTS:
            self.faults.append(fault)

    def leave_out(
        self,
        *,
        lines: Iterable[Line] = (),
        columns: Iterable[FileColumn] = (),
        worksheets: Iterable[str] = (),
    ) -> None:
        self._list("rows", _("Lines left out: %(list)s."), {n.number: n for n in lines})
        self._list("columns", _("Columns left out: %(list)s."), {c.number: c for c in columns})
        self._list(
            "worksheets", _("Sheets left out: %(list)s."), {name: name for name in worksheets}
        )

    def leave_out_hidden(self, worksheet: Worksheet) -> None:
        self.has_hidden |= bool(worksheet.hidden_lines or worksheet.hidden_columns)
        lines = {line.number: line for line in worksheet.hidden_lines}
        self._list("rows", _("Hidden rows left out: %(list)s."), lines)
        columns = {at: at for at in worksheet.hidden_columns}
        self._list("columns", _("Hidden columns left out: %(list)s."), columns)

    def _list(self, kind: str, message: str, things: Mapping[Any, object]) -> None:
        if things:
            self.left_out.setdefault(kind, []).extend(things)
            names = [_quoted(thing) for thing in islice(things.values(), MAX_QUOTED)]
            if more := len(things) - len(names):
                names.append(_("and %(count)s more") % {"count": more})
            self.note(message % {"list": "; ".join(names)})


def _short(text: str) -> str:
    return Truncator(text).chars(60)


def _quoted(thing: object) -> str:
    if isinstance(thing, Line):
        return f"{thing.number} ({_short(' '.join(thing.filled))})"
    return str(thing)
