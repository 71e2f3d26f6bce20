"""Grade an assignment, and write the gradebook and the files that go with it."""

from dataclasses import dataclass
from pathlib import Path

from survlib.core.errors import InputError
from survlib.course.assignments.grading import Grades, mark_all
from survlib.course.assignments.key import Key
from survlib.course.assignments.open_marks import apply_marks, marking_sheet
from survlib.course.assignments.pages import feedback_page, summary_page
from survlib.course.assignments.roster import CANVAS_COLUMNS
from survlib.course.assignments.storage import csv_bytes, write_atomically, write_keeping_the_old
from survlib.course.assignments.submission import read_submission
from survlib.course.assignments.uploads import uploads


@dataclass(frozen=True)
class Outputs:
    """The files of one grading, all named after the gradebook."""

    gradebook: Path

    def _beside(self, ending: str) -> Path:
        return self.gradebook.with_name(f"{self.gradebook.stem}-{ending}")

    @property
    def canvas(self) -> Path:
        return self._beside("canvas.csv")

    @property
    def open_questions(self) -> Path:
        return self._beside("open.csv")

    @property
    def summary(self) -> Path:
        return self._beside("summary.html")

    @property
    def feedback(self) -> Path:
        return self._beside("feedback")


def grade(assignment: Path, submissions: Path, out: Path, *, solutions: bool = False) -> Grades:
    """Mark the notebooks in a folder or zip. A bad submission is reported, and never stops the rest."""
    key, outputs = Key.load(assignment), Outputs(out)
    if out.suffix.lower() != ".csv" or out.is_dir():
        raise InputError(f"--out must name a .csv file, such as grades.csv, not {out}.")
    for folder, why in [(assignment / "students", "students receive"), (submissions, "holds the submissions")]:
        if out.resolve().is_relative_to(folder.resolve()):
            raise InputError(f"{out} is inside {folder}, which {why}. Write the grades elsewhere.")
    grades = mark_all(key, map(read_submission, uploads(submissions)))
    apply_marks(grades, outputs.open_questions)

    write_keeping_the_old(out, _gradebook(grades))
    write_keeping_the_old(outputs.canvas, _canvas_import(grades))
    if sheet := marking_sheet(grades):
        write_keeping_the_old(outputs.open_questions, sheet)
    write_atomically(outputs.summary, summary_page(grades), private=True)
    for result in grades.results:
        write_atomically(outputs.feedback / f"{result.student.id}.html", feedback_page(grades, result, solutions))
    return grades


def _gradebook(grades: Grades) -> bytes:
    # A spreadsheet would read the bare headings 4.1 and 4.10 as one number.
    exercises = [f"Exercise {id}" for id in grades.key.exercises]
    rows = [
        [
            result.student.id,
            result.student.name,
            _points(result.total),
            len(exercises),
            result.left_to_mark,
            *(_points(marked.points) for marked in result.marks.values()),
            result.status,
            " ".join(result.notes),
        ]
        for result in grades.results
    ]
    return csv_bytes(["id", "name", "total", "out_of", "to_mark", *exercises, "status", "notes"], rows)


def _canvas_import(grades: Grades) -> bytes:
    """Work that could not be graded is left empty, so that a damaged upload does not become a zero by default."""
    rows = [["Points Possible", *[""] * (len(CANVAS_COLUMNS) - 1), len(grades.key.exercises)]]
    for result in grades.results:
        known = result.student.canvas or {"Student": result.student.name, "SIS User ID": result.student.id}
        total = _points(result.total) if result.status == "graded" else ""
        rows.append([*(known.get(column, "") for column in CANVAS_COLUMNS), total])
    return csv_bytes([*CANVAS_COLUMNS, grades.key.name], rows)


def _points(points: float | None) -> str:
    return "" if points is None else f"{points:g}"
