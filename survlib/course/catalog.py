"""Find exercises by their ids."""

import pkgutil
import re
import zlib
from functools import cache
from importlib import import_module

import numpy as np

from survlib.core.arguments import check_rng
from survlib.core.errors import InputError
from survlib.course import exercises
from survlib.course.posed import Exercise
from survlib.course.questions import Template


def exercise(id: str, rng: int | np.random.Generator | None = None) -> Exercise:
    """An exercise of the book, such as "4.2". With `rng`, the same exercise on other data.

    Examples
    --------
    >>> import survlib as sl
    >>> ex = sl.exercise("4.2")
    >>> km = sl.kaplan_meier("months", "died", data=ex.data)
    >>> ex.check(km.survival(ex.given["t"]))
    Correct.
    """
    found = find_template(id)
    seed = zlib.crc32(found.id.encode()) if rng is None else rng
    return Exercise(found.id, found.title, found.draw(check_rng(seed)))


def exercise_ids(chapter: int | None = None) -> list[str]:
    """The ids of one chapter's exercises, or of all."""
    if chapter is None:
        return [id for number in chapter_numbers() for id in _templates(number)]
    if chapter not in chapter_numbers():
        numbers = ", ".join(map(str, chapter_numbers()))
        raise InputError(f"Chapter {chapter} has no exercises. These chapters do: {numbers}.")
    return list(_templates(chapter))


def chapter_numbers() -> list[int]:
    names = (module.name for module in pkgutil.iter_modules(exercises.__path__))
    return sorted(int(name[2:]) for name in names if re.fullmatch(r"ch\d\d", name))


def find_template(id: str) -> Template:
    # As numbers, 4.1 and 4.10 would be the same exercise.
    match = re.fullmatch(r"(\d{1,2})\.\d+", id.strip()) if isinstance(id, str) else None
    if match is None:
        raise InputError(f'An exercise\'s id is text in quotes, such as "4.2", not {id!r}.')
    ids = exercise_ids(int(match[1]))
    if match[0] not in ids:
        raise InputError(f"There is no exercise {match[0]}. Chapter {match[1]} has {ids[0]} to {ids[-1]}.")
    return _templates(int(match[1]))[match[0]]


@cache
def _templates(chapter: int) -> dict[str, Template]:
    module = import_module(f"{exercises.__name__}.ch{chapter:02d}")
    found = [value for value in vars(module).values() if isinstance(value, Template)]
    return {template.id: template for template in sorted(found, key=lambda t: int(t.id.split(".")[1]))}
