"""What a number cannot be, whatever its heading says."""

from collections.abc import Sequence
from decimal import Decimal
from itertools import pairwise

import numpy as np
from django.utils.translation import gettext as _
from numpy.typing import NDArray

from lims.localisation import local_number
from lims.tables import headings
from lims.tables.findings import Fault, Findings
from lims.tables.units import FORCE, LENGTH, STRESS, Unit
from lims.tables.worksheets import Line

# In N, mm and MPa: where the greatest reading of a column lies when springs and beams are tested.
USUAL_PEAKS = {FORCE: (500, 5_000_000), LENGTH: (1, 3000), STRESS: (5, 5000)}
# In N and mm: beyond any testing machine.
IMPOSSIBLE = {FORCE: 20_000_000, LENGTH: 5000}

# Instruments write 9.9E+37 for an overload, and loggers write these where they have no reading.
MAX_READING = 1e30
PLACEHOLDERS = (
    *(10**digits - step for digits in range(3, 10) for step in (1, 0.1, 0.01, 0.001)),
    *(2**bits - step for bits in (15, 16, 31, 32) for step in (0, 1)),
)
FULL_COUNTER = 999_999_999
# A lone reading is this many times further from the others than they are from each other.
SPIKE = 20
MAX_GAP_ROWS = 10


def is_usual_peak(number: Decimal, unit: Unit | None) -> bool:
    if unit is None or unit.dimension not in USUAL_PEAKS:
        return True
    low, high = USUAL_PEAKS[unit.dimension]
    return low <= abs(number) * unit.size <= high


def is_impossible(number: Decimal, unit: Unit) -> bool:
    limit = IMPOSSIBLE.get(unit.dimension)
    return limit is not None and abs(number) * unit.size > limit


def is_placeholder(number: float) -> bool:
    """For a number by itself. 9999 may be a count of cycles, but −9999 is never a reading."""
    is_full_counter = number >= FULL_COUNTER and number in PLACEHOLDERS
    return abs(number) >= MAX_READING or -number in PLACEHOLDERS or is_full_counter


def placeholder_reason() -> str:
    return _("This is not a reading: instruments write such a number for an overload or a gap.")


def impossible_reason(limit: Decimal, unit: Unit) -> str:
    message = _(
        "No testing machine reaches %(limit)s %(unit)s. Check the unit. "
        "If a spreadsheet has lost the decimal marks, export the file again."
    )
    return message % {"limit": local_number(limit), "unit": _(unit.name)}


def first_placeholder(series: NDArray[np.float64]) -> int | None:
    """The index of the first number that an instrument wrote in place of a reading.

    A series may pass through 9999, so such a number counts only if it jumps from its neighbours.
    """
    sizes = np.abs(series)
    if not len(series) or sizes.max() < min(PLACEHOLDERS):
        return None
    if not (sizes < MAX_READING).all():
        return int((sizes < MAX_READING).argmin())
    is_suspect = np.isin(sizes, PLACEHOLDERS)
    if not is_suspect.any():
        peak = int(sizes.argmax())
        # A gap may last for a few rows, which all have the same number.
        run = np.cumprod(series[peak : peak + MAX_GAP_ROWS] == series[peak]).sum()
        others = np.delete(series, slice(peak, peak + run))
        is_lone = len(others) > 3 and 0 < SPIKE * np.ptp(others) < abs(series[peak] - others.mean())
        return peak if is_lone else None
    places, others = np.flatnonzero(~is_suspect), series[~is_suspect]
    if len(others) < 2:
        return int(is_suspect.argmax())
    expected = np.interp(np.arange(len(series)), places, others)
    jumps = np.abs(series - expected) > 1.5 * np.abs(np.diff(others)).max()
    return int(jumps.argmax()) if jumps.any() else None


def counts_rows(cells: Sequence[str]) -> bool:
    """The cells are 0, 1, 2… or 1, 2, 3…"""
    start = int(cells[0] != "0") if cells else 0
    return len(cells) > 2 and all(cell == str(n) for n, cell in enumerate(cells, start))


def doubt_commas(
    rows: Sequence[Line], header: Line, used: dict[int, bool], mark: str | None, findings: Findings
) -> None:
    """In a file parted by commas, ask whether `380,1` is two cells or one number.

    `used` says of each column of numbers that is read whether it holds counts.
    """
    if mark == "." or not (found := _split_number(rows, header, used)):
        return
    line, at = found
    text = f"{line.at(at - 1)},{line.at(at)}"
    if mark:
        reason = _(
            "A comma inside a number splits it. Save the file with semicolons between cells."
        )
        findings.fault(Fault(line.number, at - 1, header.at(at - 1), text, reason))
    else:
        message = _("Is “%(text)s” in row %(row)s one number, or two cells?")
        options = {".": _("Two cells"), ",": _("One number")}
        findings.ask("decimal_mark", message % {"text": text, "row": line.number}, options)


def _split_number(
    rows: Sequence[Line], header: Line, used: dict[int, bool]
) -> tuple[Line, int] | None:
    """A row, and a column that may hold the tail of a number."""
    if any("." in line.at(at) or "," in line.at(at) for line in rows for at in used):
        return None
    is_ragged = any(len(line.cells) != len(header.cells) for line in rows)
    for at, is_count in used.items():
        tails = [line for line in rows if line.at(at + 1).isdecimal()]
        cells = [line.at(at + 1) for line in tails]
        if at + 1 in used or not tails:
            continue
        if is_count:
            is_split = all(len(line.at(at)) <= 3 == len(line.at(at + 1)) for line in tails)
        elif is_ragged or len(tails) < len(rows):
            is_split = True
        else:
            rises = len(cells) > 2 and all(Decimal(a) < Decimal(b) for a, b in pairwise(cells))
            is_label = len(set(cells)) == 1 and cells[0] != "5"
            has_unit = headings.split(header.at(at + 1)).unit and max(map(len, cells)) > 1
            is_split = not (rises or is_label or has_unit)
        if is_split:
            return tails[0], at + 1
    return None
