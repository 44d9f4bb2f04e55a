"""The antisaccade model's units against their equations, their lesions, and its table."""

import nengo
import numpy as np
import pandas as pd
import pytest

import nengo_gaze
from nengo_gaze.models.antisaccade.equations import SiteNoise
from nengo_gaze.models.antisaccade.layout import SIDES
from nengo_gaze.models.antisaccade.model import SPEED_COLUMNS
from nengo_gaze.models.antisaccade.paper.measures import measures

RAMPS = pd.DataFrame(
    {"stimulus_side": "right", "reactive_slope": [0.1, 0.8], "planned_slope": [0.65, 0.55]}
)
CONDUCTANCES = pd.DataFrame(
    {"stimulus_side": "left", "lip_conductance": [0.04, 0.2], "fef_conductance": [0.12, 0.1]}
)
TABLES = {"ramps": RAMPS, "cortex": CONDUCTANCES}
"""A correct trial, and then a corrected error."""


def run(drive="ramps", params=(), **options):
    params = {"drive": drive, **dict(params)}
    return nengo_gaze.simulate("antisaccade", TABLES[drive], params=params, **options)


@pytest.fixture(scope="module")
def intact():
    return {drive: run(drive, record="all") for drive in TABLES}


@pytest.mark.slow
@pytest.mark.parametrize("drive", TABLES)
@pytest.mark.parametrize("backend", ["equations", "nengo"])
def test_each_backend_corrects_the_error_that_a_fast_reaction_brings(intact, drive, backend):
    trials, fast = run(drive, backend=backend).trials, intact[drive].trials
    for each in (trials, fast):
        assert list(each["correct"]) == [True, False]
        assert each["corrected"][1]
        assert not each["late_error"][0]
    np.testing.assert_allclose(trials["rt_ms"], fast["rt_ms"], atol=12)


@pytest.mark.parametrize(
    ("drive", "unit", "span"),
    [
        *[("ramps", unit, 500) for unit in ("FIXATION", "BUILDUP", "BURST")],
        *[("ramps", unit, 1) for unit in ("GATE", "BRAKE")],
        *[("ramps", unit, 100) for unit in ("LIP", "FEF", "RELAY")],
        *[("cortex", unit, 100) for unit in ("LIP", "FEF", "RELAY")],
    ],
)
def test_each_unit_follows_its_equation(intact, drive, unit, span):
    """Recorded spikes pass a 10 ms filter, so the equation does too."""
    recording = intact[drive].recording
    window = (recording.time_ms > 0) & (recording.time_ms < 330)
    ideal = nengo.Lowpass(0.01).filt(recording.equations[unit][1])[window]
    error = recording[unit][1][window] - ideal
    assert np.sqrt(np.mean(error**2, axis=0)).max() < 0.15 * span
    assert np.ptp(ideal, axis=0).max() > 0.5 * span


@pytest.mark.parametrize("unit", ["BUILDUP", "GATE", "BURST"])
def test_no_saccade_is_made_without(unit):
    assert run(lesion={unit: 1}).trials["rt_ms"].isna().all()


@pytest.mark.parametrize(("drive", "strongest"), [("ramps", 1000), ("cortex", 1)])
def test_without_cortex_no_input_is_enough_for_a_saccade(drive, strongest):
    table = TABLES[drive].assign(**dict.fromkeys(SPEED_COLUMNS[drive], strongest))
    options = {"params": {"drive": drive}, "lesion": {"LIP": 1, "FEF": 1}}
    assert nengo_gaze.simulate("antisaccade", table, **options).trials["rt_ms"].isna().all()


def test_the_network_is_told_only_the_stimulus_and_the_instruction():
    with nengo.Network(seed=101) as model:
        network = nengo_gaze.Antisaccade()
        nengo.Connection(nengo.Node(lambda t: 140 * (t % 0.5 > 0.2)), network.planned[0])
        nengo.Connection(nengo.Node(lambda t: 60 * (t % 0.5 < 0.2)), network.fixation)
        nengo.Connection(nengo.Node(lambda t: t % 0.5 < 0.15), network.clear)
        nengo.Connection(nengo.Node(lambda t: t > 0.5), network.look_away)
        probe = nengo.Probe(network.output)
    with nengo_gaze.Simulator(model, progress_bar=False) as simulator:
        simulator.run(1)
    by_trial_and_side = simulator.data[probe].reshape(2, 500, 2, -1)[:, 200:].max(axis=(1, 3))
    assert (by_trial_and_side > 50).tolist() == [[True, False], [False, True]]


