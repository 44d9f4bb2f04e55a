"""The units of the two choice models, through a probe, against their equations."""

import nengo
import numpy as np
import pytest
from numpy.testing import assert_allclose

from nengo_gaze import lesion, units

HOLD = 0.2


def steps(values):
    return lambda t: values[min(int(t / HOLD), len(values) - 1)]


def plateaus(output):
    return output.reshape(-1, 200, output.shape[1])[:, 80:-1].mean(axis=1)


def pair_by_euler(drive, n_steps, transfer=np.tanh, weights=(0.5, -2), time_constant=0.03):
    rates, course = np.zeros(2), []
    for _ in range(n_steps):
        target = transfer(weights[0] * rates + weights[1] * rates[::-1] + drive)
        rates = rates + 0.001 / time_constant * (target - rates)
        course.append(rates)
    return np.array(course)


@pytest.mark.parametrize("drive", [(0.3, 0.2), (0.0, 0.1)])
def test_bistable_pair_follows_its_equation(probe, drive):
    _, output = probe(units.BistablePair(seed=0), 0.4, synapse=None, input=drive)
    assert_allclose(output, pair_by_euler(np.array(drive), 400), atol=0.1)


def test_bistable_pair_with_a_floor_rectifies(probe):
    def rectify(u):
        return np.maximum(u, 0)

    unit = units.BistablePair(0.05, -1, 0.1, rectify, radius=12, floor=0, seed=0)
    _, output = probe(unit, 0.8, synapse=None, input=[9, 5])
    assert_allclose(
        output, pair_by_euler(np.array([9, 5]), 800, rectify, (0.05, -1), 0.1), atol=0.4
    )


def test_bistable_pair_keeps_its_winner_against_a_weak_push(probe):
    pushes = [(0.2, 0), (0, 0), (0, 0.2), (-3, 3)]
    _, output = probe(units.BistablePair(seed=0), 0.8, input=steps(pushes))
    assert list(plateaus(output).argmax(axis=1)) == [0, 0, 0, 1]


def test_adaptation_makes_the_sides_take_turns(probe):
    unit = units.BistablePair(adaptation=3, adaptation_time=0.3, seed=0)
    _, output = probe(unit, 1.5, input=[0.1, 0])
    lead = output[:, 0] - output[:, 1]
    assert np.count_nonzero(np.diff(np.sign(lead[np.abs(lead) > 0.5]))) >= 3


def test_a_limiter_is_silent_below_zero_and_flat_above_its_ceiling(probe):
    values = np.array([[-30], [0], [10], [35], [57], [150]])
    _, output = probe(units.Limiter(57, seed=0), 1.2, input=steps(values))
    assert_allclose(plateaus(output), values.clip(0, 57), atol=0.03 * 57)
    assert not output[:390].any()


def test_share_divides_by_the_summed_sizes(probe):
    pairs = np.array([[0, 0], [0.08, 0.02], [-0.4, 0.7], [0.9, -0.1]])
    _, output = probe(units.Share(0.02, seed=0), 0.8, input=steps(pairs))
    sizes = np.abs(pairs) + 0.02
    assert_allclose(plateaus(output), sizes / sizes.sum(axis=1, keepdims=True), atol=0.04)


def test_pair_product_multiplies_and_is_silent_at_no_gain(probe):
    signals = np.array([[15, -8], [-12, 3], [6, 6], [10, -10]])
    gains = np.array([[0.2, 1.8], [1, 0.5], [2, 0.05], [0, 0]])
    unit = units.PairProduct(16, 2, seed=0)
    _, output = probe(unit, 0.8, synapse=None, input=steps(signals), gain=steps(gains))
    assert_allclose(plateaus(output), signals * gains, atol=0.02 * 32)
    assert not output[-150:].any()


def test_gaze_weighting_discounts_the_item_not_looked_at(probe):
    unit = units.GazeWeighting(0.3, gain=0.002, radius=2.5, seed=0)
    _, output = probe(unit, 0.6, values=[400, 900], gaze=steps([(1, 0), (0, 1), (0, 0)]))
    ideal = [0.002 * (400 - 0.3 * 900), 0.002 * (0.3 * 400 - 900), 0]
    assert_allclose(plateaus(output)[:, 0], ideal, atol=0.04)


@pytest.mark.parametrize("side", [0, 1])
def test_barrier_fires_at_its_level(probe, side):
    t, output = probe(units.Barrier(2, seed=0), 0.6, None, input=lambda t: (4, -4)[side] * t)
    assert t[np.argmax(output[:, side] > 0.5)] == pytest.approx(0.5, abs=0.005)
    assert not output[:, 1 - side].any()


def test_barrier_holds_its_first_answer_until_cleared(probe):
    levels, clear = [0.97, 1.1, -1.5, 0, -1.1], [0, 0, 0, 1, 0]
    _, output = probe(units.Barrier(seed=0), 1.0, input=steps(levels), clear=steps(clear))
    assert_allclose(plateaus(output), [[0, 0], [1, 0], [1, 0], [0, 0], [0, 1]], atol=0.1)


def test_a_lesioned_share_is_even(probe):
    unit = units.Share(seed=0)
    lesion(unit)
    _, output = probe(unit, 0.1, synapse=None, input=[0.9, 0.1])
    assert_allclose(output[20:], 0.5)


@pytest.mark.parametrize(
    ("unit", "argument"),
    [
        (units.BistablePair, {"time_constant": 0}),
        (units.BistablePair, {"floor": 2}),
        (units.Share, {"floor": 0}),
        (units.PairProduct, {"max_gain": -1}),
        (units.GazeWeighting, {"radius": np.nan}),
        (units.Barrier, {"level": 0}),
    ],
)
def test_a_bad_argument_is_refused_by_name(unit, argument):
    with pytest.raises(nengo.exceptions.ValidationError, match=next(iter(argument))):
        unit(**argument)
