"""The binary files of data loggers. NI TDMS is read; the others are named, with the way on."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import zip_longest
from traceback import walk_tb
from typing import IO, Any

import numpy as np
from django.utils.translation import gettext as _
from numpy.typing import NDArray

from lims.numbers import StoredNumber
from lims.tables.worksheets import (
    MAX_CELLS,
    MAX_ROWS,
    Line,
    TooLargeError,
    UnreadableError,
    Worksheet,
    tidy,
)

TDMS = b"TDSm"

# How each format begins, and a program that can export it.
_UNREAD_FORMATS = {
    rb"FORMAT[\0 ]{26}": ("RPC III", "RPC Pro, nCode"),
    rb"[\x91-\x94]\x13..\0\0": ("catman", "catman"),
    rb"MATLAB \d": ("MAT", "MATLAB"),
    rb"MDF {5}": ("ASAM MDF", "asammdf"),
    rb"\x89HDF": ("HDF5", "HDFView"),
    rb"\|CF,\d": ("imc FAMOS", "FAMOS"),
}


def unread_format(start: bytes) -> dict[str, str] | None:
    """The format's `name` and the `program` that exports it, if it is one that is only named."""
    for pattern, (name, program) in _UNREAD_FORMATS.items():
        if re.match(pattern, start, re.DOTALL):
            return {"name": name, "program": program}
    return None


@contextmanager
def tdms_channels(stream: IO[bytes]) -> Iterator[list[Any]]:
    """The channels that hold numbers. Their data stay in the file until they are asked for."""
    from nptdms import TdmsFile

    damaged = UnreadableError(_("The TDMS file is damaged or cut short. Save it again."))
    try:
        file = TdmsFile.open(stream)
        if file.file_status.incomplete_final_segment:
            raise damaged
        channels = (channel for group in file.groups() for channel in group.channels())
        yield [channel for channel in channels if len(channel) and channel.dtype.kind in "iuf"]
    except Exception as error:
        # The library has no error of its own: a damaged file may raise any kind.
        if _is_raised_in_library(error):
            raise damaged from error
        raise


def _is_raised_in_library(error: Exception) -> bool:
    frames = (frame for frame, _line in walk_tb(error.__traceback__))
    return any(frame.f_globals["__name__"].startswith("nptdms") for frame in frames)


def unit_of(channel: Any) -> str:
    return tidy(str(channel.properties.get("unit_string", "")))


def step_s_of(channel: Any) -> float | None:
    step_s = channel.properties.get("wf_increment")
    return float(step_s) if isinstance(step_s, int | float) and step_s > 0 else None


def blocks_of(channel: Any, size: int) -> Iterator[NDArray[np.float64]]:
    """The file's own chunks, joined or cut to about this many samples."""
    waiting: list[NDArray[np.float64]] = []
    count = 0
    for chunk in channel.data_chunks():
        waiting.append(np.asarray(chunk[:], float))
        if (count := count + len(chunk)) >= size:
            yield from np.array_split(np.concatenate(waiting), count // size)
            waiting, count = [], 0
    if count:
        yield np.concatenate(waiting)


def read_tdms(stream: IO[bytes]) -> list[Worksheet]:
    """Each group of channels is a worksheet, with a line of names and a line of units."""
    groups: dict[str, list[list[str]]] = {}
    with tdms_channels(stream) as channels:
        longest = max(map(len, channels), default=0)
        if longest > MAX_ROWS or longest * len(channels) > MAX_CELLS:
            raise TooLargeError
        for channel in channels:
            cells = [tidy(channel.name), unit_of(channel), *map(StoredNumber, channel[:])]
            groups.setdefault(channel.group_name, []).append(cells)
    return [Worksheet(name, _lines(columns)) for name, columns in groups.items()]


def _lines(columns: list[list[str]]) -> list[Line]:
    rows = enumerate(zip_longest(*columns, fillvalue=""), start=1)
    return [Line(number, list(cells)) for number, cells in rows if any(cells)]
