"""Every public function of `time, event` meets extreme samples with a printable result or one of our own errors."""

import inspect

import numpy as np
import pytest

import survlib as sl

pytestmark = [pytest.mark.filterwarnings("error"), pytest.mark.filterwarnings("ignore::survlib.SurvivalWarning")]

TIME = np.array([1.0, 2, 2, 3, 5, 8, 9, 12])
EVENT = np.array([1, 1, 0, 1, 1, 1, 1, 0])
SAMPLES = {
    "ordinary": (TIME, EVENT),
    "one row": ([3.0], [1]),
    "all tied": (np.full(8, 2.0), EVENT),
    "no events": (TIME, 0 * EVENT),
    "no censoring": (TIME, np.ones(8)),
    "time zero": (TIME - 1, EVENT),
    "all zero": (0 * TIME, EVENT),
    "tiny": (TIME * 1e-300, EVENT),
    "huge": (TIME * 1e98, EVENT),
    "wide": (np.logspace(-300, 100, 8), EVENT),
}
BAD_SAMPLES = {
    "status 1 and 2": ([1, 2, 3, 4], [2, 1, 2, 1]),
    "times as events": ([3, 5, 8], [3, 5, 8]),
    "negative": ([4, -2, 6], [1, 1, 0]),
    "missing": ([4, np.nan, 6], [1, 1, 0]),
    "infinite": ([4, np.inf, 6], [1, 1, 0]),
    "words": (["a", "b", "c"], [1, 1, 0]),
    "unequal lengths": ([1, 2, 3], [1, 0]),
    "empty": ([], []),
}
# Found by signature, so that a new function is tested as soon as it is exported.
FUNCTIONS = [
    name
    for name in sl.__all__
    if inspect.isfunction(getattr(sl, name))
    and list(inspect.signature(getattr(sl, name)).parameters)[:2] == ["time", "event"]
    and name != "plot_log_log"
]


def call(name, time, event, top=12.0):
    function = getattr(sl, name)
    group = np.arange(len(time)) % 2
    others = {"group": group, "covariates": group[:, None], "breaks": [0, top / 2, top * 2], "times": [top / 4]}
    wanted = inspect.signature(function).parameters
    return function(time, event, **{key: value for key, value in (others | {"rng": 0}).items() if key in wanted})


@pytest.mark.parametrize("sample", SAMPLES)
@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_result_or_our_own_error(name, sample):
    time, event = SAMPLES[sample]
    try:
        result = call(name, time, event, top=max(time) or 1.0)
    except (sl.InputError, sl.FitError):
        assert sample != "ordinary"
        return
    assert repr(result)
    if hasattr(result, "_repr_html_"):
        assert result._repr_html_()
    if isinstance(result, sl.SurvivalCurve):
        survival = result.survival(np.sort(time))
        assert np.all((survival >= 0) & (survival <= 1))
        assert np.all(np.diff(survival) <= 0)


@pytest.mark.parametrize("sample", BAD_SAMPLES)
@pytest.mark.parametrize("name", FUNCTIONS)
def test_bad_samples_are_refused(name, sample):
    with pytest.raises(sl.InputError):
        call(name, *BAD_SAMPLES[sample])
