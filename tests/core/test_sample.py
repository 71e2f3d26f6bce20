"""Bad input is refused in the same words by everything that takes times and events."""

import numpy as np
import pandas as pd
import pytest

import survlib as sl


def one_group(time, event, **options):
    return sl.survival_curves(time, event, np.zeros(len(options.get("data", time))), **options)


TAKES_ENTRY = [sl.kaplan_meier, sl.risk_table, one_group]
ESTIMATORS = [*TAKES_ENTRY, sl.redistribute_to_right, sl.self_consistent]


@pytest.mark.parametrize("estimator", ESTIMATORS)
@pytest.mark.parametrize(
    ("time", "event", "message"),
    [
        ([1, 2, 3, 4], [2, 1, 2, 1], r"event == 2"),
        ([3, 5, 8], [3, 5, 8], r"event must be 1 .* row 0 \(3\), row 1 \(5\), row 2 \(8\)"),
        ([4, -2, 6], [1, 1, 1], r"time is negative: row 1 \(-2\)"),
        ([4, np.nan, 6], [1, 1, 1], r"time is missing: row 1"),
        ([4, None, 6], [1, 1, 1], r"time is missing: row 1"),
        (pd.array([4, None, 6], dtype="Int64"), [1, 1, 1], r"time is missing: row 1"),
        (np.ma.array([4, 5, 6], mask=[0, 1, 0]), [1, 1, 1], r"time is missing: row 1"),
        ([4, np.inf, 6], [1, 1, 1], r"time is infinite: row 1"),
        ([4, "12+", 6], [1, 1, 1], r"time is not a number: row 1 \('12\+'\)\."),
        ([4, 5j], [1, 1], r"time is not a number"),
        ([4, 1e300], [1, 1], r"too large"),
        ([4, 5], [1, None], r"event is missing: row 1"),
        ([4, 5], ["dead", "alive"], r"event is not a number.*== 'dead'"),
        ([True, False], [4, 5], r"time comes first"),
        (pd.to_timedelta([1, 2], unit="D"), [1, 1], r"dates or durations"),
        ([1, 2, 3], [1, 1], r"3 values but event has 2"),
        ([], [], r"time is empty"),
        ([[1, 2], [3, 4]], [1, 1], r"2 dimensions"),
        ([[1, 2], [3]], [1, 1], r"nested"),
        ([1, 2], None, r"event is None"),
        (
            pd.Series([1, 2, 3], list("abc")),
            pd.Series([1, 0, 1], list("cba")),
            r"indexes of time and event differ",
        ),
        (
            pd.Series([1, -2], ["ann", "bo"], name="days"),
            [1, 1],
            r"time \(column 'days'\) is negative: row bo",
        ),
        (-np.arange(1, 9), np.ones(8), r"row 4 \(-5\) and 3 more"),
    ],
)
def test_bad_times_and_events(estimator, time, event, message):
    with pytest.raises(sl.InputError, match=message):
        estimator(time, event)


@pytest.mark.parametrize("estimator", TAKES_ENTRY)
@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"entry": [0, 3]}, r"entry is not earlier than time: row 1 \(3\)"),
        ({"entry": [0, 3 - 1e-14]}, r"entry is not earlier than time: row 1"),
        ({"entry": [-1, 0]}, r"entry is negative: row 0"),
        ({"weights": [1, 0.5]}, r"weights is not a count: row 1"),
        ({"weights": [-1, 2]}, r"weights is not a count: row 0"),
        ({"weights": [0, 0]}, r"0 in every row"),
        ({"weights": [1e308, 1e308]}, r"more subjects than can be counted"),
    ],
)
def test_bad_entries_and_weights(estimator, options, message):
    with pytest.raises(sl.InputError, match=message):
        estimator([5, 3], [1, 1], **options)


def test_column_names():
    data = pd.DataFrame({"days": [1, 2], "status": [2, 1]})
    with pytest.raises(sl.InputError, match="Its columns are 'days', 'status'"):
        sl.kaplan_meier("day", "status", data=data)
    with pytest.raises(sl.InputError, match=r"data\['status'\] == 2"):
        sl.kaplan_meier("days", "status", data=data)
    with pytest.raises(sl.InputError, match="Pass it as data="):
        sl.kaplan_meier("days", "status")
    assert sl.kaplan_meier("days", data["status"] == 2, data=data).survival(1) == 0.5


@pytest.mark.parametrize(
    "wrap", [list, tuple, np.array, pd.Series, lambda x: pd.Series(x, index=list("cab"), dtype="Int64")]
)
def test_containers_agree(wrap):
    table = sl.kaplan_meier(wrap([3, 1, 2]), wrap([1, 1, 0])).table()
    np.testing.assert_allclose(table["survival"], [2 / 3, 2 / 3, 0])


def test_result_is_independent_of_the_input_array():
    time = np.array([3.0, 1.0, 2.0])
    km = sl.kaplan_meier(time, [1, 1, 1])
    assert time.tolist() == [3, 1, 2]
    time[:] = 9
    assert km.median().value == 2
    with pytest.raises(ValueError, match="read-only"):
        km.heights[0] = 0


def test_errors_are_value_errors():
    assert issubclass(sl.InputError, ValueError) and issubclass(sl.FitError, ValueError)
