import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import survlib as sl
from survlib.simulation.anova import analysis_of_variance
from tests.support import floats, reference

R = reference("anova")
RUNS = pd.DataFrame(R["runs"])


def test_against_r():
    table = analysis_of_variance("y", ["a", "b", "c"], data=RUNS.sample(frac=1, random_state=1))
    assert table.index.tolist() == ["a", "b", "c", "a × b", "a × c", "b × c", "Residual"]
    for ours, theirs in {"df": "df", "sum_of_squares": "squares", "F": "f", "p_value": "p"}.items():
        np.testing.assert_allclose(table[ours], floats(R[theirs]), rtol=1e-7)


@given(st.lists(st.integers(-3, 3), min_size=12, max_size=12))
def test_the_shares_add_to_one(values):
    runs = RUNS.query("c == 1").assign(y=values)
    if (runs.groupby(["a", "b"])["y"].nunique() == 1).all():
        with pytest.raises(sl.FitError, match="exactly"):
            analysis_of_variance("y", ["a", "b"], data=runs)
    else:
        table = analysis_of_variance("y", ["a", "b"], data=runs)
        assert table["share"].sum() == pytest.approx(1) and table["p_value"].iloc[:-1].between(0, 1).all()


@pytest.mark.parametrize(
    ("runs", "factors", "message"),
    [
        (RUNS.iloc[1:], ["a", "b"], "equally often"),
        (RUNS, ["a", "a"], "equally often"),
        (RUNS.query("a == 1"), ["a", "b"], "'a' takes only one value"),
        (RUNS, ["a", "d"], "does not have"),
        (RUNS, [1], "column names"),
        (RUNS.assign(y=np.nan), ["a"], "is missing"),
    ],
)
def test_bad_input(runs, factors, message):
    with pytest.raises(sl.InputError, match=message):
        analysis_of_variance("y", factors, data=runs)
