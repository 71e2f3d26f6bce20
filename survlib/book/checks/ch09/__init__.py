"""Selvin's chapter 9, and the Cox models among his R examples."""

from collections.abc import Iterator

from survlib.book.checks.ch09 import examples, hiv, smokers
from survlib.book.checks.comparison import Passage


def passages() -> Iterator[Passage]:
    yield from smokers.passages()
    yield from hiv.passages()
    yield from examples.passages()
