"""Every value printed in the five sources, beside ours. One list feeds the appendix and the tests.

Each module named ``chNN`` has a function ``passages()`` for the sources of one chapter.
"""

import pkgutil
import re
from functools import cache
from importlib import import_module

from survlib.book.checks.comparison import Passage


def checked_chapters() -> list[int]:
    names = (module.name for module in pkgutil.iter_modules(__path__))
    return sorted(int(name[2:]) for name in names if re.fullmatch(r"ch\d\d", name))


@cache
def passages(chapter: int) -> tuple[Passage, ...]:
    return tuple(import_module(f"{__name__}.ch{chapter:02d}").passages())
