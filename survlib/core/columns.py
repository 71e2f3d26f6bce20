"""Turn whatever the caller passed into columns that line up, and name the rows that are at fault."""

from collections.abc import Mapping, Set
from dataclasses import dataclass
from decimal import Decimal
from numbers import Real
from typing import Any, NoReturn

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from survlib.core.arrays import Bools, ColumnLike, Floats, Ints
from survlib.core.errors import InputError

ROWS_SHOWN = 5


@dataclass(frozen=True, eq=False)
class Column:
    """One argument's values, with enough about their origin to write a useful error."""

    argument: str
    values: NDArray[Any]
    name: str | None = None
    index: pd.Index | None = None
    categories: tuple[Any, ...] | None = None

    @property
    def title(self) -> str:
        return self.argument if self.name is None else f"{self.argument} (column {self.name!r})"

    def refuse(self, at_fault: Bools, problem: str, remedy: str) -> NoReturn:
        """Raise an `InputError` that lists the first rows at fault and their values."""
        positions = np.flatnonzero(at_fault)
        rows = [
            f"row {i if self.index is None else self.index[i]} ({_shown(self.values[i])})"
            for i in positions[:ROWS_SHOWN]
        ]
        more = f" and {len(positions) - ROWS_SHOWN:,} more" if len(positions) > ROWS_SHOWN else ""
        counting = " Rows are counted from 0." if self.index is None else ""
        raise InputError(f"{self.title} {problem}: {', '.join(rows)}{more}. {remedy}{counting}")

    def require_complete(self) -> None:
        missing = pd.isna(self.values)
        if missing.any():
            self.refuse(missing, "is missing", "Fill in the values, or remove those rows yourself.")

    def numbers(self, remedy: str = "Convert the values to numbers.") -> Floats:
        """The values as finite floats. Text is refused, even text that looks like a number."""
        self.require_complete()
        if self.values.dtype.kind not in "biuf":
            is_number = np.array([_is_number(value) for value in self.values])
            if not is_number.all():
                self.refuse(~is_number, "is not a number", remedy)
        numbers = np.asarray(self.values, dtype=float)
        infinite = np.isinf(numbers)
        if infinite.any():
            self.refuse(infinite, "is infinite", "Replace the values with finite ones.")
        return numbers

    def levels(self) -> tuple[Ints, tuple[Any, ...]]:
        """Each row's position among the labels, and the labels: a categorical's own order, or else sorted."""
        self.require_complete()
        if self.categories is not None:
            return pd.Index(self.categories).get_indexer(self.values).astype(np.int64), self.categories
        try:
            codes, labels = pd.factorize(self.values, sort=True)
        except TypeError:
            raise InputError(f"{self.title} must hold simple labels, such as words or numbers.") from None
        return codes.astype(np.int64, copy=False), tuple(pd.Index(labels).tolist())


def read_columns(data: Any = None, **arguments: ColumnLike) -> dict[str, Column]:
    """Resolve each argument that is not None, and check that all describe the same rows."""
    if data is not None and not isinstance(data, pd.DataFrame | Mapping):
        raise InputError(f"data must be a pandas DataFrame or a dict of columns, not {type(data).__name__}.")
    columns = {name: _read(name, value, data) for name, value in arguments.items() if value is not None}
    require_aligned(*columns.values())
    return columns


def require_aligned(*columns: Column) -> None:
    """Refuse columns of different lengths, or Series whose indexes differ."""
    for column in columns[1:]:
        if len(column.values) != len(columns[0].values):
            raise InputError(
                f"{columns[0].title} has {len(columns[0].values)} values but {column.title} has "
                f"{len(column.values)}. Give one value per subject in each."
            )
    indexed = [(column.title, column.index) for column in columns if column.index is not None]
    for title, index in indexed[1:]:
        if not index.equals(indexed[0][1]):
            raise InputError(
                f"The indexes of {indexed[0][0]} and {title} differ, so their rows may not be the same subjects. "
                "Take both from one DataFrame, or line them up with .reindex()."
            )


def _read(argument: str, value: ColumnLike, data: Any) -> Column:
    name = None
    if isinstance(value, str):
        name, value = value, _look_up(argument, value, data)
    index = None
    if isinstance(value, pd.Series):
        index = value.index
        name = name or (None if value.name is None else str(value.name))
    categories = None
    if isinstance(getattr(value, "dtype", None), pd.CategoricalDtype):
        categories = tuple(value.dtype.categories.tolist())
    return Column(argument, _one_dimensional(argument, value), name, index, categories)


def _look_up(argument: str, name: str, data: Any) -> Any:
    if data is None:
        raise InputError(f"{argument} is the column name {name!r}, but there is no table. Pass it as data=.")
    if name not in data:
        raise InputError(
            f"{argument} names the column {name!r}, which data does not have. "
            f"Its columns are {', '.join(map(repr, data))}."
        )
    if isinstance(data[name], pd.DataFrame):
        raise InputError(f"{argument} names the column {name!r}, which data has twice. Rename one of them.")
    return data[name]


def _one_dimensional(argument: str, value: Any) -> NDArray[Any]:
    wrong_shape = f"{argument} must be a list, an array or a Series with one value per subject"
    if isinstance(value, Mapping | Set):
        raise InputError(f"{wrong_shape}, not a {type(value).__name__}.")
    if isinstance(value, np.ma.MaskedArray):
        value = np.where(np.ma.getmaskarray(value), np.array(None), value.data.astype(object))
    try:
        values = np.asarray(value)
    except ValueError:
        raise InputError(f"{wrong_shape}, but it is nested.") from None
    if values.dtype.kind in "US":
        # NumPy turns [4, "12+"] into all text, which would hide the row that is really at fault.
        values = np.asarray(value, dtype=object)
    if values.ndim != 1:
        raise InputError(f"{wrong_shape}, but it has {values.ndim} dimensions.")
    if len(values) == 0:
        raise InputError(f"{argument} is empty. Give at least one subject, and check any filter on the data.")
    return values


def _is_number(value: Any) -> bool:
    return isinstance(value, Real | Decimal | np.bool_) and not isinstance(value, np.timedelta64)


def _shown(value: Any) -> str:
    if isinstance(value, float | np.floating):
        return f"{value:.10g}"
    return repr(str(value)[:40]) if isinstance(value, str) else str(value)
