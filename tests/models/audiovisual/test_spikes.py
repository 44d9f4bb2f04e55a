import nengo
import numpy as np
import pandas as pd
import pytest

import nengo_gaze
from nengo_gaze.models.audiovisual.channels import RESPONSE, SIGNALS
from nengo_gaze.models.audiovisual.paper import designs
from nengo_gaze.models.eye_head.equations import POSE

CLOSE = designs.pairs(5, 0, "oblique")
FAR = designs.pairs(25, 0, "oblique")
FAR_LOUD = designs.pairs(25, 0, "oblique", auditory_reliability=0.9)
TRIALS = pd.concat([CLOSE, FAR, FAR_LOUD], ignore_index=True)


@pytest.fixture(scope="module")
def intact():
    return nengo_gaze.simulate("audiovisual", TRIALS, record="all")


def test_close_pairs_fuse_and_the_more_reliable_wins_a_split(intact):
    trials = intact.trials
    assert list(trials["common_cause"]) == [True, False, False]
    assert list(trials["winner"]) == ["audiovisual", "visual", "auditory"]
    ideal = nengo_gaze.simulate("audiovisual", TRIALS, backend="equations").trials
    for axis in ("azimuth", "elevation"):
        np.testing.assert_allclose(trials[f"gaze_{axis}_deg"], ideal[f"goal_{axis}_deg"], atol=1.4)


@pytest.mark.parametrize("unit", SIGNALS)
def test_each_unit_follows_its_equation(intact, unit):
    """Spikes lag, so compare means over a window in which both are steady."""
    recording = intact.recording

    def steady(trace):
        if unit == "DIST":  # it is zero once the stimuli have ended
            return trace[(recording.time_ms > 400) & (recording.time_ms < 480)]
        return trace[~np.isnan(trace[:, 0])][-40:]

    spiking, ideal = (
        np.array([steady(trace).mean(axis=0) for trace in group[unit]])
        for group in (recording.values, recording.equations)
    )
    allowed = [1.5 if "deg" in label else 0.15 for label in SIGNALS[unit]]
    assert np.all(np.abs(spiking - ideal) < allowed)
    assert np.any(np.abs(ideal) > allowed)


@pytest.mark.parametrize(
    ("unit", "table", "changed"),
    [
        ("M_V", FAR, {"winner": "auditory"}),
        ("M_A", FAR_LOUD, {"winner": "visual"}),
        ("DIST", FAR, {"common_cause": True}),
        ("DISP", FAR, {"common_cause": True}),
        ("SIM", CLOSE, {"common_cause": False}),
        ("PL_V", FAR, {"winner": "auditory"}),
        ("PL_A", FAR_LOUD, {"winner": "visual"}),
        ("PL_AV", CLOSE, {"common_cause": False}),
        ("DV", CLOSE, {"common_cause": False}),
        ("EX_V", FAR, None),
        ("EX_A", FAR_LOUD, None),
        *[(unit, CLOSE, None) for unit in ("DR", "BG", "CI", "CA", "EX_AV", "WIN", "GO")],
        ("GOAL", CLOSE, {"gaze_azimuth_deg": 0, "gaze_elevation_deg": 0}),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_silencing_a_unit_changes_behaviour(unit, table, changed):
    """The same trials without a lesion are checked above. None stands for no response."""
    options = {"lesion": {unit: 1}, "params": {"response_window": 1.2}}
    trial = nengo_gaze.simulate("audiovisual", table, **options).trials.iloc[0]
    if changed is None:
        assert pd.isna(trial["rt_ms"])
    else:
        assert {name: trial[name] for name in changed} == changed


def run_alone(seconds, **inputs):
    with nengo.Network(seed=0) as network:
        gaze = nengo_gaze.AudioVisual()
        for name, signal in inputs.items():
            nengo.Connection(nengo.Node(signal), getattr(gaze, name), synapse=None)
        output = nengo.Probe(gaze.output)
    with nengo.Simulator(network, progress_bar=False) as simulator:
        simulator.run(seconds)
    return simulator.data[output]


def test_an_empty_trial_fires_no_go():
    response = RESPONSE.split(run_alone(3.0))
    assert response.go.max() < 0.5
    assert not POSE.split(response.pose).shifts.any()


def test_after_clear_a_trial_is_like_a_first():
    """A split pair, which fills DISP and CA, stands between two identical close pairs."""

    def stimulus(reliability, places):
        def signal(t):
            on = 0.1 < t % 1 <= 0.4
            return on * np.array([1, reliability, *places[min(int(t), 2)]])

        return signal

    output = run_alone(
        3.0,
        visual=stimulus(0.4, [(10, 5), (-30, 0), (10, 5)]),
        auditory=stimulus(0.4, [(14, 5), (30, -20), (14, 5)]),
        clear=lambda t: float(t % 1 > 0.9),
    )
    response = RESPONSE.split(output.reshape(3, 1000, -1))
    go_ms = (response.go > 0.5).argmax(axis=1)
    assert go_ms[2] == pytest.approx(go_ms[0], abs=15)
    assert list(response.selected[:, 850].argmax(axis=1)) == [2, 0, 2]
    gaze = POSE.split(response.pose).gaze[:, 890]
    np.testing.assert_allclose(gaze, [(12, 5), (-30, 0), (12, 5)], atol=1.5)
