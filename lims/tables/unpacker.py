"""A program that reads a workbook on standard input and prints its visible worksheets as JSON.

Calamine fills in a worksheet's whole range at once, so two cells far apart take gigabytes.
It therefore runs in a process of its own, which may run out of memory and harm nobody.
"""

import json
import sys
from contextlib import suppress
from io import BytesIO

from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

MAX_MEMORY_BYTES = 600 * 2**20
EXIT_DAMAGED = 3
EXIT_TOO_LARGE = 4


def _limit_memory() -> None:
    if sys.platform != "win32":
        import resource

        with suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
            resource.setrlimit(resource.RLIMIT_AS, (MAX_MEMORY_BYTES, MAX_MEMORY_BYTES))


def main(max_rows: int, max_columns: int, max_cells: int) -> int:
    _limit_memory()
    worksheets = {}
    try:
        workbook = CalamineWorkbook.from_filelike(BytesIO(sys.stdin.buffer.read()))
        for about in workbook.sheets_metadata:
            if about.typ == SheetTypeEnum.WorkSheet and about.visible == SheetVisibleEnum.Visible:
                worksheet = workbook.get_sheet_by_name(about.name)
                rows, columns = (index + 1 for index in worksheet.end or (0, 0))
                max_cells -= rows * columns
                if rows > max_rows or columns > max_columns or max_cells < 0:
                    return EXIT_TOO_LARGE
                worksheets[about.name] = worksheet.to_python(skip_empty_area=False)
        sys.stdout.write(json.dumps(worksheets, default=str))
    except MemoryError:
        return EXIT_TOO_LARGE
    except CalamineError as error:
        return EXIT_TOO_LARGE if "limit exceeded" in str(error) else EXIT_DAMAGED
    return 0


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
