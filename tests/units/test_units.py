"""Each unit, through a probe, against its equation."""

import nengo
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.special import expit

from nengo_gaze import lesion, units
from nengo_gaze.running.interventions.surgery import scale_neurons


def during(start, end, value=1.0):
    return lambda t: np.multiply(value, start < t <= end)


def window(t, output, start, end):
    return output[(start < t) & (t <= end)].mean(axis=0)


def steps(values, seconds=0.15):
    return lambda t: values[min(int(t / seconds), len(values) - 1)]


def plateaus(t, output, count, seconds=0.15):
    return np.array(
        [window(t, output, (i + 0.6) * seconds, (i + 1) * seconds) for i in range(count)]
    )


def test_relay_passes_each_dimension_on_its_own_scale(probe):
    values = np.array([[0.5, -40], [-0.9, 0], [0, 12]])
    t, output = probe(units.Relay([1, 50]), 0.45, input=steps(values))
    assert_allclose(plateaus(t, output, 3) / [1, 50], values / [1, 50], atol=0.015)


def test_gate_is_silent_while_shut_and_accurate_while_open(probe):
    t, output = probe(
        units.Gate([1, 50]), 0.5, synapse=None, input=[0.8, -30], control=during(0.1, 0.3)
    )
    assert not output[(t > 0.02) & (t <= 0.1)].any()
    assert_allclose(window(t, output, 0.12, 0.3), [0.8, -30], rtol=0.03)
    assert not output[t > 0.31].any()


def test_veto_with_a_high_threshold_is_an_and(probe):
    t, output = probe(units.Veto(1.5), 0.45, input=steps([0, 1, 2]))
    none, one, both = plateaus(t, output, 3)[:, 0]
    assert none > one == pytest.approx(1, abs=0.15)
    assert both < 0.001


def test_threshold_follows_its_sigmoid_near_and_far(probe):
    values = np.array([-3, 0, 0.26, 0.29, 0.3, 0.31, 0.34, 1, 3])
    t, output = probe(units.Threshold(0.3, slope=100), 1.35, input=steps(values))
    assert_allclose(plateaus(t, output, 9)[:, 0], expit(100 * (values - 0.3)), atol=0.12)


def test_magnitude_measures_short_and_long_vectors(probe):
    values = np.array([[0, 0], [3, 4], [0, -10], [-30, 40]])
    t, output = probe(units.Magnitude(2, 60, 400), 0.6, input=steps(values))
    assert_allclose(plateaus(t, output, 4)[:, 0], [0, 5, 10, 50], rtol=0.02, atol=0.2)


@pytest.mark.parametrize("nonnegative", [False, True])
def test_accumulator_integrates_holds_and_clears(probe, nonnegative):
    unit = units.Accumulator(2.0, gain=0.5, nonnegative=nonnegative)
    t, output = probe(unit, 1.3, input=during(0.1, 0.5, 6), clear=during(1.0, 1.1))
    ideal = np.clip(3 * (t - 0.1), 0, 1.2) * np.exp(-np.clip(t - 1.0, 0, 0.1) / 0.01)
    error = output - nengo.Lowpass(0.01).filt(ideal[:, None])
    assert np.abs(error[(t < 1.0) | (t > 1.06)]).max() < 0.12


def test_accumulator_saturates_near_its_radius(probe):
    t, output = probe(units.Accumulator(1.0, nonnegative=True), 1.5, input=during(0, 1, 4))
    assert 0.9 < window(t, output, 1.4, 1.5)[0] < 1.4


def test_memory_loads_holds_updates_and_clears(probe):
    first, second = np.array([0.6, -30]), np.array([-0.2, 12])
    t, output = probe(
        units.Memory([1, 50], 300),
        1.8,
        input=lambda t: during(0.1, 0.3, first)(t) + during(0.5, 1.4, second)(t),
        load=lambda t: during(0.1, 0.3)(t) + during(1.2, 1.4)(t),
        clear=during(1.5, 1.6),
    )
    scale = np.array([1, 50])
    assert_allclose(window(t, output, 0.15, 0.3) / scale, first / scale, atol=0.015)
    assert_allclose(window(t, output, 1.1, 1.2) / scale, first / scale, atol=0.04)
    assert_allclose(window(t, output, 1.42, 1.5) / scale, second / scale, atol=0.015)
    assert_allclose(window(t, output, 1.65, 1.8) / scale, 0, atol=0.025)


def test_memory_loads_with_its_time_constant(probe):
    t, output = probe(
        units.Memory(1, 300, time_constant=0.05), 0.3, 0.005, input=0.8, load=during(0.05, 1)
    )
    ideal = 0.8 * (1 - np.exp(-np.maximum(t - 0.05, 0) / 0.05))
    assert np.abs(output - nengo.Lowpass(0.005).filt(ideal[:, None])).max() < 0.08


@pytest.mark.parametrize("factor", [0.25, 0.5, 2])
def test_a_resized_memory_loads_both_signs(probe, factor):
    unit = units.Memory([1, 1], 294)
    scale_neurons(unit, factor)
    t, output = probe(unit, 0.3, input=[0.6, -0.6], load=during(0.05, 0.2))
    assert_allclose(window(t, output, 0.22, 0.3), [0.6, -0.6], atol=0.05)


def test_selection_releases_the_highest_bid_or_none(probe):
    bids = [[0, 0, 0], [0.1, 0.9, 0], [1, 0, 0], [0, 0.2, 0.8], [0, 0, 0]]
    t, output = probe(units.Selection(3), 0.75, input=steps(bids))
    assert_allclose(plateaus(t, output, 5), np.round(bids), atol=0.15)


def test_selection_breaks_a_tie(probe):
    t, output = probe(units.Selection(3), 0.4, input=[0.5, 0.5, 0])
    assert_allclose(np.sort(window(t, output, 0.2, 0.4)), [0, 0, 1], atol=0.2)


def test_a_lesion_weakens_a_unit_in_proportion(probe):
    unit = units.Relay(1, 400)
    lesion(unit, 0.5)
    t, output = probe(unit, 0.2, input=0.8)
    assert window(t, output, 0.1, 0.2)[0] == pytest.approx(0.4, abs=0.1)


@pytest.mark.parametrize("radius", [0, -1, np.nan, [], [1, 0]])
def test_a_bad_radius_is_refused(radius):
    with pytest.raises(nengo.exceptions.ValidationError, match="radius"):
        units.Memory(radius)
