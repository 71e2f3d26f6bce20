"""How a table of covariates becomes columns of numbers, the same way for the data and for a prediction."""

import re
import warnings
from collections.abc import Mapping
from dataclasses import dataclass
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from survlib.core.arrays import Floats
from survlib.core.columns import Column
from survlib.core.errors import InputError

#: For each variable, its categories with the reference first, or None if it is a number.
Levels = Mapping[str, tuple[Any, ...] | None]
#: For each term, the names of its columns.
Terms = Mapping[str, tuple[str, ...]]


def find_levels(column: Column) -> tuple[Any, ...] | None:
    """The categories that occur in a column of text or a categorical; None for numbers."""
    if column.values.dtype.kind in "mM":
        raise InputError(f"{column.title} holds dates or durations. Give plain numbers, such as years since 2000.")
    column.require_complete()
    if column.categories is None and (
        column.values.dtype.kind != "O" or any(isinstance(value, Real | np.bool_) for value in column.values)
    ):
        return None
    codes, labels = column.levels()
    used = np.unique(codes)
    if len(used) == 1:
        raise InputError(f"{column.title} is constant: {labels[used[0]]!r} in every row. Remove it from the model.")
    if len(used) > max(50, len(codes) / 2):
        raise InputError(
            f"{column.title} has {len(used):,} different labels, and each would get a coefficient. "
            "If they are numbers stored as text, convert them with pd.to_numeric; if they are names, leave them out."
        )
    return tuple(labels[code] for code in used)


def read_variable(column: Column, levels: tuple[Any, ...] | None) -> Any:
    """Finite numbers, or a categorical with these levels."""
    if levels is None:
        return column.numbers("Make the whole column numbers, or the whole column labels.")
    column.require_complete()
    codes = pd.Index(levels, dtype=object).get_indexer(pd.Index(column.values, dtype=object))
    if (codes < 0).any():
        column.refuse(codes < 0, "has a category the model never saw", f"Choose from {', '.join(map(repr, levels))}.")
    return pd.Categorical.from_codes(codes, levels)


@dataclass(frozen=True, eq=False)
class Additive:
    """Each number as it is, and an indicator for each category but the first."""

    levels: Levels

    @property
    def terms(self) -> Terms:
        return {
            name: (name,) if levels is None else tuple(f"{name}[T.{level}]" for level in levels[1:])
            for name, levels in self.levels.items()
        }

    def encode(self, variables: Mapping[str, Any], rows: int) -> Floats:
        columns = []
        for name, levels in self.levels.items():
            values = variables[name]
            columns += [values] if levels is None else [values.codes == code for code in range(1, len(levels))]
        return np.array(columns, dtype=float).reshape(len(columns), rows).T


@dataclass(frozen=True, eq=False)
class Formula:
    """A formula, with whatever its transforms learned from the data: categories, centres, knots."""

    text: str
    spec: Any

    @classmethod
    def learn(cls, text: str, variables: Mapping[str, Any], rows: int) -> tuple["Formula", Floats]:
        matrix = _evaluate(text, parse_formula(text), variables, rows)
        return cls(text, matrix.model_spec), np.asarray(matrix, dtype=float)[:, 1:]

    @property
    def terms(self) -> Terms:
        # Numbers reach a formula as floats, so that powers cannot overflow, but C(stage) should not read "[T.2.0]".
        names = [re.sub(r"(\[(?:T\.)?-?\d+)\.0\]", r"\1]", name) for name in self.spec.column_names]
        return {str(term): tuple(names[i] for i in at) for term, at in list(self.spec.term_indices.items())[1:]}

    def encode(self, variables: Mapping[str, Any], rows: int) -> Floats:
        return np.asarray(_evaluate(self.text, self.spec, variables, rows), dtype=float)[:, 1:]


def parse_formula(text: str) -> Any:
    import formulaic

    try:
        formula = formulaic.Formula(text)
    except Exception as error:
        raise InputError(
            f"The formula {text!r} cannot be read: {_first_line(error)} Write it like 'age + sex + age:sex', "
            "with `backticks` round a name that holds spaces."
        ) from None
    if "~" in text or not isinstance(formula, formulaic.SimpleFormula):
        raise InputError(f"The formula {text!r} must list covariates only, like 'age + sex', with no ~ or |.")
    if not len(formula) or str(formula[0]) != "1":
        raise InputError(f"The formula {text!r} removes the intercept, which the baseline hazard needs. Leave it in.")
    return formula


def formula_variables(text: str) -> list[str]:
    """The names that a formula looks up, whether in the data or among the transforms such as ``log``."""
    import ast

    from formulaic.utils.code import sanitize_variable_names

    names = []
    for factor in (factor for term in parse_formula(text) for factor in term.factors):
        if factor.eval_method.value == "lookup":
            names.append(factor.expr)
        elif factor.eval_method.value == "python":
            quoted: dict[str, str] = {}
            code = ast.parse(sanitize_variable_names(factor.expr, {}, quoted).strip())
            names += [quoted.get(node.id, node.id) for node in ast.walk(code) if isinstance(node, ast.Name)]
    return list(dict.fromkeys(names))


def _evaluate(text: str, formula: Any, variables: Mapping[str, Any], rows: int) -> Any:
    from formulaic.errors import DataMismatchWarning

    table = pd.DataFrame(dict(variables), index=pd.RangeIndex(rows))
    # The logarithm of 0 and its like are refused afterwards, by row.
    with np.errstate(all="ignore"), warnings.catch_warnings():
        warnings.simplefilter("ignore")
        warnings.simplefilter("error", DataMismatchWarning)
        try:
            return formula.get_model_matrix(table, context={}, na_action="ignore")
        except DataMismatchWarning:
            raise InputError(
                f"A C() in {text!r} meets a category the model never saw. Use those in the data."
            ) from None
        except Exception as error:  # A formula holds the caller's own Python, which can fail in any way.
            raise InputError(f"The formula {text!r} cannot be computed: {_first_line(error)}") from None


def _first_line(error: Exception) -> str:
    return str(error).partition("\n")[0].rstrip(".") + "."
