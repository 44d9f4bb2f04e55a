"""In every model, the neurons do the work."""

import nengo
import numpy as np
import pytest
from circuit_walk import Circuit

import nengo_gaze
from nengo_gaze.models import find_model, model_names
from nengo_gaze.units import Accumulator, Barrier, BistablePair, PairProduct, Relay

BODY = {"BODY": "The eye-head solver is the body, which the thesis gives no neurons."}
CONTROLLERS = {
    f"{name} controllers": "The control policies and the limb that they move, as in the paper."
    for name in ("eye", "hand")
}
MAP = {"mean vector": "The read-out, which divides the burst's summed vector by its size."}
RETINA = {"retina": "The world as the moving eye meets it."}
REMAPPING = {"remapping": "Eye position, which turns places on the screen into retinal ones."}
BINDING = {
    "projection": "Lays each item's spiking priority where the item falls on the retina.",
    "aim": "Turns each item's azimuth into its place in the hand's workspace.",
}
EXCEPTIONS = {
    "audiovisual": BODY | MAP,
    "eye-head": BODY,
    "closed-loop": {},
    "addm": {"gaze": "Fixations are imposed, as in the paper, and reported as they were given."},
    "antisaccade": {},
    "action-fields": CONTROLLERS,
    "colliculus": BODY | MAP | RETINA | REMAPPING,
    "agent": BODY | CONTROLLERS | RETINA,
}
FORMS = [(name, {}) for name in EXCEPTIONS] + [
    ("antisaccade", {"drive": "cortex"}),
    ("audiovisual", {"motor": "colliculus"}),
]


def network_of(name, changes=None):
    kind = find_model(name)
    return kind(kind.defaults.updated(changes or {})).network(seed=0)


def test_every_model_is_walked():
    assert set(EXCEPTIONS) <= set(model_names())
    assert set(nengo_gaze.models._BUILT_IN) == set(EXCEPTIONS)


@pytest.mark.parametrize(("name", "changes"), FORMS, ids=str)
def test_no_path_goes_round_the_neurons(name, changes):
    assert Circuit(network_of(name, changes)).faults(EXCEPTIONS[name]) == []


def test_no_path_goes_round_the_neurons_with_numbered_items():
    choice, agent = (find_model(name)().with_items(3).network(0) for name in ("addm", "agent"))
    assert Circuit(choice).faults() == []
    assert Circuit(agent).faults(EXCEPTIONS["agent"] | MAP | BINDING) == []


@pytest.mark.parametrize("name", EXCEPTIONS)
def test_an_area_belongs_to_a_unit(name):
    kind = find_model(name)
    assert set(kind.areas) <= set(kind.signals)


def test_the_walk_finds_a_barrier_that_reads_a_current():
    network = network_of("addm")
    with network:
        nengo.Connection(network.decision_value.total, network.choice.input, synapse=None)
    faults = Circuit(network).faults(EXCEPTIONS["addm"])
    assert faults == ["a signal passes through RDV without its spikes"]


def test_the_walk_finds_each_other_kind_of_fault():
    with nengo.Network() as network:
        network.input, network.output = nengo.Node(size_in=2), nengo.Node(size_in=1)
        relay, judge = Relay(), nengo.Node(lambda t, x: x > 0.5, size_in=1, label="judge")
        nengo.Connection(network.input[0], relay.input)
        nengo.Connection(relay.output, network.output)
        network.units = {"RELAY": relay}
        assert Circuit(network).faults({"judge"}) == []
        nengo.Connection(network.input[1], judge, synapse=2.2)
        nengo.Connection(judge, relay.output)
    assert Circuit(network).faults() == [
        "a filter of 2.2 s does the remembering",
        "a signal passes through RELAY without its spikes",
        "the input reaches behaviour through no neuron",
        "the node judge computes",
    ]


@pytest.mark.parametrize("simulator", [nengo.Simulator, nengo_gaze.Simulator])
@pytest.mark.parametrize("make", [Accumulator, Barrier, BistablePair, PairProduct])
def test_no_input_overcomes_a_lesion(make, simulator):
    with nengo.Network(seed=0) as network:
        unit = make()
        nengo_gaze.lesion(unit)
        for port in (unit.input, getattr(unit, "gain", unit.input)):
            nengo.Connection(nengo.Node([1e9] * port.size_in), port, synapse=None)
        probe = nengo.Probe(unit.output)
    with simulator(network, progress_bar=False) as sim:
        sim.run(0.05)
    assert not np.any(sim.data[probe])
