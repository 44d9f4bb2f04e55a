"""The log of looks that the models of choice share, and the names of their connections."""

import numpy as np
import pandas as pd
import pytest

import nengo_gaze
from nengo_gaze.behaviour import looks
from nengo_gaze.steps.layout import View, of_channels


def test_a_full_log_keeps_the_first_looks_and_the_sums_go_on():
    channels = looks.record(3, most=2)
    numbers = np.zeros(channels.size)
    for step, item in enumerate([0, 2, 2, 0, 2, 1, 3, 3]):
        looks.add(View(of_channels(channels))(numbers), item, 10 * step, 10)
    made = looks.read(numbers[None], 3)
    assert (made.count[0], made.dwell_ms[0].tolist()) == (3, [10, 30, 20])
    assert (made.last.item[0], made.last.onset_ms[0], made.last.length_ms[0]) == (3, 60, 20)
    rows = looks.table(made.log, numbered=True).to_numpy().tolist()
    assert rows == [[0, 1, 2, 10, 30], [0, 2, 1, 50, 10]]


def test_the_looks_of_addm_at_a_pair_have_no_limit():
    row = {"left_value": [0], "right_value": 0, "left_imposed_ms": 2, "right_imposed_ms": 3}
    result = nengo_gaze.simulate("addm", pd.DataFrame(row), backend="equations")
    assert len(result.fixations) == result.trials["n_fixations"][0] > looks.MOST_LOGGED


@pytest.mark.parametrize(
    ("name", "arguments"),
    [
        ("Agent", ()),
        ("SceneAgent", (3,)),
        ("AttentionalDDM", ()),
        ("ManyChoice", (3,)),
        ("ClosedLoop", ()),
    ],
)
def test_every_connection_has_a_name(name, arguments):
    assert all(each.label for each in getattr(nengo_gaze, name)(*arguments).all_connections)
