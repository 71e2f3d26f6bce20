"""Assign and grade a class of 500 from the command line. The peer is nbformat, only reading the same notebooks."""

import tempfile
import time
from pathlib import Path

import nbformat

from survlib.course.assignments.key import Key
from tests.course.assignments.classwork import filled_in, read_rows, survlib

STUDENTS = 500
#: A short assignment, a whole chapter, and a chapter whose exercises fit models.
ASSIGNMENTS = [["4.1", "4.2", "7.3"], ["4"], ["9"]]


def timed(folder: Path, *arguments: str) -> float:
    start = time.perf_counter()
    survlib(*arguments, cwd=folder).check_returncode()
    return time.perf_counter() - start


def measure(folder: Path, exercises: list[str]) -> str:
    roster = "".join(f"{number:05d},Student {number}\n" for number in range(STUDENTS))
    (folder / "roster.csv").write_text(f"id,name\n{roster}")
    assigning = timed(folder, "assign", *exercises, "--roster", "roster.csv", "--out", "hw")
    key = Key.load(folder / "hw")
    (folder / "in").mkdir()
    for student in key.students:
        (folder / "in" / f"{student}.ipynb").write_text(filled_in(folder / "hw", student, key=key))
    grading = timed(folder, "grade", "hw", "in")
    automatic = sum(question["kind"] != "open" for question in key.questions["00000"].values())
    assert [row["total"] for row in read_rows(folder / "grades.csv")] == [str(automatic)] * STUDENTS

    start = time.perf_counter()
    for path in (folder / "in").iterdir():
        nbformat.read(path, 4)
    peer = time.perf_counter() - start
    times = f"{assigning:.1f} | {grading:.1f} | {assigning + grading:.1f} | {peer:.1f} | {grading / peer:.1f}"
    return f"| `{' '.join(exercises)}` | {len(key.exercises)} | {times} |"


def main() -> None:
    print("| Assigned | Exercises | Assign, s | Grade, s | Both, s | nbformat reading, s | Grade ÷ reading |")
    print("|---|--:|--:|--:|--:|--:|--:|")
    for exercises in ASSIGNMENTS:
        with tempfile.TemporaryDirectory() as scratch:
            print(measure(Path(scratch), exercises), flush=True)


if __name__ == "__main__":
    main()
