"""Write an instructor's files so that nothing is lost, and a person's text stays text."""

import csv
import io
import itertools
import os
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

FORMULA_STARTS = ("=", "+", "-", "@", "＝", "＋", "－", "＠")


def write_atomically(path: Path, content: bytes, *, private: bool = False) -> None:
    """Write the whole file or none of it. A private file can be read by its owner alone."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{os.getpid()}.partial")
    try:
        partial.touch(mode=0o600 if private else 0o666)
        partial.write_bytes(content)
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def write_keeping_the_old(path: Path, content: bytes) -> None:
    """For a file that someone may have edited by hand: a different old version moves to ``earlier/``."""
    if path.is_file() and (old := path.read_bytes()) != content:
        backups = (path.parent / "earlier" / f"{path.stem}-{n}{path.suffix}" for n in itertools.count(1))
        write_atomically(next(backup for backup in backups if not backup.exists()), old, private=True)
    write_atomically(path, content, private=True)


def csv_bytes(header: Sequence[str], rows: Iterable[Sequence[Any]]) -> bytes:
    """CSV with the byte-order mark that Excel needs to read it as UTF-8."""
    text = io.StringIO()
    csv.writer(text).writerows([_inert(cell) for cell in row] for row in [header, *rows])
    return text.getvalue().encode("utf-8-sig", errors="replace")


def _inert(cell: Any) -> Any:
    """A spreadsheet runs a cell that starts like a formula, unless an apostrophe comes first."""
    return f"'{cell}" if isinstance(cell, str) and cell.lstrip().startswith(FORMULA_STARTS) else cell
