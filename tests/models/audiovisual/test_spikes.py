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


@pytest.mark.parametrize("unit", [unit for unit in SIGNALS if unit != "BODY"])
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


def test_the_reaction_time_ends_as_the_eye_starts_to_move(intact):
    recording = intact.recording
    moved = np.abs(recording["BODY"][..., POSE["gaze"]]).max(axis=2) > 1e-6
    onsets = recording.time_ms[moved.argmax(axis=1)] - designs.ONSET_MS
    np.testing.assert_allclose(intact.trials["rt_ms"], onsets, atol=1)


def test_reaction_times_are_those_of_the_equations_after_a_steady_lag(untuned_seed):
    table = pd.concat([designs.FIGURES[figure] for figure in ("3.2", "3.3", "3.4", "3.5")])
    spikes, ideal = (
        nengo_gaze.simulate("audiovisual", table, backend=backend, network_seed=untuned_seed)
        .trials["rt_ms"]
        .to_numpy(dtype=float)
        for backend in ("fast", "equations")
    )
    slope, _ = np.polyfit(ideal, spikes, 1)
    assert slope == pytest.approx(1, abs=0.15)
    assert 110 < np.median(spikes - ideal) < 160
    assert np.std(spikes - slope * ideal) < 15


@pytest.mark.slow
def test_a_go_that_rises_slowly_does_not_shorten_the_shift():
    faint = pd.DataFrame({"visual_azimuth_deg": 35, "visual_reliability": np.linspace(0, 0.2, 200)})
    trials = nengo_gaze.simulate("audiovisual", faint.assign(visual_onset_ms=0)).trials
    np.testing.assert_allclose(trials["gaze_azimuth_deg"].astype(float), 35, atol=2)


def _share(column, value):
    return lambda trials: (trials[column] == value).sum() / len(trials), 0.01


LESION_MEASURES = {
    "responds": (lambda trials: trials["rt_ms"].notna().mean(), 0.01),
    "one source": _share("common_cause", True),
    "light wins": _share("winner", "visual"),
    "sound wins": _share("winner", "auditory"),
    "gaze azimuth (deg)": (lambda trials: trials["gaze_azimuth_deg"].astype(float).mean(), 2),
}


@pytest.mark.slow
def test_the_table_of_lesions(hold_lesion_table):
    hold_lesion_table("audiovisual", TRIALS, LESION_MEASURES)


def test_two_lesions_of_the_table(hold_lesion_table):
    hold_lesion_table("audiovisual", TRIALS, LESION_MEASURES, units=["M_V", "GO"])


@pytest.mark.slow
def test_the_claims_hold_in_spikes(failed_claims, untuned_seed):
    assert failed_claims("audiovisual", quick=False, network_seed=untuned_seed) == []


def run_alone(seconds, **inputs):
    with nengo.Network(seed=0) as network:
        gaze = nengo_gaze.AudioVisual()
        for name, signal in inputs.items():
            nengo.Connection(nengo.Node(signal), getattr(gaze, name), synapse=None)
        output = nengo.Probe(gaze.output)
    with nengo.Simulator(network, progress_bar=False) as simulator:
        simulator.run(seconds)
    return simulator.data[output]


@pytest.mark.slow
def test_an_empty_trial_fires_no_go():
    response = RESPONSE.split(run_alone(3.0))
    assert response.go.max() < 0.5
    assert not POSE.split(response.pose).shifts.any()


@pytest.mark.slow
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
