"""The data sets of the book, with where they come from."""

import tomllib
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache

import pandas as pd

from survlib.core.arguments import check_choice
from survlib.core.display import Printable
from survlib.io.bundled import bundled


@dataclass(frozen=True, repr=False)
class Description(Printable):
    """What a data set records, whose work it is, and on what terms it is passed on."""

    name: str
    study: str
    credit: str
    taken_from: str
    terms: str
    columns: Mapping[str, str]
    note: str = ""

    def _headline(self) -> str:
        lines = [f"{self.name}: {self.study}", f"Credit: {self.credit}", f"Taken from: {self.taken_from}"]
        return "\n".join([*lines, f"Terms: {self.terms}", *([f"Note: {self.note}"] if self.note else [])])

    def _printed_table(self) -> pd.DataFrame:
        return pd.DataFrame(self.columns.items(), columns=["column", "meaning"])


def load(name: str) -> pd.DataFrame:
    """A fresh copy of a bundled data set. Event columns are 1 for the event and 0 for censored.

    Examples
    --------
    >>> import survlib as sl
    >>> sl.datasets.load("leukemia_6mp").head(2)
       weeks  relapsed   arm
    0     10         1  6-MP
    1      7         1  6-MP
    """
    return pd.read_csv(bundled("data") / f"{describe(name).name}.csv")


def describe(name: str) -> Description:
    """The provenance of a data set and the meaning of its columns."""
    return _descriptions()[check_choice("name", name, _descriptions())]


def catalog() -> pd.DataFrame:
    """One row for each bundled data set: its name, size, study, credit, source and terms."""
    return pd.DataFrame(
        [(d.name, len(load(d.name)), d.study, d.credit, d.taken_from, d.terms) for d in _descriptions().values()],
        columns=["name", "rows", "study", "credit", "taken_from", "terms"],
    )


@cache
def _descriptions() -> dict[str, Description]:
    entries = tomllib.loads(bundled("data/catalog.toml").read_text(encoding="utf-8"))
    return {name: Description(name, **entry) for name, entry in entries.items()}
