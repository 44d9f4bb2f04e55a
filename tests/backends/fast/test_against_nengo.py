"""The fast simulator beside Nengo's own, on the same networks."""

import nengo
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from nengo_gaze import Simulator

SYNAPSES = [
    0.005,
    0.0,
    nengo.Lowpass(0.05),
    nengo.Alpha(0.004),
    nengo.LinearFilter([0.003, 1], [0.01, 1]),
    nengo.LinearFilter([0, 0, 1], [1, 0, 0], analog=False),
    nengo.synapses.Triangle(0.004),
]
SMOOTH_NEURONS = [nengo.RectifiedLinear(), nengo.Sigmoid(), nengo.Tanh(), nengo.Direct()]
SPIKING_NEURONS = [
    nengo.LIF(),
    nengo.AdaptiveLIF(),
    nengo.SpikingRectifiedLinear(),
    nengo.Izhikevich(),
    nengo.RegularSpiking(nengo.Tanh()),
    nengo.RegularSpiking(nengo.AdaptiveLIFRate(), amplitude=0.5),
]


def both(network, steps, **options):
    """Each probe's data from Nengo, and from the fast simulator."""
    with (
        nengo.Simulator(network, progress_bar=False, optimize=False, **options) as reference,
        Simulator(network, progress_bar=False, **options) as fast,
    ):
        reference.run_steps(steps)
        fast.run_steps(steps)
    return [(reference.data[probe], fast.data[probe]) for probe in network.all_probes]


@st.composite
def parts_of(draw, whole, size):
    indices = st.lists(st.integers(0, size - 1), min_size=1, max_size=3, unique=True)
    choice = draw(st.sampled_from([None, slice(0, 1), slice(None, None, 2)]) | indices)
    return whole if choice is None else whole[choice]


@st.composite
def learning_links(draw, rng, things):
    """A connection between two of the ensembles, with up to three rules."""
    ensembles = [
        thing for thing in things if getattr(thing, "neuron_type", nengo.Direct()) != nengo.Direct()
    ]
    if not ensembles:
        return
    pre, post = (draw(st.sampled_from(ensembles)) for _ in range(2))
    is_full = draw(st.booleans())
    choices = [nengo.BCM(1e-10), nengo.Oja(1e-6)] if is_full else [nengo.RLS(), nengo.Voja()]
    rules = draw(st.lists(st.sampled_from([*choices, nengo.PES()]), min_size=1, max_size=3))
    if is_full:
        pre, post = pre.neurons, post.neurons
    weights = rng.normal(size=(post.size_in, pre.size_out)) * (1e-4 if is_full else 0.2)
    link = nengo.Connection(pre, post, transform=weights, learning_rule_type=rules)
    for rule in link.learning_rule:
        if rule.size_in:
            source = draw(st.sampled_from(things))
            nengo.Connection(source[0], rule, transform=rng.normal(size=(rule.size_in, 1)))
    nengo.Probe(link)


@st.composite
def networks(draw, neuron_types, loops):
    rng = np.random.default_rng(draw(st.integers(0, 1000)))
    with nengo.Network(seed=draw(st.integers(0, 1000))) as network:
        things = [nengo.Node(lambda t: [np.sin(30 * t), 0.5, -t]), nengo.Node([0.3, -0.6])]
        for _ in range(draw(st.integers(2, 5))):
            size, kind = draw(st.integers(1, 6)), draw(st.sampled_from("eeepf"))
            if kind == "e":
                cells = draw(st.sampled_from(neuron_types))
                things.append(nengo.Ensemble(draw(st.integers(1, 40)), size, neuron_type=cells))
            else:
                function = (lambda t, x: np.tanh(x) + t) if kind == "f" else None
                things.append(nengo.Node(function, size_in=size))

        def end(thing):
            direct = isinstance(getattr(thing, "neuron_type", nengo.Direct()), nengo.Direct)
            return thing.neurons if not direct and draw(st.booleans()) else thing

        for position, target in enumerate(things[2:], start=2):
            for _ in range(draw(st.integers(1, 3))):
                origin = draw(st.integers(0, len(things) - 1 if loops else position - 1))
                source, sink = end(things[origin]), end(target)
                pre = draw(parts_of(source, source.size_out))
                post = draw(parts_of(sink, sink.size_in))
                weights = rng.normal(size=(post.size_in, pre.size_out)) / pre.size_out
                weights *= 0.002 if isinstance(source, nengo.ensemble.Neurons) else 0.5
                if not isinstance(source, nengo.Ensemble) and draw(st.booleans()):
                    places = np.argwhere(np.abs(weights) >= np.median(np.abs(weights)))
                    weights = nengo.Sparse(weights.shape, places, weights[tuple(places.T)])
                synapse = draw(st.sampled_from(SYNAPSES + [None] * 3 * (origin < position)))
                link = nengo.Connection(pre, post, transform=weights, synapse=synapse)
                if draw(st.booleans()):
                    nengo.Probe(link)
            nengo.Probe(target, synapse=draw(st.sampled_from([None, 0.01, nengo.Alpha(0.002)])))
        for _ in range(draw(st.integers(0, 2))):
            draw(learning_links(rng, things))
    return network


