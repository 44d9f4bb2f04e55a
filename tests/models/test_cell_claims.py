"""The experiments with electrodes, and the looks that a run reports."""

import pandas as pd
import pytest

import nengo_gaze
from nengo_gaze.behaviour import looks
from nengo_gaze.models import _BUILT_IN, find_model

QUICK_TO_BUILD = [name for name in _BUILT_IN if name != "colliculus"]
"""The experiments of the colliculus need a dozen large networks, so its own tests run a few."""


@pytest.mark.slow
@pytest.mark.parametrize("name", [m for m in QUICK_TO_BUILD if find_model(m).cell_experiments])
def test_each_holds_or_misses_within_its_range(name, failed_claims, untuned_seed):
    assert failed_claims(name, find_model(name).cell_experiments, network_seed=untuned_seed) == []


@pytest.mark.parametrize("name", ["addm", "closed-loop", "agent"])
def test_the_looks_add_up_to_their_trial(name):
    table = pd.DataFrame({"left_value": [5, 6], "right_value": 5})
    result = nengo_gaze.simulate(name, table, repeats=4, backend="equations")
    trials, by_trial = result.trials, result.fixations.groupby("trial")
    counts = trials["n_fixations"] if "n_fixations" in trials else trials["n_shifts"] + 1
    assert counts.max() > 1
    assert by_trial.size().tolist() == counts.tolist()
    assert by_trial["fixated"].first().tolist() == trials["first_fixation"].tolist()
    assert by_trial["fixated"].last().tolist() == trials["last_fixation"].tolist()
    left = result.fixations["fixation_ms"].where(result.fixations["fixated"] == "left", 0)
    assert (
        left.groupby(result.fixations["trial"]).sum().tolist() == trials["left_dwell_ms"].tolist()
    )
    ends = result.fixations["onset_ms"] + result.fixations["fixation_ms"]
    assert (by_trial["onset_ms"].shift(-1) >= ends).sum() == len(ends) - len(trials)


def test_a_trial_with_very_many_looks_keeps_its_first():
    table = pd.DataFrame({"left_value": [5], "right_value": 5, "duration_ms": 60_000})
    restless = {"gaze_noise": 2, "gaze_noise_time": 0.05}
    result = nengo_gaze.simulate("closed-loop", table, params=restless, backend="equations")
    assert result.trials["n_shifts"][0] > len(result.fixations) == looks.MOST_LOGGED
    assert result.fixations["fixation_ms"].max() < 5000


@pytest.mark.parametrize(
    ("name", "row", "zero_ms"),
    [
        ("action-fields", {"target_1_azimuth_deg": [20], "cue_onset_ms": 300}, 300),
        ("audiovisual", {"auditory_azimuth_deg": [20], "auditory_onset_ms": 300}, 300),
    ],
)
def test_a_response_is_placed_on_the_recording_s_clock(name, row, zero_ms):
    result = nengo_gaze.simulate(name, pd.DataFrame(row), backend="equations")
    assert result.response_times()[0] == result.trials["rt_ms"][0] + zero_ms
