"""A recording's lines, numbered so that a refusal can name and quote one."""

from collections.abc import Callable, Iterator
from typing import IO, NamedTuple

from calculations.core.inputs import Problem, RefusedError
from calculations.core.text import _, say
from lims.tables.delimited import text_blocks
from lims.tables.worksheets import UnreadableError

MAX_QUOTED_CHARACTERS = 80

NOT_TEXT = _("This is not a text file with one sample a row. Save the record as CSV or text.")


class Lines(NamedTuple):
    # In the file, counted from 1.
    first_row: int
    texts: list[str]
    # Each text's index in the block as it was read, if some have been taken out.
    places: list[int] | None = None

    def only(self, places: list[int]) -> "Lines":
        return Lines(self.first_row, [self.texts[index] for index in places], places)

    def refusal(self, index: int, template: str) -> RefusedError:
        """Name a line by its row, and quote it."""
        text = self.texts[index].strip()[:MAX_QUOTED_CHARACTERS]
        quoted = "".join(sign if sign.isprintable() else " " for sign in text)
        row = self.first_row + (self.places[index] if self.places else index)
        message = say(template, row=row, text=quoted)
        return RefusedError(Problem("file", message))


def read_lines(stream: IO[bytes], on_read: Callable[[int], None]) -> Iterator[Lines]:
    """`on_read` gets the number of bytes dealt with so far."""
    row = 1
    try:
        for texts in filter(None, text_blocks(stream)):
            yield Lines(row, texts)
            row += len(texts)
            on_read(stream.tell())
    except UnreadableError as error:
        raise RefusedError(Problem("file", say(NOT_TEXT))) from error
