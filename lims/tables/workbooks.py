"""XLSX, XLS and ODS."""

import json
import os
import signal
import subprocess
import sys
from decimal import Decimal
from io import BytesIO
from zipfile import BadZipFile, ZipFile

from django.utils.translation import gettext as _

from lims.numbers import StoredNumber
from lims.tables import unpacker
from lims.tables.worksheets import (
    MAX_CELLS,
    MAX_COLUMNS,
    MAX_ROWS,
    MAX_UNPACKED_MB,
    Line,
    TooLargeError,
    UnreadableError,
    Worksheet,
    tidy,
)

ZIP, COMPOUND_FILE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
SIGNATURES = (ZIP, COMPOUND_FILE)
TIMEOUT_S = 30


def read(content: bytes, *, reads_hidden: bool = False) -> list[Worksheet]:
    if content.startswith(ZIP) and _unpacked_bytes(content) > MAX_UNPACKED_MB * 2**20:
        raise TooLargeError
    worksheets = []
    for name, unpacked in json.loads(_unpack(content)).items():
        whole = Worksheet(name, _lines(unpacked["cells"]))
        hidden = _spanned(unpacked["rows"], MAX_ROWS), _spanned(unpacked["columns"], MAX_COLUMNS)
        worksheets.append(whole if reads_hidden else whole.hiding(*hidden))
    return worksheets


def _spanned(spans: list[tuple[int, int]], limit: int) -> set[int]:
    numbers: set[int] = set()
    reached = 0
    for first, last in sorted(spans):
        numbers.update(range(max(first, reached), min(last, limit) + 1))
        reached = max(reached, last)
    return numbers


def _unpacked_bytes(content: bytes) -> int:
    try:
        with ZipFile(BytesIO(content)) as archive:
            return sum(member.file_size for member in archive.infolist())
    except (BadZipFile, NotImplementedError, ValueError) as error:
        raise _damaged() from error


def _unpack(content: bytes) -> bytes:
    limits = map(str, (MAX_ROWS, MAX_COLUMNS, MAX_CELLS))
    command = [sys.executable, "-P", "-m", unpacker.__name__, *limits]
    # The project may run from its folder, without being installed.
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)}
    try:
        run = subprocess.run(
            command, input=content, env=environment, capture_output=True, timeout=TIMEOUT_S
        )
    except subprocess.TimeoutExpired as error:
        raise TooLargeError from error
    # Rust aborts when it is denied memory.
    if run.returncode in (unpacker.EXIT_TOO_LARGE, -signal.SIGABRT):
        raise TooLargeError
    if run.returncode:
        raise _damaged()
    return run.stdout


def _damaged() -> UnreadableError:
    return UnreadableError(_("The workbook is damaged or has a password. Save it again."))


def _lines(rows: list[list[str | float]]) -> list[Line]:
    lines = (Line(number, [*map(_text, row)]) for number, row in enumerate(rows, start=1))
    return [line for line in lines if any(line.cells)]


def _text(value: str | float) -> str:
    if isinstance(value, str | bool):
        return tidy(str(value))
    # A spreadsheet shows 15 digits. The rest is the noise of binary arithmetic.
    return StoredNumber(f"{Decimal(f'{value:.15g}'):f}")
