"""Numbers as people write them: 1,234.5 in some countries and 1.234,5 in others."""

import math
import re
from collections.abc import Iterable, Sequence

from survlib.io.ambiguity import AmbiguityError, excerpt

DECIMAL_MARKS = (".", ",")
SPACERS = " \u00a0\u202f\u2009'’"


class StoredNumber(str):
    """The digits of a cell that a workbook stores as a number, whose point is therefore not in doubt."""


def _pattern(decimal: str, thousands: str) -> re.Pattern[str]:
    whole = rf"(?:\d+|[1-9]\d{{0,2}}(?:[{thousands}{SPACERS}]\d{{3}})+)"
    return re.compile(rf"[-+−]?(?:{whole}(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:[eE][-+]?\d+)?", re.ASCII)


PATTERNS = {".": _pattern(".", ","), ",": _pattern(",", ".")}
TO_PYTHON = {
    ".": str.maketrans("−", "-", "," + SPACERS),
    ",": str.maketrans("−,", "-.", "." + SPACERS),
}


def read_number(cell: str, decimal: str) -> float | None:
    """The finite number that the cell spells with this decimal mark, if any."""
    decimal = "." if isinstance(cell, StoredNumber) else decimal
    if not PATTERNS[decimal].fullmatch(cell):
        return None
    is_plain = decimal == "." and cell.replace(".", "").isdigit()
    number = float(cell if is_plain else cell.translate(TO_PYTHON[decimal]))
    return number if math.isfinite(number) else None


def is_number(cell: str) -> bool:
    return any(read_number(cell, mark) is not None for mark in DECIMAL_MARKS)


def possible_marks(cells: Sequence[str]) -> list[str]:
    """The decimal marks under which every cell is a number."""
    return [mark for mark in DECIMAL_MARKS if all(read_number(cell, mark) is not None for cell in cells)]


def require_one_reading(title: str, cells: Iterable[str]) -> None:
    """Refuse cells such as 1.234, which is a number under either mark, but not the same number."""
    for cell in cells:
        if "." in cell or "," in cell:
            readings = {mark: read_number(cell, mark) for mark in DECIMAL_MARKS}
            if readings["."] != readings[","]:
                raise AmbiguityError(
                    f"{title} holds {excerpt(cell)}, and nothing shows which mark is the decimal one.",
                    "decimal",
                    {mark: f"reads it as {number:.12g}" for mark, number in readings.items()},
                )
