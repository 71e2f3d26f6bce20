"""Citations as plain text, for notebooks, where Sphinx is not there to resolve them."""

from collections.abc import Iterable
from functools import cache
from pathlib import Path

from pybtex.database import BibliographyData, parse_file
from pybtex.style.formatting.plain import Style


class Citations:
    """Turns keys into author-year text, and remembers them for a list of references."""

    def __init__(self, bib_file: Path) -> None:
        self._entries = _read(bib_file).entries
        self._cited: set[str] = set()

    def textual(self, keys: Iterable[str]) -> str:
        return ", ".join("{} ({})".format(*self._cite(key)) for key in keys)

    def parenthetical(self, keys: Iterable[str]) -> str:
        return "(" + "; ".join("{}, {}".format(*self._cite(key)) for key in keys) + ")"

    def reference_list(self) -> str:
        formatted = Style().format_entries([self._entries[key] for key in sorted(self._cited)])
        return "\n".join("- " + " ".join(entry.text.render_as("text").split()) for entry in formatted)

    def _cite(self, key: str) -> tuple[str, str]:
        self._cited.add(key)
        entry = self._entries[key]
        names = [" ".join(person.prelast_names + person.last_names) for person in entry.persons["author"]]
        return f"{names[0]} et al." if len(names) > 2 else " and ".join(names), entry.fields["year"]


@cache
def _read(bib_file: Path) -> BibliographyData:
    return parse_file(str(bib_file), encoding="utf-8")
