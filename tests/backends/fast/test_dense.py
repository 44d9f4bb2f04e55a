"""Full matrices between neurons, which are applied in one of two ways as activity changes."""

import nengo
import numpy as np
import pytest

from nengo_gaze import Simulator
from nengo_gaze.backends.fast.builder.algebra import independent_rows


@pytest.mark.parametrize("n_outputs", [24, 131])
@pytest.mark.parametrize("cells", [nengo.LIF(), nengo.RectifiedLinear(), nengo.Tanh()], ids=repr)
def test_the_product_is_right_and_the_same_in_any_batch(cells, n_outputs):
    rng = np.random.default_rng(0)
    matrix = rng.normal(size=(n_outputs, 150))
    with nengo.Network(seed=0) as network:
        drive, output = nengo.Node([0.0]), nengo.Node(size_in=n_outputs)
        ensemble = nengo.Ensemble(150, 1, neuron_type=cells, encoders=np.ones((150, 1)))
        nengo.Connection(drive, ensemble, synapse=None)
        nengo.Connection(ensemble.neurons, output, transform=matrix, synapse=None)
        activity, product = nengo.Probe(ensemble.neurons), nengo.Probe(output)
    inputs = np.linspace(-1.5, 30, 40)[:, None] * rng.uniform(0.1, 1, (19, 1, 1))

    def run(chosen):
        with Simulator(network, minibatch_size=len(chosen), progress_bar=False) as simulator:
            simulator.run_steps(40, data={drive: chosen})
        return simulator.data

    many = run(inputs)
    expected = many[activity] @ matrix.T
    np.testing.assert_allclose(many[product], expected, atol=2e-6 * np.abs(expected).max())
    np.testing.assert_array_equal(run(inputs[[5]])[product][0], many[product][5])


@pytest.mark.parametrize(("rank", "n_kept"), [(3, 3), (150, 150), (151, 300), (300, 300)])
def test_a_large_matrix_is_factored_if_that_halves_it(rank, n_kept):
    rng = np.random.default_rng(0)
    matrix = rng.normal(size=(300, rank)) @ rng.normal(size=(rank, 300))
    kept, mix = independent_rows(matrix)
    assert len(kept) == n_kept
    np.testing.assert_allclose(mix @ matrix[kept], matrix, atol=1e-9)
