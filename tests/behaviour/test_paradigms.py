"""The stock tasks' measures, on made-up trials whose answers are known."""

import numpy as np
import pandas as pd
import pytest

from nengo_gaze import Light, Task, tasks
from nengo_gaze.behaviour.paradigms import PARADIGMS, analysis
from nengo_gaze.behaviour.paradigms.stopping import ssrt
from nengo_gaze.tasks.stock import STOCK

NONE = np.nan
ROLES = {"right_role": "look", "up_role": "ignore", "left_role": ["ignore", None, None]}
CASES = {
    "prosaccade": (
        {"target_azimuth_deg": [10, -20, 10]},
        [(100, 9), (200, -18), (NONE, NONE)],
        {"Median gain": 0.9, "Express saccades, under 120 ms (%)": 50},
    ),
    "antisaccade": (
        {"target_azimuth_deg": [10, -10, -10, 10]},
        [(300, -9), (320, 9), (150, -10), (NONE, NONE)],
        {"Errors, toward the light (%)": 100 / 3, "Median time of antisaccades (ms)": 310},
    ),
    "distractor": (
        {"target_azimuth_deg": 10, "distractor_azimuth_deg": [NONE, -10, -10, 14]},
        [(200, 10), (230, 10), (150, -10), (195, 11)],
        {
            "Delay by a remote one (ms)": 30,
            "Saccades to a remote one (%)": 50,
            "Pull of a near one (% of the way to it)": 25,
        },
    ),
    "stop-signal": (
        {"target_azimuth_deg": 10, "ssd_ms": [NONE, NONE, 100, 100]},
        [(200, 10), (260, 10), (190, 10), (NONE, NONE)],
        {"Failed stops (%)": 50, "Stop-signal reaction time, SSRT (ms)": 130},
    ),
    "double-step": (
        {"target_azimuth_deg": 10, "second_azimuth_deg": 20, "step_ms": [150, 100, 50, 20]},
        [(200, 10), (200, 14), (200, 19), (220, 20)],
        {"Between the two (%)": 25, "Time from the step at which that changes (ms)": 125},
    ),
    "search": (
        ROLES | {"down_role": None},
        [(230, 9), (200, 10), (150, 0.5 + 9j)],
        {"First saccades to the target (%)": 200 / 3, "Time that each light adds (ms)": 30},
    ),
}


def trials_of(name):
    given, responses, _ = CASES[name]
    times, landings = np.array(responses, complex).T
    answers = {"saccade_azimuth_deg": landings.real, "saccade_elevation_deg": landings.imag}
    return pd.DataFrame({**given, **answers, "rt_ms": times.real, "repeat": 0})


def test_every_stock_task_with_lights_has_its_measures():
    assert PARADIGMS.keys() == STOCK.keys() - {"free-viewing"} == CASES.keys()


@pytest.mark.parametrize("name", CASES)
def test_the_measures_are_right_and_are_drawn(name):
    trials = trials_of(name)
    observed = trials.filter(regex="rt_ms|saccade").add_prefix("observed_")
    found = analysis(STOCK[name], trials.join(observed), pd.DataFrame())
    summary, expected = found.summary().set_index("measure"), CASES[name][2]
    assert summary["model"][list(expected)].to_dict() == pytest.approx(expected)
    assert summary["observed"].equals(summary["model"])
    assert all(ax.has_data() for ax in found.plot().axes)


@pytest.mark.parametrize("name", CASES)
def test_trials_with_no_saccade_have_no_times(name):
    trials = trials_of(name).assign(rt_ms=NONE, saccade_azimuth_deg=NONE)
    found = analysis(STOCK[name], trials, pd.DataFrame())
    assert not found.summary()["measure"].str.contains("(ms)", regex=False).any()
    found.plot()


def test_the_ssrt_of_a_race_is_its_stop_process():
    rng = np.random.default_rng(0)
    go, delays = pd.Series(rng.gamma(9, 30, 20_000)), pd.Series([NONE, 60, 140, 220] * 5000)
    assert ssrt(go.mask(go > delays + 115), delays) == pytest.approx(115, abs=4)


def test_an_edited_copy_keeps_its_measures_and_another_task_has_none():
    longer = Task(*tasks.prosaccade.parts, end_ms=2000)
    other = Task(Light("spot", "look", "target_azimuth_deg"))
    assert analysis(longer, trials_of("prosaccade"), pd.DataFrame())
    assert analysis(other, trials_of("prosaccade"), pd.DataFrame()) is None
