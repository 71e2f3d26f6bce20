"""A script that reads a workbook from standard input, and writes the cells of its sheets as JSON.

The spreadsheet library is compiled code, which ends the whole process when a damaged file makes it ask for too much
memory. Run apart, it cannot take a notebook down with it. It imports nothing of survlib, and so starts at once.
"""

import io
import json
import sys
from contextlib import suppress
from typing import Any

MOST_MEMORY = 2**31


def read_sheets(content: bytes, wanted: str | None, most_cells: int) -> dict[str, Any]:
    """The `names` of all sheets, and the extent of each that is wanted and not empty. Only a lone one has `cells`."""
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    visible = [sheet.name for sheet in book.sheets_metadata if sheet.visible == SheetVisibleEnum.Visible]
    names = visible if wanted is None else [name for name in book.sheet_names if name.lower() == wanted.lower()]
    extents, cells = {}, []
    for name in names:
        sheet = book.get_sheet_by_name(name)
        if sheet.end is not None:
            rows, columns = extents[name] = sheet.end[0] + 1, sheet.end[1] + 1
            fits = len(extents) == 1 and rows * columns <= most_cells
            cells = sheet.to_python(skip_empty_area=False) if fits else []
    return {"names": book.sheet_names, "extents": extents, "cells": cells}


if __name__ == "__main__":
    # Not every system offers these limits.
    with suppress(ImportError, ValueError, OSError):
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (MOST_MEMORY, MOST_MEMORY))
    request = json.loads(sys.argv[1])
    sys.path[:] = request["path"]
    print(json.dumps(read_sheets(sys.stdin.buffer.read(), request["sheet"], request["most_cells"]), default=str))
