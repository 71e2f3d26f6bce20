import matplotlib as mpl
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest

import survlib as sl
from survlib.plot import COLORS


def rows_under(ax):
    """The numbers at risk, as (colour, texts) from the top row down."""
    rows = {}
    for text in ax.texts:
        rows.setdefault(-text.xyann[1], (text.get_color(), []))[1].append(text.get_text())
    return [row for _, row in sorted(rows.items())][1:]


def test_steps_marks_and_numbers_at_risk():
    ax = sl.kaplan_meier([0, 2, 2, 5], [1, 1, 0, 1]).plot(ticks=[0, 2, 4, 6])
    steps, marks = ax.lines
    np.testing.assert_allclose(steps.get_xydata(), [[0, 1], [0, 0.75], [2, 0.5], [5, 0], [5, 0]])
    np.testing.assert_allclose(marks.get_xydata(), [[2, 0.5]])
    assert len(ax.collections) == 1
    assert rows_under(ax) == [(COLORS["blue"], ["4", "3", "1", "0"])]


def test_groups_keep_their_order_and_colours():
    data = pd.DataFrame({"t": [1, 2, 3, 4, 5], "e": 1, "g": ["high", "low", "low", "high", "low"]})
    data["g"] = pd.Categorical(data["g"], ["low", "high"])
    ax = sl.survival_curves("t", "e", "g", data=data).plot(ticks=[0])
    colors = [COLORS["blue"], COLORS["red"]]
    assert [text.get_text() for text in ax.get_legend().get_texts()] == ["low", "high"]
    assert [line.get_color() for line in ax.get_legend().get_lines()] == colors
    assert [(line.get_label(), line.get_color()) for line in ax.lines[:2]] == [
        ("low", colors[0]),
        ("high", colors[1]),
    ]
    assert rows_under(ax) == [(colors[0], ["low", "3"]), (colors[1], ["high", "2"])]
    alone = sl.survival_curves("t", "e", "g", data=data[data["g"] == "high"]).plot()
    assert alone.lines[0].get_color() == colors[1]


def test_a_second_curve_adds_its_row():
    ax = sl.kaplan_meier([1, 9], [1, 1]).plot(label="a")
    sl.kaplan_meier([1, 2, 3], [1, 1, 1]).plot(ax, label="b", color="red", ticks=[0, 5])
    assert [texts for _, texts in rows_under(ax)] == [["a", "2", "1"], ["b", "3", "0"]]
    assert ax.get_xlim()[1] > 9


def test_delayed_entry_starts_at_the_first_entry():
    ax = sl.kaplan_meier([62, 70], [1, 1], entry=[60, 60]).plot()
    assert ax.lines[0].get_xdata()[0] == 60
    assert rows_under(ax)[0][1][0] == "2"


def test_odd_labels_are_drawn_as_text_inside_the_figure():
    ax = sl.survival_curves([0, 0], [1, 0], [r"$\nosuch$", "_under"]).plot()
    ax.figure.canvas.draw()
    assert len(ax.get_legend().get_texts()) == 2
    assert all(ax.figure.bbox.contains(*text.get_window_extent().min) for text in ax.texts)


def test_plotting_leaves_global_state_alone():
    before = dict(mpl.rcParams)
    sl.kaplan_meier([1, 2], [1, 0]).plot()
    assert dict(mpl.rcParams) == before


@pytest.mark.parametrize("options", [{"interval": "wide"}, {"color": "plaid"}, {"ticks": []}, {"ax": 3}])
def test_bad_options_leave_no_figure(options):
    with pytest.raises(sl.InputError):
        sl.kaplan_meier([1, 2], [1, 0]).plot(**options)
    assert plt.get_fignums() == []
