"""Connections have names, and one can be scaled by itself."""

import nengo
import numpy as np
import pandas as pd
import pytest

from nengo_gaze import InputError, simulate, units
from nengo_gaze.models import _BUILT_IN, find_model
from nengo_gaze.running.interventions import connections
from nengo_gaze.running.options import Options
from nengo_gaze.running.subject import make_model

TARGET = pd.DataFrame({"target_azimuth_deg": [10], "gap_ms": 0})


def circuit():
    """A and B reach C and D through one node, and B reaches only the second number of another."""
    with nengo.Network(seed=3) as network:
        network.units = a, b, c, d, e = [units.Relay(label=name) for name in "ABCDE"]
        network.units = {unit.label: unit for unit in network.units}
        shared, pair = nengo.Node(size_in=1), nengo.Node(size_in=2)
        for unit, level in ((a, 0.4), (b, 0.2)):
            nengo.Connection(nengo.Node(level), unit.input)
            nengo.Connection(unit.output, shared)
        nengo.Connection(shared, c.input)
        nengo.Connection(shared, d.input, transform=-1)
        nengo.Connection(a.output, pair[0])
        nengo.Connection(b.output, pair[1])
        nengo.Connection(pair, e.input, transform=[[0, 1]])
    return network


def test_a_connection_is_listed_only_where_a_signal_passes():
    assert set(connections.connections(circuit())) == {"A:C", "A:D", "B:C", "B:D", "B:E"}


def test_scaling_spares_what_shares_the_way():
    def levels(factor):
        with circuit() as network:
            if factor is not None:
                connections.scale(network, "A:C", factor)
            probes = [nengo.Probe(network.units[name].output, synapse=0.03) for name in "CD"]
        with nengo.Simulator(network, progress_bar=False) as simulator:
            simulator.run(0.3)
        return [simulator.data[probe] for probe in probes]

    _, spared = levels(None)
    for factor in (0, 0.5, 1.5):
        scaled, other = levels(factor)
        assert scaled[-50:].mean() == pytest.approx(0.4 * factor + 0.2, abs=0.03)
        np.testing.assert_allclose(other, spared, atol=1e-9)


@pytest.mark.parametrize("name", _BUILT_IN)
def test_every_connection_has_a_label_and_the_equations_know_only_real_ones(name):
    model = find_model(name)()
    network = model.network(seed=0)
    assert all(link.label for link in network.all_connections)
    assert set(model.equation_connections) <= set(connections.connections(network))


@pytest.mark.parametrize("n_items", [0, 3])
def test_nengos_optimizer_takes_the_agents_places_for_the_hand(n_items):
    """It crashed on slices with a step, where one began as many places on as the other was long."""
    network = make_model(find_model("agent"), Options(n_items=n_items)).network(seed=0)
    (scene,) = (node for node in network.all_nodes if node.label == "targets")
    with nengo.Network() as small:
        target = nengo.Node(size_in=scene.size_in)
        for link in (each for each in network.all_connections if each.post_obj is scene):
            source = nengo.Node(np.arange(link.size_out) + 1.0)
            nengo.Connection(source, target[link.post_slice], synapse=None)
        probe = nengo.Probe(target)
    found = []
    for optimize in (True, False):
        with nengo.Simulator(small, optimize=optimize, progress_bar=False) as simulator:
            simulator.step()
        found.append(simulator.data[probe])
    np.testing.assert_array_equal(*found)


@pytest.mark.slow
def test_the_equations_honour_each_connection_of_the_colliculus():
    table = pd.DataFrame({"target_azimuth_deg": [10, 3], "gap_ms": [0, None], "duration_ms": 500})

    def activity(**options):
        recording = simulate(
            "colliculus", table, backend="equations", record="all", **options
        ).recording
        return np.concatenate([recording[unit].ravel() for unit in recording.values])

    usual = activity()
    for name in find_model("colliculus").equation_connections:
        assert np.abs(activity(scale_connection={name: 0}) - usual).max() > 0.01, name


@pytest.mark.slow
@pytest.mark.parametrize(("name", "factor"), [("NIGRA:BUILDUP", 0.7), ("BUILDUP:BURST", 0.8)])
def test_spikes_and_equations_change_alike(name, factor):
    def change(backend):
        usual, scaled = (
            simulate("colliculus", TARGET, backend=backend, repeats=8, scale_connection=each).trials
            for each in ({}, {name: factor})
        )
        return (scaled["rt_ms"] - usual["rt_ms"]).median()

    assert abs(expected := change("equations")) > 8
    assert change("fast") == pytest.approx(expected, rel=0.35)


def test_the_command_lists_and_cuts_a_connection(cli):
    assert "RDV:CHOICE" in cli("models", "addm")[1]
    pd.DataFrame({"left_value": [9], "right_value": 0, "deadline_ms": 1500}).to_csv(
        "t.csv", index=False
    )
    assert "(0 with no response)" in cli("run", "addm", "t.csv")[1]
    assert (
        "(1 with no response)"
        in cli("run", "addm", "t.csv", "--scale-connection", "rdv:choice=0")[1]
    )


@pytest.mark.parametrize(
    ("factors", "said"),
    [
        ({"RDV:CHOICE": 0.5}, "the equations of addm cannot scale RDV:CHOICE"),
        ({"RDV:CHIOCE": 0.5}, "unknown connection 'RDV:CHIOCE'. Did you mean 'RDV:CHOICE'"),
        ({"RDV:CHOICE": -1}, "scale_connection RDV:CHOICE must be a number from 0 to 100"),
        ("RDV:CHOICE=0", "must map each 'PRE:POST' to a factor"),
    ],
)
def test_what_cannot_be_scaled_is_refused(factors, said):
    with pytest.raises(InputError, match=said):
        simulate("addm", scale_connection=factors, backend="equations")
