"""The error for input that can be read in more than one way."""

from collections.abc import Callable, Mapping
from typing import Any

from survlib.core.errors import InputError

CHOICES_SHOWN = 8


class AmbiguityError(InputError):
    """An `InputError` that one option would settle. `choices` maps each of its values to what that would mean."""

    def __init__(self, problem: str, option: str, choices: Mapping[Any, str]) -> None:
        super().__init__(problem, option, choices)
        self.problem, self.option, self.choices = problem, option, choices

    def worded(self, spell: Callable[[str, Any], str]) -> str:
        """The message, with each choice spelled by `spell`: as a keyword, or as an option of the command line."""
        lines = [f"  {spell(self.option, value)}  {meaning}".rstrip() for value, meaning in self.choices.items()]
        more = [f"  and {len(lines) - CHOICES_SHOWN:,} more"] if len(lines) > CHOICES_SHOWN else []
        return "\n".join([f"{self.problem} Say which:", *lines[:CHOICES_SHOWN], *more])

    def __str__(self) -> str:
        return self.worded(lambda option, value: f"{option}={value!r}")


def excerpt(text: str) -> str:
    """Text from a file, cut short and with control characters spelled out, so that it is safe in a message."""
    return repr(text if len(text) <= 50 else f"{text[:47]}...")
