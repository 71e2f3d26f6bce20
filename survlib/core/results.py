"""Small result objects that many functions return."""

import math
from dataclasses import dataclass

from survlib.core.display import format_level, format_number


@dataclass(frozen=True, repr=False)
class Estimate:
    """A number with its standard error and confidence limits."""

    value: float
    se: float
    lower: float
    upper: float
    level: float = 0.95
    name: str = "Estimate"
    #: How a value or limit of NaN prints.
    missing: str = "not defined"

    def __float__(self) -> float:
        return self.value

    def __repr__(self) -> str:
        value, lower, upper = (format_number(x, self.missing) for x in (self.value, self.lower, self.upper))
        se = "" if math.isnan(self.se) else f"se {format_number(self.se)}; "
        return f"{self.name}: {value} ({se}{format_level(self.level)} limits {lower} to {upper})"
