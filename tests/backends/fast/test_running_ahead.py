"""Functions of time run ahead of the network, and nothing can tell."""

import nengo
import numpy as np
import pytest

from nengo_gaze import Simulator


def fed_by(function):
    with nengo.Network(seed=0) as network:
        summed = nengo.Node(size_in=1)
        nengo.Connection(nengo.Node(function, size_out=1), summed, synapse=0.01)
        return network, nengo.Probe(summed)


@pytest.mark.parametrize("look", ["data", "n_steps", "time"])
def test_a_function_that_looks_at_its_simulator_sees_what_it_does_in_nengo(look):
    def run(kind):
        def watch(t):
            if round(1000 * t) % 7:
                return 1.0
            return simulator.data[probe][-1] if look == "data" else getattr(simulator, look)

        network, probe = fed_by(watch)
        with kind(network, progress_bar=False) as simulator:
            simulator.run_steps(30)
        return simulator.data[probe]

    np.testing.assert_allclose(run(Simulator), run(nengo.Simulator))


def test_a_function_may_return_the_same_array_each_time():
    value = np.zeros(1)
    network, probe = fed_by(lambda t: np.add(t, 0, out=value))
    with Simulator(network, progress_bar=False) as ours, nengo.Simulator(network) as theirs:
        ours.run_steps(9)
        theirs.run_steps(9, progress_bar=False)
    np.testing.assert_allclose(ours.data[probe], theirs.data[probe])


@pytest.mark.parametrize(
    ("fail", "error", "message"),
    [
        (lambda: 1 / 0, ZeroDivisionError, "division"),
        (lambda: np.nan, nengo.exceptions.SimulationError, "non-finite"),
        (lambda: None, nengo.exceptions.SimulationError, "non-finite"),
        (lambda: "1", nengo.exceptions.SimulationError, "invalid type"),
    ],
)
def test_the_steps_before_a_failure_are_kept(fail, error, message):
    network, probe = fed_by(lambda t: fail() if t > 0.0125 else 1.0)
    with Simulator(network, progress_bar=False) as simulator:
        with pytest.raises(error, match=message):
            simulator.run_steps(30)
        assert simulator.n_steps == len(simulator.data[probe]) == 12