def test_a_mistaken_instruction_gives_errors_on_prosaccades():
    table, params = (
        pd.DataFrame({"stimulus_side": ["left"], "task": "pro"}),
        {"instruction_noise": 1},
    )
    trials = nengo_gaze.simulate("antisaccade", table, repeats=100, params=params).trials
    assert 10 < measures(trials).error_percent < 40


@pytest.mark.slow
def test_the_lesions_are_as_the_page_says(hold_lesion_table):
    columns = {
        "responses (%)": (lambda t: 100 * t["rt_ms"].notna().mean(), 6),
        "errors (%)": (lambda t: measures(t).error_percent, 6),
        "mean RT (ms)": (lambda t: t["rt_ms"].astype(float).mean(), 10),
    }
    hold_lesion_table("antisaccade", pd.DataFrame({"stimulus_side": SIDES}), columns, 250)


def test_without_fixation_neurons_a_sudden_input_fires_sooner():
    sudden = RAMPS.assign(reactive_slope=1000)
    held, free = (
        nengo_gaze.simulate("antisaccade", sudden, lesion=lesion).trials["rt_ms"].mean()
        for lesion in ({}, {"FIXATION": 1})
    )
    assert free < held - 5


def test_without_the_brake_bursts_do_not_wait_for_the_criterion(intact):
    unbraked = run(lesion={"BRAKE": 1}, record=["BURST"])
    fixating = slice(100, 200)
    assert unbraked.recording["BURST"][:, fixating].max() > 30
    assert intact["ramps"].recording["BURST"][:, fixating].max() < 1
    assert unbraked.trials["rt_ms"].isna().all()  # anticipations are no responses


def test_without_lip_there_are_no_errors_and_without_fef_no_antisaccades():
    assert run("cortex", lesion={"LIP": 1}).trials["correct"].all()
    trials = run("cortex", lesion={"FEF": 1}).trials
    assert not trials["correct"].any()
    assert not trials["corrected"][1]


def test_blocking_nmda_slows_the_saccade(intact):
    slowed = run("cortex", {"nmda": 0.7}).trials["rt_ms"][0]
    assert slowed > intact["cortex"].trials["rt_ms"][0] + 20


@pytest.mark.slow
def test_dl_refuses_the_cortex_by_name():
    pytest.importorskip("tensorflow")
    with pytest.raises(nengo_gaze.InputError, match="PyramidalCell"):
        run("cortex", backend="dl")


def test_a_speed_for_the_other_drive_is_refused():
    with pytest.raises(nengo_gaze.InputError, match=r"lip_conductance.*'drive': 'cortex'"):
        nengo_gaze.simulate("antisaccade", CONDUCTANCES)


def test_a_group_changes_the_speed():
    options = {"backend": "equations", "repeats": 30}
    slow, fast = (
        measures(nengo_gaze.simulate("antisaccade", params={"group": group}, **options).trials)
        for group in (8, 9)
    )
    assert slow.correct_ms > fast.correct_ms + 80


def test_noise_gives_a_potential_its_stated_spread():
    keys = nengo_gaze.noise.trial_keys(0, np.zeros(400), np.zeros(400))
    white = SiteNoise(3.0, 0.01).advance(np.arange(400) / 1000, keys, {}, 0.001)
    assert nengo.Lowpass(0.01).filt(white)[50:].std() == pytest.approx(3, rel=0.1)


def test_the_summary_shows_both_tasks_beside_people():
    table = pd.DataFrame(
        {"stimulus_side": "left", "task": ["anti", "pro"], "correct": True, "rt_ms": [300, None]}
    )
    figure = nengo_gaze.simulate("antisaccade", table, backend="equations").plot()
    assert len(figure.axes) == 3
    assert "people, correct" in figure.axes[0].get_legend_handles_labels()[1]
