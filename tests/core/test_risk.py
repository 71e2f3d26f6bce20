import numpy as np
import pytest
from hypothesis import given

import survlib as sl
from tests.support import follow_up


@pytest.mark.filterwarnings("ignore::survlib.SurvivalWarning")
@given(follow_up(delayed=True))
def test_counts_follow_the_definition(sample):
    time, event, entry = sample["time"], sample["event"], sample.get("entry", -1)
    table = sl.risk_table(**sample)
    assert table["time"].tolist() == sorted(set(time))
    for row in table.itertuples():
        assert row.at_risk == np.sum((entry < row.time) & (row.time <= time))
        assert row.events == np.sum((time == row.time) & (event == 1))
        assert row.censored == np.sum((time == row.time) & (event == 0))
    grid = np.arange(0, 21, 0.5)
    expected = [np.sum((entry < t) & (t <= time)) for t in grid]
    assert sl.kaplan_meier(**sample).at_risk(grid).tolist() == expected


def test_ties_are_relative_to_the_size_of_the_times():
    assert len(sl.risk_table([1e-12, 2e-12], [1, 1])) == 2
    assert len(sl.risk_table([1e12, 1e12 + 1], [1, 1])) == 1
    assert len(sl.risk_table([1e12, 1e12 + 1], [1, 1], weights=[1, 1])) == 1


def test_minus_zero_is_zero():
    assert sl.risk_table([1.0, -0.0, 0.0], [1, 1, 0])["at_risk"].tolist() == [3, 1]


def test_entry_nearly_tied_with_an_event_is_not_at_risk_for_it():
    assert sl.risk_table([0.1 + 0.2, 1], [1, 1], entry=[0, 0.3])["at_risk"].tolist() == [1, 1]


def test_ties_are_found_across_the_blocks_of_a_large_sample():
    rng = np.random.default_rng(0)
    time, event = rng.integers(1, 40_000, 100_000), rng.integers(2, size=100_000)
    table = sl.risk_table(time * (1 + 1e-13 * rng.random(len(time))), event)
    assert (table["events"] + table["censored"]).tolist() == np.unique(time, return_counts=True)[1].tolist()
    assert table["events"].tolist() == np.bincount(time, event)[np.unique(time)].tolist()
