"""Find the table among the rows of a file: its header, and the columns beneath it."""

import re
from collections import Counter
from collections.abc import Collection
from itertools import islice

from survlib.core.errors import InputError
from survlib.io.ambiguity import AmbiguityError, excerpt
from survlib.io.delimited import Rows
from survlib.io.numerals import is_number

ROWS_SEARCHED = 200
TITLE_ROWS = 10
TOTAL = re.compile(r"(grand )?totals?:?|sum:?", re.IGNORECASE)
STARTS_AS_NUMBER = re.compile(r"[-+−<>.,]?\d")


def find_header(rows: Rows, missing: Collection[str], numbers_expected: bool) -> int:
    """The line of the column names: the first that spans most of the table and is not a title above a better one."""
    top = {line: [cell for cell in cells if cell] for line, cells in islice(rows.items(), ROWS_SEARCHED)}
    lines, widths = list(top), [len(cells) for cells in top.values()]
    usual = Counter(reversed(widths)).most_common(1)[0][0]
    has_number = [any(map(STARTS_AS_NUMBER.match, cells)) for cells in top.values()] + [False]
    absent = {word.casefold() for word in missing}
    all_words = [not has_number[i] and absent.isdisjoint(map(str.casefold, top[line])) for i, line in enumerate(lines)]

    # A table saved with its row labels has no name in the corner.
    corner = [rows[line][0] == "" and has_number[i + 1] for i, line in enumerate(lines)]
    at = next(i for i, width in enumerate(widths) if 2 * width > usual or (corner[i] and width + 1 == usual))
    for below in range(at + 1, min(at + TITLE_ROWS, len(lines))):
        named = widths[at] + (rows[lines[at]][0] == "" and rows[lines[below]][0] != "")
        if all_words[below] and widths[below] > named and (widths[at] < usual or has_number[below + 1]):
            at = below
        elif has_number[below] and widths[below] >= usual:
            break
    if numbers_expected and at + 2 < len(lines) and all_words[at + 1] and widths[at + 1] == widths[at]:
        first, second, *body = lines[at:]
        if _heads_numbers(rows[second], [rows[line] for line in body]):
            if has_number[at] or (second > first + 1 and body[0] == second + 1):
                return second
            raise _which_header("Two rows of words stand above the numbers.", rows, [first, second])
    if 2 * sum(is_number(cell.rstrip("+*")) for cell in top[lines[at]]) >= widths[at]:
        problem = f"Line {lines[at]} looks like data, not column names. Add a row of names, if the file has none."
        raise _which_header(problem, rows, lines[: at + 1])
    return lines[at]


def find_notes_below(rows: Rows, header: int) -> list[int]:
    """The lines under a table of several columns that are not subjects: a row of totals, and a footnote."""
    if sum(map(bool, rows[header])) < 2:
        return []
    notes = _footnote(rows)
    last = next(islice(reversed(rows), len(notes), None))
    label = next(filter(None, rows[last]))
    # In a trial of surgery, "Total" may be an arm. Then it stands in other rows too.
    if last > header and TOTAL.fullmatch(label) and sum(label in cells for cells in rows.values()) == 1:
        return [last, *notes]
    return notes


def _footnote(rows: Rows) -> list[int]:
    """Lone phrases at the very end, set off by a blank row."""
    notes: list[int] = []
    for line in reversed(rows):
        filled = [cell for cell in rows[line] if cell]
        if len(filled) > 1 or len(filled[0].split()) < 3 or is_number(filled[0]):
            return notes[::-1] if notes and notes[-1] > line + 1 else []
        notes.append(line)
    return []


def named_columns(names: list[str], body: Rows) -> dict[str, list[str]]:
    """The cells of each column. One with neither a name nor a value is left out."""
    for line, cells in body.items():
        if any(cells[len(names) :]):
            raise InputError(
                f"Line {line:,} has {len(cells)} cells, but the header has {len(names)}. Put quotation marks round "
                "any cell that holds the separator, or name the right separator or header line."
            )
    columns: dict[str, list[str]] = {}
    for position, written in enumerate(names):
        cells = [row[position] if position < len(row) else "" for row in body.values()]
        name = " ".join(written.split()) or f"column {position + 1}"
        if name in columns:
            raise InputError(f"Two columns are named {excerpt(name)}. Rename one of them in the file.")
        if written or any(cells):
            columns[name] = cells
    return columns


def _heads_numbers(words: list[str], body: list[list[str]]) -> bool:
    """Whether one of the words has nothing but numbers beneath it."""
    beneath = ([row[i] for row in body if i < len(row) and row[i]] for i, word in enumerate(words) if word)
    return any(cells and all(map(STARTS_AS_NUMBER.match, cells)) for cells in beneath)


def _which_header(problem: str, rows: Rows, lines: list[int]) -> AmbiguityError:
    meanings = {line: f"takes the names from {excerpt(', '.join(filter(None, rows[line])))}" for line in lines}
    return AmbiguityError(problem, "header", meanings)
