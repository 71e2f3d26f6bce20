"""From the characters of a CSV or TSV file to its rows of cells."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from typing import TypeAlias

from survlib.core.errors import InputError
from survlib.io.cells import tidy
from survlib.io.limits import check_extent

#: The rows that are not blank, by their line in the file, counted from 1.
Rows: TypeAlias = dict[int, list[str]]

# Commas come last and so lose a draw, because they also turn up inside numbers and names.
SEPARATORS = ("\t", ";", "|", ",")
ROWS_SAMPLED = 200
EXCEL_HINT = re.compile(r'"?sep=([^\r\n"])"?[,;\t]*(?=[\r\n])', re.IGNORECASE)


def split_rows(text: str, separator: str | None) -> tuple[Rows, str]:
    """The rows, and the separator that was used."""
    if separator is not None and (not isinstance(separator, str) or len(separator) != 1 or separator in '"\r\n'):
        raise InputError(f"separator must be one character, such as ',' or ';', not {separator!r}.")
    if re.match(r"\s*(<(\?xml|!doctype|html|table)|\[?\s*\{\s*\"|%PDF)", text[:200], re.IGNORECASE):
        raise InputError("This is a web page, XML, JSON or PDF, not a table. Export the data as CSV or .xlsx.")
    if hint := EXCEL_HINT.match(text):
        separator, text = separator or hint[1], text[hint.end() :]
    check_extent(max(text.count("\n"), text.count("\r")), 1)
    separator = separator or _find_separator(text[:200_000])
    rows: Rows = {}
    width = 0
    for line, cells in _records(text, separator):
        width = max(width, len(cells))
        check_extent(len(rows) + 1, width)
        rows[line] = cells
    return rows, separator


def _records(text: str, separator: str) -> Iterator[tuple[int, list[str]]]:
    # Strict reading catches a quote that is never closed, which would swallow the rows below it. It also objects
    # to spaces after a closing quote, so those go first.
    if separator != " ":
        text = re.sub(rf'" +(?=[{re.escape(separator)}\r\n]|\Z)', '"', text)
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True, strict=True)
    line = 1
    try:
        for record in reader:
            if any(cells := [tidy(cell) for cell in record]):
                yield line, cells
            line = reader.line_num + 1
    except csv.Error:
        raise InputError(
            f'The row that starts on line {line:,} has a quotation mark (") out of place, or a cell too long to '
            "read. Mend it there, or save the file again from a spreadsheet."
        ) from None


def _find_separator(text: str) -> str:
    scores = {separator: _regularity(text, separator) for separator in SEPARATORS}
    return max(scores, key=scores.__getitem__) if any(scores.values()) else ","


def _regularity(text: str, separator: str) -> int:
    """How many of the first rows this separator cuts into the same number of cells, two or more."""
    widths: Counter[int] = Counter()
    with suppress(InputError):
        for _, cells in islice(_records(text, separator), ROWS_SAMPLED):
            widths[len(cells)] += 1
    return max((count for width, count in widths.items() if width > 1), default=0)
