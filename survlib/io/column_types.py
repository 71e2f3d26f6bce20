"""Decide which columns of text are numbers, and convert them."""

import re
from collections.abc import Collection, Mapping
from typing import Any

import numpy as np

from survlib.io.ambiguity import excerpt
from survlib.io.numerals import StoredNumber, possible_marks, read_number, require_one_reading

# A leading zero marks a code, and so do more digits than a float can hold.
CODE = re.compile(r"0\d+|\d{16,}")
TRUTH = {"true": True, "false": False}


def typed_columns(
    columns: Mapping[str, list[str]], missing: Collection[str], decimal: str | None, separator: str | None
) -> tuple[dict[str, Any], str | None]:
    """Each column as numbers, truth values or text, and the file's decimal mark if anything shows it."""
    absent = {"", *(word.strip().casefold() for word in missing)}
    present = {name: [cell for cell in cells if cell.casefold() not in absent] for name, cells in columns.items()}
    marks = {name: _marks_of(cells, decimal) for name, cells in present.items()}
    shown = {possible[0] for possible in marks.values() if len(possible) == 1}
    if decimal is None and len(shown) == 1:
        (decimal,) = shown
    typed: dict[str, Any] = {}
    for name, cells in columns.items():
        gaps = np.array([cell.casefold() in absent for cell in cells], dtype=bool)
        if marks[name]:
            # Where commas separate the cells, a point has its usual meaning.
            usual = separator == "," and not any("," in cell for cell in present[name])
            if len(marks[name]) == 2 and decimal is None and not usual:
                require_one_reading(f"Column {excerpt(name)}", present[name])
            mark = decimal if decimal in marks[name] else marks[name][0]
            typed[name] = _numbers(present[name], gaps, mark)
        elif all(cell.lower() in TRUTH for cell in cells) and not gaps.any():
            typed[name] = np.array([TRUTH[cell.lower()] for cell in cells], dtype=bool)
        else:
            typed[name] = [np.nan if gap else _plain(cell) for cell, gap in zip(cells, gaps, strict=True)]
    return typed, decimal


def _marks_of(cells: list[str], decimal: str | None) -> list[str]:
    """The decimal marks under which the column is one of numbers: none, if it is text."""
    written = [cell for cell in cells if not isinstance(cell, StoredNumber)]
    distinct = list(dict.fromkeys(written))
    if any(map(CODE.fullmatch, distinct)):
        return []
    return [mark for mark in possible_marks(distinct) if decimal in (None, mark)]


def _numbers(cells: list[str], gaps: np.ndarray, mark: str) -> np.ndarray:
    numbers = np.full(len(gaps), np.nan)
    numbers[~gaps] = [read_number(cell, mark) for cell in cells]
    whole = (numbers == np.round(numbers)) & (np.abs(numbers) < 2**53)
    return numbers.astype(np.int64) if whole.all() else numbers


def _plain(cell: str) -> str:
    """A stored number among text, such as 1.234 beside 12+, gets a fourth decimal so that it stays beyond doubt."""
    in_doubt = isinstance(cell, StoredNumber) and re.fullmatch(r"-?[1-9]\d{0,2}\.\d{3}", cell)
    return f"{cell}0" if in_doubt else str(cell)
