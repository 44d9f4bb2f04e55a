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


@pytest.mark.parametrize("backend", ["equations", "fast"])
def test_a_lapse_leaves_gaze_at_or_between_the_stimuli(backend, untuned_seed):
    table = pd.DataFrame(
        {
            "visual_azimuth_deg": [20, 20, -40, 30, None, 30],
            "auditory_azimuth_deg": [23, 40, 40, None, -25, 15],
            "auditory_onset_ms": [200, 200, 200, 200, 200, 800],
            "auditory_reliability": [0.4, 0.8, 0.4, 0.4, 0.4, 0.4],
        }
    )
    options = {"backend": backend, "network_seed": untuned_seed, "params": {"lapse_rate": 1}}
    trials = simulate("audiovisual", table, repeats=8, **options).trials
    places = trials[["visual_azimuth_deg", "auditory_azimuth_deg"]].astype(float)
    slack = 2 if backend == "fast" else 1e-3
    low, high = places.min(axis=1) - slack, places.max(axis=1) + slack
    assert trials["gaze_azimuth_deg"].astype(float).between(low, high).all()
    verdicts = trials.groupby("auditory_azimuth_deg")["common_cause"].nunique()
    assert list(verdicts[[23, 40]]) == [2, 2]
    assert not (trials["winner"][places.isna().any(axis=1)] == "audiovisual").any()


def test_the_non_decision_time_adds_to_the_reaction_time():
    delayed = run(pairs(3), 200, non_decision_time=0.1, non_decision_spread=0.05)["rt_ms"]
    added = delayed - run(pairs(3))["rt_ms"][0]
    assert added.min() == pytest.approx(100, abs=3)
    assert added.mean() == pytest.approx(150, abs=10)


def test_the_non_decision_time_delays_the_signal_and_the_eye():
    def first_steps(delay):
        options = {"record": ["M_V", "BODY"], "params": {"non_decision_time": delay}}
        recording = simulate("audiovisual", pairs(3), backend="equations", **options).recording
        return np.array([(recording[unit][0, :, 0] > 0).argmax() for unit in ("M_V", "BODY")])

    assert list(first_steps(3) - first_steps(0)) == [3000, 3000]
