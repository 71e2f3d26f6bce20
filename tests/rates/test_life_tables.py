"""Current and cohort life tables."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from pandas.testing import assert_frame_equal

import survlib as sl

US = sl.datasets.load("us_males_2000")
ROWS = st.lists(st.tuples(st.integers(1, 10), st.integers(0, 60), st.integers(0, 2000)), min_size=1, max_size=8)


def test_three_intervals_by_hand():
    table = sl.life_table([0, 1, 11], [100, 50, 20], [910, 2250, 100], radix=1000)
    assert_allclose([table.alive, table.person_time], [[1000, 900, 720], [910, 8100, 3600]])
    assert_allclose(table.expectation([0, 1, 11]), [12.61, 13, 5])
    assert table.survival(11) == pytest.approx(0.72)


def test_abridging_is_pooling():
    pooled = US.groupby(US["age"] // 10 * 10)[["deaths", "population"]].sum().reset_index()
    abridged = sl.life_table("age", "deaths", "population", data=US, abridge=range(0, 91, 10))
    assert_frame_equal(abridged.table(), sl.life_table("age", "deaths", "population", data=pooled).table())


def test_cohort_by_hand():
    table = sl.cohort_life_table([0, 2, 6, 7], [10, 5, 0, 0])
    assert_allclose(table.expectation([0, 2]), [2.5, 2])
    assert_frame_equal(table.table(), sl.cohort_life_table([2, 0], [5, 10], end=6).table())


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: sl.life_table([0, 5, 0], [1, 1, 1], [99, 99, 99]), sl.InputError, "repeats an age: row 2"),
        (lambda: sl.life_table([0, 5], [1, 1], [99, 0]), sl.InputError, "is 0: row 1"),
        (lambda: sl.life_table([0, 5], [1, 0], [99, 99]), sl.FitError, "no deaths from age 5"),
        (lambda: sl.life_table([0, 5], [99, 99], [1, 1]), sl.FitError, "nobody alive at age 5"),
        (lambda: sl.life_table([0, 5], [1, 1], [99, 99], abridge=[5]), sl.InputError, "first age"),
        (lambda: sl.life_table([0, 5], [1, 1], [99, 99], abridge=[0, 3]), sl.InputError, "not in the table"),
        (lambda: sl.life_table([0, 5], [1, 1], [99, 99], fraction_lived=[0.5, 0.5]), sl.InputError, "1 of them"),
        (lambda: sl.cohort_life_table([0, 5], [9, 4]), sl.InputError, "Give end="),
        (lambda: sl.cohort_life_table([0, 5], [9, 4], end=5), sl.InputError, "must rise"),
        (lambda: sl.cohort_life_table([5, 0], [9, 4], end=9), sl.InputError, "rises with age: row 0"),
    ],
)
def test_refusals_say_why(call, error, message):
    with pytest.raises(error, match=message):
        call()


@given(ROWS, st.floats(0, 1), st.sampled_from([1e-9, 1, 12]), st.randoms())
def test_the_table_gives_back_its_rates_whatever_the_row_order_and_unit(rows, fraction, unit, random):
    widths, deaths, population = np.array(rows, dtype=float).T
    ages, order = np.cumsum(widths) - widths[0], random.sample(range(len(rows)), len(rows))
    try:
        table = sl.life_table(ages[order] * unit, deaths[order], population[order] * unit, fraction_lived=fraction)
    except (sl.InputError, sl.FitError):
        assert not population.all() or deaths[-1] == 0 or (fraction * widths.max() * deaths >= 0.99 * population).any()
        return
    assert_allclose(table.table()["rate"] * unit, deaths / population, atol=1e-9)
    assert (np.diff(table.alive) <= 0).all() and (table.expectation(ages * unit) > 0).all()


@given(st.lists(st.integers(0, 9), min_size=1, max_size=30))
def test_a_cohorts_expectation_is_its_mean_lifetime(completed_years):
    lives, ages = np.array(completed_years) + 0.5, np.arange(11)
    table = sl.cohort_life_table(ages, (lives > ages[:, None]).sum(axis=1))
    assert table.expectation() == pytest.approx(lives.mean())


@pytest.mark.parametrize(("show", "first"), [("survival", 1), ("hazard", 15612 / 1949017), ("expectation", 74.209)])
def test_plots(show, first):
    ax = sl.life_table("age", "deaths", "population", data=US).plot(show=show)
    assert ax.lines[0].get_ydata()[0] == pytest.approx(first, rel=1e-4)
    assert (ax.get_yscale() == "log") == (show == "hazard")
