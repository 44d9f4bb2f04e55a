"""What the fast simulator adds to Nengo's interface."""

import copy

import nengo
import numpy as np
import pytest
from nengo.exceptions import BuildError, ValidationError
from scipy import stats

from nengo_gaze import Simulator
from nengo_gaze.process import BatchProcess


class Total(BatchProcess):
    calls = 0

    def __init__(self):
        super().__init__(1, 1)

    def initial_state(self):
        return {"total": [0.0]}

    def advance(self, t, x, state, dt):
        Total.calls += 1
        state["total"] += x * dt
        return state["total"]


def run(network, steps, data=None, **options):
    with Simulator(network, progress_bar=False, **options) as simulator:
        simulator.run_steps(steps, data=data)
    return simulator.data


def channel(source, noise=None, after=None):
    with nengo.Network(seed=2) as network:
        node = nengo.Node(source)
        ensemble = nengo.Ensemble(50, 1, noise=noise)
        last = nengo.Node(after, size_in=1)
        nengo.Connection(node, ensemble)
        nengo.Connection(ensemble, last)
        probe = nengo.Probe(last)
    return network, node, probe


@pytest.mark.parametrize("source", [0.1, np.sin, nengo.processes.WhiteNoise()])
@pytest.mark.parametrize("after", [None, Total(), lambda t, x: x**2, nengo.synapses.Triangle(0.01)])
def test_each_fed_trial_is_the_trial_run_alone(source, after):
    levels = np.linspace(-1, 1, 19)
    network, node, probe = channel(source, after=after)
    feed = np.broadcast_to(levels[:, None, None], (19, 40, 1))
    batch = run(network, 40, {node: feed}, minibatch_size=19)[probe]
    assert batch.shape == (19, 40, 1)
    for trial in (0, 18):
        alone, _, its_probe = channel(levels[trial], after=after)
        np.testing.assert_allclose(batch[trial], run(alone, 40)[its_probe], atol=1e-6)


def test_data_lasts_for_one_run():
    with nengo.Network() as network:
        node = nengo.Node(0.5)
        probe = nengo.Probe(node)
    with Simulator(network, minibatch_size=2, progress_bar=False) as simulator:
        simulator.run(0.001, data={node: [[[1]], [[2]]]})
        simulator.step()
    assert simulator.data[probe][..., 0].tolist() == [[1, 0.5], [2, 0.5]]


@pytest.mark.parametrize(
    ("values", "message"),
    [(np.zeros((2, 4, 1)), r"\(2, 5, 1\)"), (np.full((2, 5, 1), np.nan), "finite")],
)
def test_bad_data_is_refused(values, message):
    network, node, probe = channel(0)
    with pytest.raises(ValidationError, match=message):
        run(network, 5, {node: values}, minibatch_size=2)
    with pytest.raises(ValidationError, match="without input"):
        run(network, 5, {probe.target: values}, minibatch_size=2)


@pytest.mark.parametrize("size", [0, -3, 2.5])
def test_a_bad_minibatch_size_is_refused(size):
    with pytest.raises(ValidationError, match="minibatch_size"):
        Simulator(channel(0)[0], minibatch_size=size)


@pytest.mark.parametrize("dist", [nengo.dists.Gaussian(0, 0.1), nengo.dists.Uniform(-0.1, 0.1)])
def test_noise_depends_on_the_seed_and_the_trial_alone(dist):
    network, _, probe = channel(0.2, noise=nengo.processes.WhiteNoise(dist))
    many = run(network, 30, minibatch_size=40, seed=1, threads=3)[probe]
    few = run(network, 30, minibatch_size=3, seed=1, threads=1)[probe]
    other = run(network, 30, minibatch_size=3, seed=2)[probe]
    np.testing.assert_array_equal(few, many[:3])
    assert len(np.unique(np.concatenate([many, other]), axis=0)) == 43


