"""A file's bytes as numbered lines."""

import codecs
from collections.abc import Callable, Iterator
from io import IncrementalNewlineDecoder
from typing import IO, NamedTuple

from calculations.core.inputs import Problem, RefusedError
from calculations.core.text import _, say

BLOCK_BYTES = 2**18
MAX_LINE_CHARACTERS = 2**16
MAX_QUOTED_CHARACTERS = 80

NOT_TEXT = _("This is not a text file with one sample a row. Save the record as CSV or text.")


class Lines(NamedTuple):
    # In the file, counted from 1.
    first_row: int
    texts: list[str]

    def refusal(self, index: int, template: str) -> RefusedError:
        """Name a line by its row, and quote it."""
        text = self.texts[index].strip()[:MAX_QUOTED_CHARACTERS]
        quoted = "".join(sign if sign.isprintable() else " " for sign in text)
        message = say(template, row=self.first_row + index, text=quoted)
        return RefusedError(Problem("file", message))


def read_lines(stream: IO[bytes], on_read: Callable[[int], None]) -> Iterator[Lines]:
    """`on_read` gets the number of bytes dealt with so far."""
    content = stream.read(BLOCK_BYTES)
    characters = codecs.getincrementaldecoder(_encoding(content))(errors="replace")
    decoder = IncrementalNewlineDecoder(characters, translate=True)
    row, done_bytes, unfinished = 1, 0, ""
    while content:
        done_bytes += len(content)
        following = stream.read(BLOCK_BYTES)
        text = unfinished + decoder.decode(content, final=not following)
        texts = text.split("\n")
        unfinished = texts.pop() if following else ""
        if len(unfinished) > MAX_LINE_CHARACTERS or (row == 1 and "\0\0" in text[:100]):
            raise RefusedError(Problem("file", say(NOT_TEXT)))
        if texts:
            yield Lines(row, texts)
        on_read(done_bytes)
        row, content = row + len(texts), following


def _encoding(head: bytes) -> str:
    if head.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    # Without a mark, UTF-16 shows in the zero byte that goes with every digit.
    for name, high_bytes in (("utf-16-le", head[1::2]), ("utf-16-be", head[::2])):
        if high_bytes.count(0) > len(high_bytes) / 2:
            return name
    try:
        codecs.getincrementaldecoder("utf-8")().decode(head)
    except UnicodeDecodeError:
        # A wrong guess at the code page spoils only the headings.
        return "cp1251"
    return "utf-8-sig"
