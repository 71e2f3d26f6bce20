"""How results print, in a terminal and in a notebook."""

import html
import math

import pandas as pd

ROWS_PRINTED = 30


def format_number(value: float, missing: str = "not defined") -> str:
    """Four significant digits, without rounding a large whole part away."""
    if math.isnan(value):
        return missing
    return f"{value:.0f}" if 1000 <= abs(value) < 1e12 else f"{value:.4g}"


def format_p(p: float) -> str:
    return "p < 0.0001" if p < 1e-4 else f"p = {p:.2g}"


def format_level(level: float) -> str:
    return f"{100 * level:g}%"


def plural(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


class Printable:
    """A result that prints as a headline over a table. Labels from the data stay text in HTML."""

    def _headline(self) -> str:
        raise NotImplementedError

    def _printed_table(self) -> pd.DataFrame:
        raise NotImplementedError

    def __repr__(self) -> str:
        table = self._printed_table()
        if table.empty:
            return self._headline()
        text = table.to_string(index=False, float_format=format_number, max_rows=ROWS_PRINTED)
        return f"{self._headline()}\n{text}"

    def _repr_html_(self) -> str:
        table = self._printed_table()
        headline = "<p>" + html.escape(self._headline()).replace("\n", "<br>") + "</p>"
        if table.empty:
            return headline
        return headline + table.to_html(index=False, float_format=format_number, max_rows=ROWS_PRINTED, border=0)
