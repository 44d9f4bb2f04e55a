"""The units for many items, against their equations."""

import numpy as np

from nengo_gaze.units import Bank, Budget, FirstPast, Race
from nengo_gaze.units.dynamics.race import HEADROOM


def test_a_bank_passes_each_value_with_the_same_error(probe):
    times, output = probe(Bank(3, 60), 0.3, input=lambda t: [0.5, -0.3, 0.5])
    settled = output[times > 0.1].mean(axis=0)
    np.testing.assert_allclose(settled, [0.5, -0.3, 0.5], atol=0.03)
    assert abs(settled[0] - settled[2]) < 0.003


def test_a_race_keeps_differences_and_sheds_what_all_share(probe):
    inputs = {"input": lambda t: [2.5, 2, 1.5, 9], "present": lambda t: [1, 1, 1, 0]}
    times, output = probe(Race(4), 1.2, 0.02, **inputs)
    late = times > 0.5
    np.testing.assert_allclose(output[late, 0] - output[late, 2], times[late] - 0.02, atol=0.08)
    np.testing.assert_allclose(output[late].clip(0).sum(axis=1), 1 + HEADROOM, atol=0.2)
    assert np.abs(output[late, 3]).max() < 1e-3


def test_the_first_past_the_level_is_held_until_cleared(probe):
    inputs = {"input": lambda t: [2 * (0.1 < t < 0.2), 0.9, 2 * (t > 0.15)]}
    times, output = probe(FirstPast(3), 0.5, clear=lambda t: 0.3 < t < 0.35, **inputs)
    for start, end, expected in [
        (0.05, 0.1, [0, 0, 0]),
        (0.2, 0.3, [1, 0, 0]),
        (0.45, 1, [0, 0, 1]),
    ]:
        window = output[(start < times) & (times < end)]
        np.testing.assert_allclose(window.mean(axis=0), expected, atol=0.1)


def test_a_budget_goes_to_the_strongest_whatever_their_level(probe):
    def bids(t):
        return np.array([0.4, 0, -2, 5]) + (4 if t < 0.3 else -4)

    times, output = probe(Budget(4), 0.6, input=bids, present=lambda t: [1, 1, 1, 0])
    for window in [(times > 0.2) & (times < 0.3), times > 0.5]:
        np.testing.assert_allclose(output[window].mean(axis=0), [0.7, 0.3, 0, 0], atol=0.06)