@pytest.mark.slow
@settings(max_examples=40)
@given(networks(SMOOTH_NEURONS, loops=True))
def test_random_networks_without_spikes_agree_closely(network):
    for expected, actual in both(network, 25):
        np.testing.assert_allclose(actual, expected, atol=1e-4 * (1 + np.abs(expected).max()))


@settings(max_examples=40)
@given(networks(SPIKING_NEURONS, loops=True))
def test_random_spiking_networks_agree(network):
    # Over so few steps, no spike lies close enough to a step's edge to cross it.
    for expected, actual in both(network, 15):
        np.testing.assert_allclose(actual, expected, atol=1e-4 * (1 + np.abs(expected).max()))


@pytest.mark.parametrize("dt", [0.0005, 0.001, 0.004])
@pytest.mark.parametrize(
    "cells",
    [
        nengo.LIF(),
        nengo.LIF(tau_rc=0.05, tau_ref=0.0003, min_voltage=-1, amplitude=0.5),
        nengo.LIF(tau_ref=0, min_voltage=-np.inf),
        nengo.LIF(tau_rc=0.001),
        nengo.LIF(initial_state={"refractory_time": nengo.dists.Uniform(0, 0.02)}),
        nengo.AdaptiveLIF(tau_n=0.1, inc_n=0.02),
        nengo.SpikingRectifiedLinear(),
        nengo.RegularSpiking(nengo.LIFRate()),
        nengo.Izhikevich(),
    ],
    ids=repr,
)
def test_spikes_fall_on_the_same_steps_or_a_neighbour(cells, dt):
    with nengo.Network(seed=3) as network:
        ensemble = nengo.Ensemble(60, 1, neuron_type=cells, gain=np.full(60, 8), bias=np.ones(60))
        stimulus = nengo.Node(lambda t: np.sin(9 * t))
        nengo.Connection(stimulus, ensemble.neurons, transform=np.linspace(-2, 2, 60)[:, None])
        nengo.Probe(ensemble.neurons)
    ((expected, actual),) = both(network, round(0.6 / dt), dt=dt)
    counts, fast_counts = (np.cumsum(spikes > 0, axis=0) for spikes in (expected, actual))
    assert counts[-1].sum() > 100
    assert np.abs(counts - fast_counts).max() <= 1
    moved = np.count_nonzero(expected != actual) / 2
    assert moved <= 1 + 0.002 * counts[-1].sum()


def test_rate_neurons_agree():
    with nengo.Network(seed=3) as network:
        ensemble = nengo.Ensemble(50, 1, neuron_type=nengo.LIFRate())
        nengo.Connection(nengo.Node(lambda t: np.sin(60 * t)), ensemble)
        nengo.Probe(ensemble.neurons)
    ((expected, actual),) = both(network, 100)
    np.testing.assert_allclose(actual, expected, rtol=1e-3, atol=0.01)


def test_full_weights_and_inhibition_from_an_ensemble_agree():
    with nengo.Network(seed=5) as network:
        first, second, third = (nengo.Ensemble(40, 2) for _ in range(3))
        nengo.Connection(nengo.Node([0.5, -0.2]), first)
        nengo.Connection(first, second, solver=nengo.solvers.LstsqL2(weights=True))
        nengo.Connection(second[0], third.neurons, transform=np.linspace(-1, 0, 40)[:, None])
        nengo.Probe(third.neurons, "input")
    ((expected, actual),) = both(network, 50)
    np.testing.assert_allclose(actual, expected, atol=1e-3)
