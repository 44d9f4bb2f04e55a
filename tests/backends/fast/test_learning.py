"""Learning rules, compiled: beside Nengo's own, and with weights for each trial."""

import copy

import nengo
import numpy as np
import pytest

from nengo_gaze import Simulator, noise
from nengo_gaze.backends.base import Rig, Trials
from nengo_gaze.backends.fast.backend import FastBackend

RULES = {
    "PES": [nengo.PES(1e-3)],
    "unfiltered PES": [nengo.PES(1e-3, pre_synapse=None)],
    "RLS": [nengo.RLS(1e-2)],
    "Voja": [nengo.Voja(0.1)],
    "PES and Voja": [nengo.PES(1e-3), nengo.Voja(0.1)],
    "BCM": [nengo.BCM(1e-8)],
    "slow BCM": [nengo.BCM(1e-15)],
    "Oja": [nengo.Oja(1e-5, beta=20)],
    "three on weights": [nengo.BCM(1e-9), nengo.Oja(1e-5), nengo.Oja(1e-6, beta=50)],
    "PES on weights": [nengo.PES(1e-3), nengo.BCM(1e-9)],
}
each_rule = pytest.mark.parametrize("rules", RULES.values(), ids=RULES)


def learner(rules, **probing):
    """The probes are of the output, and then of each matrix that learns."""
    with nengo.Network(seed=4) as network:
        network.input = nengo.Node([0.5, -0.3])
        first, second = nengo.Ensemble(37, 2), nengo.Ensemble(21, 2, radius=1.5)
        nengo.Connection(network.input, first)
        solver = nengo.solvers.LstsqL2(weights=any(rule.modifies == "weights" for rule in rules))
        link = nengo.Connection(first, second, solver=solver, learning_rule_type=rules)
        network.output = nengo.Node(size_in=2)
        nengo.Connection(second[0], network.output[1], synapse=0.01)
        nengo.Probe(network.output)
        for rule in link.learning_rule:
            if rule.modifies == "decoders":
                nengo.Connection(second, rule)
                nengo.Connection(network.input, rule)
            if rule.modifies == "encoders":
                nengo.Connection(network.input[1], rule)
                nengo.Probe(second, "scaled_encoders", **probing)
            else:
                nengo.Probe(link, "weights", **probing)
    return network


def run(network, steps, kind=Simulator, inputs=None, **options):
    with kind(network, progress_bar=False, **options) as simulator:
        given = {} if inputs is None else {"data": {network.input: inputs}}
        simulator.run_steps(steps, **given)
    return [simulator.data[probe] for probe in network.probes]


def assert_same_changes(actual, expected):
    for found, wanted in zip(actual, expected, strict=True):
        found, wanted = found - wanted[0], wanted - wanted[0]
        assert wanted.any()
        np.testing.assert_allclose(found, wanted, atol=1e-5 * np.abs(wanted).max())


@each_rule
@pytest.mark.parametrize("sample_every", [None, 0.0075])
def test_weights_change_as_in_nengo_with_no_step_in_python(rules, sample_every, monkeypatch):
    network = learner(rules, sample_every=sample_every)
    expected = run(network, 80, nengo.Simulator)
    monkeypatch.setattr(nengo.builder.operator.DotInc, "make_step", None)
    assert_same_changes(run(network, 80), expected)


@pytest.mark.parametrize("name", ["delta", "inv_gamma", "filtered weights"])
def test_probes_that_need_python_still_agree(name):
    network = learner(RULES["RLS"], synapse=0.01 if name == "filtered weights" else None)
    if name != "filtered weights":
        with network:
            nengo.Probe(network.connections[1].learning_rule[0], name)
    assert_same_changes(run(network, 40), run(network, 40, nengo.Simulator))


@each_rule
def test_a_trial_learns_the_same_in_any_batch(rules):
    network = learner(rules, sample_every=0.01)
    inputs = np.random.default_rng(0).uniform(-0.7, 0.7, (35, 1, 2)).repeat(30, axis=1)
    many = run(network, 30, inputs=inputs, minibatch_size=35, threads=3)
    for trial in (3, 34):
        for alone, batch in zip(run(network, 30, inputs=inputs[[trial]]), many, strict=True):
            np.testing.assert_array_equal(alone, batch[trial])
    assert len(np.unique(many[1], axis=0)) == 35


def test_a_copy_keeps_what_was_learned_and_a_reset_forgets_it():
    network = learner(RULES["PES and Voja"])
    with Simulator(network, minibatch_size=3, progress_bar=False) as original:
        original.run_steps(20)
        with copy.deepcopy(original) as twin:
            twin.run_steps(20)
        original.reset()
        original.run_steps(40)
    for probe, its_twin in zip(original.model.probes, twin.model.probes, strict=True):
        np.testing.assert_array_equal(original.data[probe], twin.data[its_twin])


def test_a_table_of_trials_starts_each_from_the_first_weights():
    network = learner(RULES["three on weights"])
    network.probes.clear()
    rig, rng = Rig(network, network.input, network.output, {}), np.random.default_rng(0)
    keys = noise.trial_keys(0, np.arange(30), np.zeros(30))
    trials = Trials(rng.uniform(-1, 1, (30, 2)), rng.integers(20, 60, 30), keys)
    together, in_turn = (FastBackend(rig, 1, lanes).run(trials, int) for lanes in (None, 1))
    np.testing.assert_array_equal(together.reports, in_turn.reports)


def test_weights_that_run_away_stop_the_run():
    with nengo.Network(seed=0) as network:
        network.input, output = nengo.Node([0.0]), nengo.Node(size_in=1)
        rule = nengo.PES(1e6)
        link = nengo.Connection(
            nengo.Ensemble(20, 1), output, transform=0, synapse=None, learning_rule_type=rule
        )
        nengo.Connection(output, link.learning_rule, transform=-1, synapse=None)
        nengo.Connection(network.input, link.learning_rule, synapse=None)
    inputs = np.eye(12)[:, [10], None].repeat(200, axis=1)
    with pytest.raises(FloatingPointError, match=r"trial 10, .*weights"):
        run(network, 200, inputs=inputs, minibatch_size=12)
