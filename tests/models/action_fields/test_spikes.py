"""Each field against its equation, and with its neurons silenced."""

import nengo
import numpy as np
import pytest

import nengo_gaze
from nengo_gaze.models.action_fields import layout
from nengo_gaze.models.action_fields.layout import EFFECTORS, FIELDS, POSE, RESPONSE, unit_name
from nengo_gaze.models.action_fields.paper import designs, measures
from nengo_gaze.models.action_fields.paper.designs import row, table
from nengo_gaze.models.action_fields.paper.measures import condition, share
from nengo_gaze.models.action_fields.task import ActionFieldsModel
from nengo_gaze.running.options import Options
from nengo_gaze.running.simulation import Simulation

PAIR = (-55, 14)
KINDS = {"equal": {}, "reward": {"reward": (1, 4)}, "effort": {"distance_cm": (42, 26)}}
CHOICES = table(
    **{f"{cue} {name}": row(PAIR, cue, **more) for cue in EFFECTORS for name, more in KINDS.items()}
)
UNITS = ["CUE", *(unit_name(effector, field) for effector in EFFECTORS for field in FIELDS)]


def choices(names, repeats=16, window=1.0, **options):
    rows = CHOICES[CHOICES["condition"].isin(names)]
    options |= {"repeats": repeats, "network_seed": 101, "params": {"response_window": window}}
    return nengo_gaze.simulate("action-fields", rows, **options).trials


def rightward(trials, name):
    return share(condition(trials, name)["target"], 2)


def test_cue_reward_and_effort_decide():
    rows = table(free=row(PAIR), **dict(tuple(CHOICES.groupby("condition"))))
    trials = nengo_gaze.simulate("action-fields", rows, repeats=24, network_seed=101).trials
    cued = trials[trials["cue"] != "free"]
    assert list(cued["effector"]) == list(cued["cue"])
    assert 0.35 <= share(condition(trials, "eye equal", "hand equal", "free")["target"], 2) <= 0.65
    for name in ("eye reward", "hand reward", "eye effort", "hand effort"):
        assert rightward(trials, name) >= 0.85
    latency = trials.groupby("condition")["rt_ms"].mean()
    assert latency["free"] > latency["hand equal"] > latency["hand reward"]


@pytest.fixture(scope="module")
def held():
    """Effectors that never start, so that spikes and equations see the same throughout."""
    params = {"onset_threshold": 2, "response_window": 0.4, "motor_noise": 0, "cue_gain": 4}
    rows = table(**{cue: row(PAIR, cue, reward=(1, 2), distance_cm=(40, 25)) for cue in EFFECTORS})
    with Simulation(ActionFieldsModel, Options(params=params, record=tuple(UNITS))) as simulation:
        result = simulation.run(rows)
    assert result.trials["rt_ms"].isna().all()
    return result.recording


@pytest.mark.parametrize("unit", UNITS)
def test_each_field_follows_its_equation(held, unit):
    spiking, ideal = (group[unit][:, -100:].mean(axis=1) for group in (held.values, held.equations))
    assert np.abs(spiking - ideal).max() < 0.1
    assert np.ptp(ideal) > 0.2
    assert held.spikes[unit].any()


def test_silencing_half_of_a_motor_field_shifts_choices_to_the_other_side():
    lesion = {"HAND_MOTOR_LEFT": 1, "EYE_MOTOR_RIGHT": 1}
    trials = choices(["hand equal", "eye equal"], lesion=lesion)
    assert rightward(trials, "hand equal") == 1
    assert share(condition(trials, "eye equal")["target"], 1) == 1


@pytest.mark.slow
@pytest.mark.parametrize(("field", "kind"), [("reward", "reward"), ("cost", "effort")])
def test_without_its_field_a_value_no_longer_biases_the_choice(field, kind):
    """An effector's choices depend on its own fields alone, so both are silenced at once."""
    names = [f"{effector} {kind}" for effector in EFFECTORS]
    trials = choices(
        names, 32, 2.5, lesion={unit_name(effector, field): 1 for effector in EFFECTORS}
    )
    touched = trials[trials["target"].notna()]
    assert len(touched) > 0.9 * len(trials)
    assert all(0.25 < rightward(touched, name) < 0.75 for name in names)


@pytest.mark.slow
@pytest.mark.parametrize(("eye", "hand"), [("spatial", "motor"), ("motor", "spatial")])
def test_without_its_spatial_or_motor_field_an_effector_stays_still(eye, hand):
    lesion = {unit_name("eye", eye): 1, unit_name("hand", hand): 1}
    assert choices(["eye equal", "hand equal"], 4, lesion=lesion)["effector"].isna().all()


@pytest.mark.slow
def test_without_the_cue_neurons_the_cue_is_not_obeyed():
    trials = choices(["eye effort", "hand effort"], 8, lesion={"CUE": 1})
    assert np.mean(trials["effector"].astype(str) == trials["cue"].astype(str)) < 0.75


@pytest.mark.slow
def test_a_rapid_reach_starts_between_two_targets_and_ends_on_the_one_that_stays():
    options = {"repeats": 20, "params": designs.RAPID, "network_seed": 101}
    trials = nengo_gaze.simulate("action-fields", designs.rapid(PAIR).iloc[1:], **options).trials
    assert measures.starts_between(trials) >= 0.8
    assert measures.remaining_target(trials) >= 0.9


@pytest.mark.slow
def test_it_runs_trial_after_trial_inside_a_plain_nengo_model():
    with nengo.Network(seed=101) as network:
        fields = nengo_gaze.ActionFields()
        target = nengo.Node(lambda t: [t % 0.6 < 0.35, -20 if t < 0.6 else 20, 20, 1, 0])
        nengo.Connection(target, fields.targets[0], synapse=None)
        nengo.Connection(nengo.Node(lambda t: [t % 0.6 < 0.35, 0]), fields.cue, synapse=None)
        probe = nengo.Probe(fields.output)
    with nengo.Simulator(network, progress_bar=False) as simulator:
        simulator.run(0.94)
    eye = POSE.split(RESPONSE.split(simulator.data[probe][[340, 590, -1]]).eye)
    assert list(eye.touched) == [1, 0, 1]
    np.testing.assert_allclose(layout.azimuth(eye.x, eye.y), [-45, 0, 45], atol=3)
