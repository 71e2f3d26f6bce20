"""The stacked calculation gives what the ordinary estimators give, sample by sample."""

import itertools

import numpy as np
import pytest

import survlib as sl
from survlib.curves.effective_size import EFFECTIVE_SIZES
from survlib.curves.intervals import METHODS
from survlib.simulation.choices import read_methods
from survlib.simulation.follow_up import Population, Rounding
from survlib.simulation.stacks import RiskStack

ORDINARY = {"kaplan-meier": sl.kaplan_meier, "berliner-hill": sl.berliner_hill, "tie-adjusted": sl.tie_adjusted}
TIMES = np.array([0, 0.3, 0.5, 1, 1.2, 2, 3.5, 9])


@pytest.mark.parametrize("tail", [None, "gill"])
@pytest.mark.parametrize(
    ("n", "scheme", "rounding"),
    [
        (8, "exponential", None),
        (13, "labelling", Rounding(0.5, "up")),
        (7, "uniform", Rounding(1, "nearest")),
        (1, "exponential", None),
    ],
)
def test_every_method_agrees(n, scheme, rounding, tail):
    time, event = Population.of(sl.simulation.Weibull(), scheme, 0.4, rounding).draw(n, 12, np.random.default_rng(n))
    methods = read_methods(list(ORDINARY), EFFECTIVE_SIZES, METHODS, 0.9, tail)
    curves = {name: [f(*sample, tail=tail) for sample in zip(time, event, strict=True)] for name, f in ORDINARY.items()}
    answers = zip(methods.labels(), methods.apply(RiskStack.of(time, event), TIMES), strict=True)
    for ((name, size, interval, level), stacked), row in itertools.product(answers, range(len(time))):
        curve = curves[name][row]
        expected = curve.survival(TIMES), curve.se(TIMES), *curve.interval(TIMES, interval, level, effective_size=size)
        np.testing.assert_allclose([part[row] for part in stacked], expected, atol=1e-10)


def test_near_ties_are_one_time():
    stack = RiskStack.of(np.array([[0.1 + 0.2, 0.3, 1]]), np.array([[True, False, True]]))
    assert [stack.at_risk.tolist(), stack.events.tolist(), stack.censored.tolist()] == [
        [[3, 3, 1]],
        [[0, 1, 1]],
        [[0, 1, 0]],
    ]
