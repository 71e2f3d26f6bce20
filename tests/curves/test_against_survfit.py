import numpy as np
import pytest
from numpy.testing import assert_allclose

import survlib as sl
from tests.support import floats, reference

CURVES = reference("survfit")["curves"]
METHODS = ["linear", "log", "log-log", "arcsine"]


@pytest.fixture(params=CURVES)
def pair(request):
    r = CURVES[request.param]
    data = sl.datasets.load(r["dataset"])
    data = data.query(r["filter"]) if r["filter"] else data
    weights = r["weights"] if max(r["weights"]) > 1 else None
    return sl.kaplan_meier(r["time"], r["event"], data=data, entry=r["entry"] or None, weights=weights), r


def test_table(pair):
    km, r = pair
    assert list(km.table()) == list(r["table"])
    for column, expected in r["table"].items():
        assert_allclose(km.table()[column], floats(expected), rtol=0, atol=1e-9, err_msg=column)


@pytest.mark.parametrize("method", METHODS)
def test_intervals(pair, method):
    km, r = pair
    # Before the first event R leaves some limits undefined, where ours are 1.
    after_an_event = km.heights < 1
    for ours, side in zip(km.interval(km.risk.time, method, r["level"]), ["lower", "upper"], strict=True):
        expected = floats(r["intervals"][method][side])
        assert_allclose(ours[after_an_event], expected[after_an_event], rtol=0, atol=1e-9)
        assert (ours[~after_an_event] == 1).all()


@pytest.mark.parametrize("method", METHODS)
def test_quantiles(pair, method):
    km, r = pair
    expected = {name: floats(values) for name, values in r["quantiles"][method].items()}
    r_lower = floats(r["intervals"][method]["lower"])
    for i, p in enumerate([0.25, 0.5, 0.75]):
        ours = km.quantile(p, method, r["level"])
        assert_allclose([ours.value, ours.upper], [expected["quantile"][i], expected["upper"][i]])
        # Delayed entry can make the lower limit of the curve rise. R's quantile() assumes that it only falls, so
        # there the first time not rejected is read from R's limits directly.
        first_not_rejected = floats(r["table"]["time"])[r_lower <= 1 - p][:1]
        assert_allclose(ours.lower, first_not_rejected[0] if r["entry"] else expected["lower"][i])


def test_restricted_mean(pair):
    km, r = pair
    mean = km.restricted_mean(r["tau"])
    np.testing.assert_allclose([mean.value, mean.se], [r["mean"], r["mean_se"]], rtol=1e-9)
