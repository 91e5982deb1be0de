"""What both readers are told, and what they say about a file."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from itertools import islice
from typing import Literal

from django.utils.text import Truncator
from django.utils.translation import gettext as _
from pydantic import BaseModel, ConfigDict

from lims.numbers import Mark
from lims.tables.worksheets import Line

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
        quoted_lines = (f"{line.number} ({_short(' '.join(line.filled))})" for line in lines)
        for message, things in (
            (_("Lines left out: %(list)s."), quoted_lines),
            (_("Columns left out: %(list)s."), columns),
            (_("Sheets left out: %(list)s."), worksheets),
        ):
            if listed := _listed(things):
                self.note(message % {"list": listed})


def _short(text: str) -> str:
    return Truncator(text).chars(60)


def _listed(things: Iterable[object]) -> str:
    names = [str(thing) for thing in islice(things, MAX_QUOTED + 1)]
    return "; ".join(names[:MAX_QUOTED] + ["…"] * (len(names) > MAX_QUOTED))
