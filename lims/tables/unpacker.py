"""A program that reads a workbook on standard input and prints its visible worksheets as JSON.

Calamine fills in a worksheet's whole range at once, so two cells far apart take gigabytes.
It therefore runs in a process of its own, which may run out of memory and harm nobody.
"""

import json
import sys
from contextlib import suppress
from io import BytesIO
from typing import Any

from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from lims.tables.concealed import Concealed, concealed_in

MAX_MEMORY_BYTES = 600 * 2**20
EXIT_DAMAGED = 3
EXIT_TOO_LARGE = 4


def _limit_memory() -> None:
    if sys.platform != "win32":
        import resource

        with suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
            resource.setrlimit(resource.RLIMIT_AS, (MAX_MEMORY_BYTES, MAX_MEMORY_BYTES))


def _unmerged(cells: list[list[Any]], ranges: list[Any]) -> list[list[Any]]:
    """A number merged down over several rows holds for each of them."""
    for (top, left), (bottom, _right) in ranges:
        rows = [row for row in cells[top : bottom + 1] if left < len(row)]
        if rows and isinstance(rows[0][left], int | float):
            for row in rows:
                row[left] = rows[0][left]
    return cells


def _with(concealed: Concealed, cells: list[list[Any]]) -> dict[str, object]:
    for (row, column), text in concealed.errors.items():
        cells += ([] for _ in range(row - len(cells)))
        cells[row - 1] += [""] * (column - len(cells[row - 1]))
        cells[row - 1][column - 1] = text
    return {"cells": cells, "rows": concealed.rows, "columns": concealed.columns}


def main(max_rows: int, max_columns: int, max_cells: int) -> int:
    _limit_memory()
    worksheets = {}
    try:
        content = sys.stdin.buffer.read()
        workbook = CalamineWorkbook.from_filelike(BytesIO(content))
        for about in workbook.sheets_metadata:
            if about.typ == SheetTypeEnum.WorkSheet and about.visible == SheetVisibleEnum.Visible:
                worksheet = workbook.get_sheet_by_name(about.name)
                rows, columns = (index + 1 for index in worksheet.end or (0, 0))
                max_cells -= rows * columns
                if rows > max_rows or columns > max_columns or max_cells < 0:
                    return EXIT_TOO_LARGE
                cells = worksheet.to_python(skip_empty_area=False)
                worksheets[about.name] = _unmerged(cells, worksheet.merged_cell_ranges or [])
        concealed = concealed_in(content)
        whole = {name: _with(concealed[name], cells) for name, cells in worksheets.items()}
        sys.stdout.write(json.dumps(whole, default=str))
    except MemoryError:
        return EXIT_TOO_LARGE
    except CalamineError as error:
        return EXIT_TOO_LARGE if "limit exceeded" in str(error) else EXIT_DAMAGED
    return 0


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
