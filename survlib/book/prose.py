"""Hold the numbers in a chapter's prose to its code.

A chapter states each result in plain digits, so that it reads properly anywhere, and repeats it in a hidden cell as
``quoted("0.467", km.survival(27))``. The build fails if the two part; the tests fail if a number has no such line.
"""

from typing import SupportsFloat


def quoted(text: str, value: SupportsFloat) -> None:
    """Fail unless `value` rounds to the number in `text`, such as "0.467", "45%", "2,081" or "−0.05"."""
    digits = text.replace(",", "").replace("−", "-").removesuffix("%")
    actual = float(value) * (100 if text.endswith("%") else 1)
    half_unit = 0.5 * 10.0 ** -len(digits.partition(".")[2])
    if not abs(actual - float(digits)) <= half_unit * (1 + 1e-9):
        raise AssertionError(f"The prose says {text}, but the code gives {actual:.6g}.")


def settings(*texts: str) -> None:
    """Declare numbers in the prose that are not results: slider positions, inputs, values printed by a source."""
