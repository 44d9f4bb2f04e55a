"""The neural field and the pulse, through probes."""

import numpy as np
import pytest
from nengo.exceptions import ValidationError
from scipy.special import expit

from nengo_gaze import lesion, units

DISTANCE = np.subtract.outer(np.arange(9), np.arange(9))
KERNEL = 4 * np.exp(-(DISTANCE**2) / 2) - 3
INPUT = np.array([0, 3, 6, 3, 0, 2, 4, 2, 0])


def field(**options):
    return units.NeuralField(KERNEL, 0.02, resting=-3, **options)


def test_a_field_follows_its_equation(probe):
    _, output = probe(field(), 0.4, input=INPUT)
    potential = np.zeros(9)
    for _ in range(400):
        potential += (KERNEL @ expit(potential) + INPUT - 3 - potential) / 20
    np.testing.assert_allclose(output[-100:].mean(axis=0), expit(potential), atol=0.04)
    assert expit(potential[2]) > 0.8 > 0.3 > expit(potential[6])


def test_silencing_the_winning_region_frees_the_other(probe):
    halved = field(regions={"left": range(4)})
    lesion(halved.regions["left"], 1)
    output = probe(halved, 0.4, input=INPUT)[1][-100:].mean(axis=0)
    assert output[2] == 0
    assert output[6] > 0.7


def test_inhibition_through_a_sum_acts_as_in_the_kernel(probe):
    summed = units.NeuralField(KERNEL + 3, 0.02, resting=-3, inhibition=3, tuning_seed=1)
    settled = [
        probe(each, 0.4, input=INPUT)[1][-100:].mean(axis=0)
        for each in (summed, field(tuning_seed=1))
    ]
    np.testing.assert_allclose(*settled, atol=0.02)


def test_sites_with_one_tuning_agree_and_can_start_at_rest(probe):
    def outputs(**options):
        return probe(units.NeuralField(np.zeros((4, 4)), 0.1, resting=-2, **options), 0.5)[1]

    shared, own = outputs(tuning_seed=1, start_at_rest=True), outputs()
    assert np.ptp(shared[100:].mean(axis=0)) < 0.002
    assert shared[10:40].mean() < 0.15 < 0.3 < own[10:40].mean()


def test_a_kernel_must_be_square():
    with pytest.raises(ValidationError, match="square"):
        units.NeuralField(np.zeros((2, 3)))


def test_a_pulse_comes_once_for_each_clear(probe):
    t, output = probe(
        units.Pulse(0.08), 0.9, 0.003, input=lambda t: t > 0.1, clear=lambda t: 0.4 < t < 0.7
    )
    on = output[:, 0] > 0.5
    starts, ends = (t[1:][np.diff(on.astype(int)) == change] for change in (1, -1))
    np.testing.assert_allclose(starts[[0, -1]], [0.105, 0.715], atol=0.015)
    np.testing.assert_allclose((ends - starts)[[0, -1]], 0.08, atol=0.015)
    assert not on[(t > 0.2) & (t < 0.7)].any()
