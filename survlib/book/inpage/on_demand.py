"""Download a package at the moment it is first imported, so that a page that needs no SciPy fetches none."""

import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from importlib.machinery import ModuleSpec, PathFinder
from types import ModuleType


class DownloadError(BaseException):
    """Part of Python could not be fetched. Not an `Exception`, so that no library mistakes it for its own."""


@dataclass(frozen=True)
class OnDemand:
    #: Installs the package that provides a module, if the site has one. Returns what went wrong, or "".
    install: Callable[[str], str]

    def find_spec(self, name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> ModuleSpec | None:
        if path is not None:
            return None
        if problem := self.install(name):
            raise DownloadError(problem)
        return PathFinder.find_spec(name)


def import_on_demand(install: Callable[[str], str]) -> None:
    sys.meta_path.append(OnDemand(install))