def test_compiled_noise_is_white_and_gaussian():
    with nengo.Network() as network:
        noise = nengo.processes.WhiteNoise(nengo.dists.Gaussian(1, 2), scale=False)
        probe = nengo.Probe(nengo.Node(noise, size_out=5))
    z = (run(network, 1000, minibatch_size=64, seed=0)[probe] - 1) / 2
    assert stats.kstest(z.ravel(), "norm").pvalue > 0.01
    for axis in range(3):
        for values in (z, z**2 - 1):
            products = values * np.roll(values, 1, axis) / values.var()
            assert abs(products.mean()) < 4 / np.sqrt(z.size)


def test_a_seeded_process_is_the_same_in_every_trial():
    process = nengo.processes.WhiteSignal(1, 10, seed=4)
    with nengo.Network() as network:
        probe = nengo.Probe(nengo.Node(process))
    for trial in run(network, 20, minibatch_size=2)[probe]:
        np.testing.assert_array_equal(trial, process.run_steps(20))


def test_a_batch_process_steps_once_for_all_trials():
    Total.calls = 0
    run(channel(0.5, after=Total())[0], 10, minibatch_size=50, threads=1)
    assert Total.calls == 10


def test_each_trial_learns_its_own_weights():
    with nengo.Network(seed=1) as network:
        target, output = nengo.Node(0.0), nengo.Node(size_in=1)
        link = nengo.Connection(nengo.Ensemble(50, 1), output, learning_rule_type=nengo.PES(2e-3))
        nengo.Connection(output, link.learning_rule)
        nengo.Connection(target, link.learning_rule, transform=-1)
        learned, weights = nengo.Probe(output, synapse=0.01), nengo.Probe(link, "weights")
    targets = np.array([-0.5, 0.2, 0.7])
    feed = np.broadcast_to(targets[:, None, None], (3, 300, 1))
    data = run(network, 300, {target: feed}, minibatch_size=3)
    np.testing.assert_allclose(data[learned][:, -50:, 0].mean(axis=1), targets, atol=0.05)
    assert data[weights].shape == (3, 300, 1, 50)


def test_a_function_that_keeps_state_gets_a_warning():
    total = [0.0]

    def add_up(t, x):
        total[0] += 1
        return total[0]

    with pytest.warns(UserWarning, match="add_up.*nengo.Process"):
        run(channel(0, after=add_up)[0], 3, minibatch_size=2)


def test_a_copy_goes_on_as_the_original_does():
    network, _, _ = channel(np.sin, nengo.processes.WhiteNoise(), Total())
    with Simulator(network, minibatch_size=20, progress_bar=False) as original:
        original.run_steps(10)
        with copy.deepcopy(original) as twin:
            original.run_steps(10)
            twin.run_steps(10)
    first, second = (each.data[each.model.probes[0]] for each in (original, twin))
    np.testing.assert_array_equal(first, second)


def test_a_foreign_operator_is_refused_by_name():
    class Shuffle(nengo.builder.operator.Reset):
        pass

    model = nengo.builder.Model()
    model.add_op(Shuffle(nengo.builder.Signal(np.zeros(2))))
    with pytest.raises(BuildError, match=r"Shuffle.*nengo backend"):
        Simulator(None, model=model)


def test_restart_empties_the_network_while_the_clock_and_inputs_go_on():
    class Counter(nengo.Process):
        def make_step(self, shape_in, shape_out, dt, rng, state):
            counts = iter(range(1000))
            return lambda t: [next(counts)]

    with nengo.Network(seed=0) as network:
        cells = nengo.Ensemble(50, 1)
        nengo.Connection(nengo.Node(0.5), cells, synapse=0.05)
        sources = [cells, nengo.Node(Counter(), size_out=1), nengo.Node(lambda t, x: t, size_in=1)]
        decoded, count, clock = map(nengo.Probe, sources)
    with Simulator(network, minibatch_size=2, progress_bar=False) as sim:
        sim.run_steps(50)
        sim.restart()
        sim.run_steps(50)
    np.testing.assert_array_equal(sim.data[decoded][:, :50], sim.data[decoded][:, 50:])
    np.testing.assert_array_equal(sim.data[count][1, :, 0], np.arange(100))
    np.testing.assert_allclose(sim.data[clock][0, :, 0], sim.trange())
