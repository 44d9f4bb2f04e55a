"""The options that make the thesis's model more like people."""

import numpy as np
import pandas as pd
import pytest

from nengo_gaze import simulate


def pairs(*sounds):
    return pd.DataFrame({"visual_azimuth_deg": 0, "auditory_azimuth_deg": sounds})


def run(table, repeats=1, backend="equations", **params):
    return simulate("audiovisual", table, repeats=repeats, backend=backend, params=params).trials


@pytest.mark.parametrize("backend", ["equations", "fast"])
def test_pair_weight_puts_a_pair_before_the_light_and_the_sound(backend):
    table = pd.DataFrame(
        {"visual_azimuth_deg": [9, 9, None], "auditory_azimuth_deg": [12, None, 9]}
    )
    both, light, sound = run(table, backend=backend, pair_weight=1)["rt_ms"]
    assert both < light < sound
    assert run(table)["rt_ms"].diff()[1] < 0


def test_sensory_noise_scatters_the_goal():
    goals = run(pairs(np.nan), 200, visual_noise=3)["goal_azimuth_deg"]
    assert goals.std() == pytest.approx(3, rel=0.2)


def test_lapses_go_both_ways():
    trials = run(pairs(0, 30), 200, lapse_rate=0.4)
    shares = trials["common_cause"].astype(float).groupby(trials["auditory_azimuth_deg"]).mean()
    np.testing.assert_allclose(shares, [0.8, 0.2], atol=0.08)


def test_the_non_decision_time_adds_to_the_reaction_time():
    delayed = run(pairs(3), 200, non_decision_time=0.1, non_decision_spread=0.05)["rt_ms"]
    added = delayed - run(pairs(3))["rt_ms"][0]
    assert added.min() == pytest.approx(100, abs=3)
    assert added.mean() == pytest.approx(150, abs=10)
