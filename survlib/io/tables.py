"""Read a table from a person's own file."""

import os
from collections.abc import Collection
from pathlib import Path

import pandas as pd

from survlib.core.arguments import check_choice, check_count
from survlib.core.errors import InputError
from survlib.io.ambiguity import excerpt
from survlib.io.column_types import typed_columns
from survlib.io.decoding import decode
from survlib.io.delimited import split_rows
from survlib.io.layout import find_header, find_notes_below, named_columns
from survlib.io.limits import MEGABYTE, MOST_BYTES, REMEDY
from survlib.io.numerals import DECIMAL_MARKS
from survlib.io.workbooks import is_workbook, sheet_rows

MISSING = ("NA", "N/A", "#N/A", "NaN", "NULL", ".")


def read_table(
    path: str | os.PathLike[str],
    *,
    sheet: str | None = None,
    encoding: str | None = None,
    separator: str | None = None,
    decimal: str | None = None,
    header: int | None = None,
    missing: Collection[str] = MISSING,
    text: bool = False,
    line_numbers: bool = False,
) -> pd.DataFrame:
    """Read a CSV, TSV or Excel file as people save it.

    A title above the header, a row of totals, a footnote, blank rows and stray spaces are passed over. A column
    becomes numbers if every cell is one; ids with leading zeros, dates and times such as ``12+`` stay text. Whatever
    can be read in two ways raises an `InputError` that names the option below which settles it.

    The limits are 50 MB, 5 million cells and 2,000 columns, and 250 MB for a workbook once unpacked.

    Parameters
    ----------
    path : str or Path
        The file. Its kind is judged from its contents, not from its name.
    sheet : str, optional
        The sheet of a workbook, if more than one is in use.
    encoding : str, optional
        The code page, such as "cp1252", of a text file that is not Unicode.
    separator : str, optional
        The character between cells, if it is not a comma, semicolon, tab or vertical bar.
    decimal : {".", ","}, optional
        The decimal mark, if the numbers do not show it.
    header : int, optional
        The line of the column names, counted from 1 as an editor or a spreadsheet does.
    missing : list of str
        What stands for a missing value, in any letter case, besides a blank.
    text : bool
        Convert nothing: every cell is a stripped string, and a blank is "".
    line_numbers : bool
        Label the rows by their lines in the file, so that later errors point there.

    Returns
    -------
    DataFrame
        Its ``attrs["skipped"]`` describes the lines above and below the table that were passed over.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> import survlib as sl
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     file = pathlib.Path(folder, "ward.csv")
    ...     _ = file.write_text("Ward 4\\n\\nid;months;died\\n007;2,5;1\\n012; 11 ;0\\n")
    ...     sl.read_table(file)
        id  months  died
    0  007     2.5     1
    1  012    11.0     0
    """
    if decimal is not None:
        check_choice("decimal", decimal, DECIMAL_MARKS)
    missing = [str(word) for word in missing] if pd.api.types.is_list_like(missing) else [str(missing)]
    content = _read_bytes(path)
    if is_workbook(content):
        rows, separator = sheet_rows(content, sheet), None
    else:
        rows, separator = split_rows(decode(content, encoding), separator)
    if not rows:
        raise InputError(f"{path} holds no table: it is empty.")
    header = find_header(rows, missing, not text) if header is None else check_count("header", header)
    if header not in rows:
        raise InputError(f"header is {header}, but no row with anything in it starts on that line.")
    skipped = [line for line in rows if line < header] + ([] if text else find_notes_below(rows, header))
    left_out = {header, *skipped}
    body = {line: cells for line, cells in rows.items() if line not in left_out}
    if not body:
        raise InputError(f"{path} has column names on line {header}, but no rows beneath them.")

    columns = named_columns(rows[header], body)
    if text:
        table = pd.DataFrame({name: [str(cell) for cell in cells] for name, cells in columns.items()})
    else:
        typed, decimal = typed_columns(columns, missing, decimal, separator)
        table = pd.DataFrame(typed)
    if line_numbers:
        table.index = pd.Index(list(body), name="line")
    table.attrs["skipped"] = [f"line {line}: {excerpt(' '.join(filter(None, rows[line])))}" for line in skipped]
    table.attrs["decimal"] = decimal
    return table


def _read_bytes(path: str | os.PathLike[str]) -> bytes:
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"path must be the name of a file, not {type(path).__name__}.")
    try:
        with Path(path).expanduser().open("rb") as file:
            # A pipe has no size until it is read, so the reading is capped too.
            too_large = os.fstat(file.fileno()).st_size > MOST_BYTES
            content = b"" if too_large else file.read(MOST_BYTES + 1)
    except (OSError, ValueError, RuntimeError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(f"{path} cannot be opened: {reason}. Check the name and the folder.") from None
    if too_large or len(content) > MOST_BYTES:
        raise InputError(f"{path} is larger than the limit of {MOST_BYTES // MEGABYTE} MB. {REMEDY}")
    return content
