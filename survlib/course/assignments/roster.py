"""Read a class list: a plain one, or an export from Canvas or Moodle."""

import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from survlib.core.errors import InputError

#: In order of preference: plain rosters and Canvas, then Moodle, which may leave "ID number" empty.
ID_COLUMNS = ("id", "student id", "id number", "username", "email address", "email", "identifier")
NAME_COLUMNS = ("name", "student", "student name", "full name")
#: The columns by which Canvas recognises a student when grades are imported.
CANVAS_COLUMNS = ("Student", "ID", "SIS User ID", "SIS Login ID", "Section")
CANVAS_NON_STUDENTS = ("", "points possible", "student, test", "test student")

SAFE_ID = re.compile(r"\w([\w.@+' -]*\w)?")
RESERVED_ON_WINDOWS = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?", re.IGNORECASE)
LONGEST_ID = 100


@dataclass(frozen=True)
class Student:
    id: str
    name: str = ""
    canvas: dict[str, str] = field(default_factory=dict)

    def __post_init__(self) -> None:
        # The id becomes a file name, so it must not be able to point anywhere else.
        if not SAFE_ID.fullmatch(self.id) or RESERVED_ON_WINDOWS.fullmatch(self.id) or len(self.id) > LONGEST_ID:
            raise InputError(
                f"The id {self.id!r} cannot be a file name. Use up to {LONGEST_ID} letters and digits, "
                "with any of . _ - + @ between them, or choose another column with --id-column."
            )

    def __str__(self) -> str:
        return f"{self.name} ({self.id})" if self.name else self.id


def read_roster(path: Path, id_column: str | None = None, encoding: str | None = None) -> tuple[list[Student], str]:
    """The students, and the column that their ids came from."""
    from survlib.io.tables import read_table

    table = read_table(path, text=True, encoding=encoding)
    columns = {plain_heading(name): name for name in table}
    rows = [{plain_heading(name): cell for name, cell in row.items()} for row in table.to_dict("records")]
    from_canvas = {"student", "id", "section"} <= columns.keys()
    if from_canvas:
        rows = [row for row in rows if row["student"].casefold() not in CANVAS_NON_STUDENTS]
    if not rows:
        raise InputError(f"{path} lists no students. Put one on each row, under a heading 'id'.")
    chosen = _choose_id_column(path, columns, rows, id_column)
    students: dict[str, Student] = {}
    for number, row in enumerate(rows, start=1):
        who = f"student {number}{f' ({_name(row)})' if _name(row) else ''}"
        if not row[chosen]:
            raise InputError(f"{path}: {who} has no {columns[chosen]!r}. Fill it in, or use --id-column.")
        canvas = {name: row.get(name.casefold(), "") for name in CANVAS_COLUMNS} if from_canvas else {}
        student = Student(unicodedata.normalize("NFC", row[chosen]), _name(row), canvas)
        # Windows and macOS would give two ids that differ only in case the same file.
        if students.setdefault(student.id.casefold(), student) is not student:
            raise InputError(f"{path}: {who} repeats the id {student.id!r}. Give each student a different one.")
    return list(students.values()), columns[chosen]


def plain_heading(name: str) -> str:
    return " ".join(str(name).replace("_", " ").casefold().split())


def _choose_id_column(path: Path, columns: Mapping[str, str], rows: list[dict[str, str]], wanted: str | None) -> str:
    present = [name for name in ([plain_heading(wanted)] if wanted else ID_COLUMNS) if name in columns]
    if not present:
        raise InputError(
            f"{path} has no column {wanted or 'id'!r}. Its columns are {', '.join(map(repr, columns.values()))}. "
            "Add one, or name the column of ids with --id-column."
        )
    complete = [name for name in present if name == "id" or all(row[name] for row in rows)]
    return (complete or present)[0]


def _name(row: Mapping[str, str]) -> str:
    whole = next((row[column] for column in NAME_COLUMNS if column in row), None)
    parts = (row.get(column, "") for column in ("first name", "last name", "surname"))
    return " ".join((" ".join(parts) if whole is None else whole).split())
