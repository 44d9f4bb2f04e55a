"""The exact likelihood, against known values, simulated walks and PyDDM."""

import itertools

import numba
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from nengo_gaze.models.addm import passage
from nengo_gaze.models.addm.likelihood import LookLikelihood

PAPER = {"drift_gain": 0.0002, "unfixated_discount": 0.3, "noise": 0.02}
LOOKS_MS = np.array([400, 300, 300])


def densities(ends_ms, choice, lapse=0.0, **params):
    """Of values 7 and 3, with looks left, right and left that are cut at each of these times."""
    starts = np.cumsum(LOOKS_MS) - LOOKS_MS
    lengths = np.clip(np.asarray(ends_ms, float)[:, None] - starts, 0, LOOKS_MS)
    trial, place = np.indices(lengths.shape).reshape(2, -1)
    looks = pd.DataFrame({"trial": trial, "fixated": place % 2, "fixation_ms": lengths.ravel()})
    rows = pd.DataFrame({"left_value": 7, "right_value": 3}, range(len(lengths)))
    likelihood = LookLikelihood(rows, rows.assign(choice=choice), looks, 25, lapse)
    values = {name: np.array([(PAPER | params).get(name, 0)]) for name in likelihood.parameters}
    return np.exp(likelihood.log_densities(values)[0])


def test_the_known_densities():
    assert densities([1000], 0) == pytest.approx(0.7605, abs=5e-5)
    assert densities([1000], 1) == pytest.approx(0.00747, abs=5e-6)


@pytest.mark.parametrize(
    "params",
    [
        {},
        {"gaze_bonus": 3, "motor_delay": 0.15},
        {"drift_gain": 0.002, "noise": 0.01},
        {"urgency": 0.5, "motor_delay": 0.15},
        {"urgency": 0.7, "noise": 0.012},
        {"urgency": 1.5},
    ],
)
def test_responses_and_misses_add_up_to_one(params):
    times = np.arange(1000) + 0.5
    answered = sum(densities(times, side, 0.05, **params).sum() for side in (0, 1)) / 1000
    assert answered + densities([1000], np.nan, 0.05, **params) == pytest.approx(1, abs=1e-4)


def test_a_motor_delay_is_cut_from_the_end():
    assert densities([900], 0, motor_delay=0.3) == pytest.approx(densities([600], 0))


@numba.njit
def walk(drifts, urgency, count, rng):
    ends = np.zeros(count, np.int64)
    for trial in range(count):
        evidence = 0.0
        for ms in range(len(drifts)):
            evidence += drifts[ms] + 0.02 * rng.standard_normal()
            if abs(evidence) >= 1 - urgency * (ms + 1) / 1000:
                ends[trial] = (ms + 1) * np.sign(evidence)
                break
    return ends


@pytest.mark.slow
@pytest.mark.parametrize("urgency", [0, 0.6])
def test_a_million_walks_agree(urgency):
    drifts = np.repeat(0.0002 * np.array([7 - 0.9, 2.1 - 3, 7 - 0.9]), LOOKS_MS)
    ends = walk(drifts, urgency, 10**6, np.random.default_rng(0))
    for side, sign in enumerate((1, -1)):
        counts = np.histogram(sign * ends, np.arange(0, 1001, 100) + 0.5)[0]
        expected = 1000 * densities(np.arange(1000) + 0.5, side, urgency=urgency)
        expected = expected.reshape(10, -1).sum(axis=1)
        assert (np.abs(counts - expected) < 4 * np.sqrt(expected) + 0.005 * expected + 2).all()
    missed = densities([1000], np.nan, urgency=urgency)[0]
    assert (ends == 0).mean() == pytest.approx(missed, abs=0.002)


def test_pyddm_agrees_on_the_same_trials():
    benchmark = pytest.importorskip("likelihood")
    fixations = benchmark.made_up(6)
    theirs = [benchmark.theirs(looks, 0.002, 0.001) for _, looks in fixations.groupby("trial")]
    np.testing.assert_allclose(benchmark.ours(fixations)[0], theirs, rtol=0.03)


drifts, ends = st.floats(-20, 20), st.sampled_from([1, 0, -1])
looks = st.lists(st.just(0.001) | st.floats(0.02, 1.5), min_size=1, max_size=6)


@settings(max_examples=150)
@given(drifts, drifts, looks, st.floats(0.1, 3), ends)
def test_the_series_is_used_only_where_the_images_agree(one, other, lengths, variance, end):
    trial = np.resize([one, other], len(lengths)), np.array(lengths), variance, end
    found = passage.passage(*trial, passage.scratch(), 0.0)
    assert found == pytest.approx(passage.by_images(*trial), rel=1e-3, abs=1e-250)


strong = st.builds(np.copysign, st.floats(4, 20), st.floats(-1, 1))
short_or_long = st.lists(st.floats(0.005, 0.1) | st.floats(0.1, 2), min_size=1, max_size=5)


@settings(max_examples=200)
@given(strong, strong, short_or_long, st.floats(0.1, 1), ends, st.sampled_from([0.0, 2e-5]))
def test_under_strong_drifts_the_bound_and_the_result_hold(
    one, other, lengths, variance, end, floor
):
    trial = np.resize([one, other], len(lengths)), np.array(lengths), variance, end
    right = passage.by_images(*trial)
    value, error = passage.by_series(*trial, passage.scratch())
    assert not abs(value - right) > error + 1e-3 * right + 1e-250  # an overflow gives NaN
    found = passage.passage(*trial, passage.scratch(), floor)
    assert found == pytest.approx(right, rel=1e-3, abs=1e-3 * floor + 1e-250)


@pytest.mark.parametrize("drift", [8.0, 15.0])
def test_a_sum_of_rounding_errors_is_never_the_result(drift):
    """Which of these could pass for a density depends on the processor, so there are many."""
    drifts, work = np.array([drift, -drift, drift]), passage.scratch()
    for *lengths, variance, end in itertools.product(
        *[(0.03, 0.05, 0.1)] * 3, (0.1, 0.2, 0.4), (1, 0, -1)
    ):
        trial = drifts, np.array(lengths), variance, end
        assert passage.passage(*trial, work, 0.0) == pytest.approx(
            passage.by_images(*trial), rel=1e-3, abs=0
        )


@pytest.mark.parametrize("end", [1, 0, -1])
def test_the_bound_lets_the_series_serve_nearly_all_ordinary_trials(end):
    """Or a fit would be a hundred times as slow."""
    rng, work, served = np.random.default_rng(0), passage.scratch(), []
    for left, right, n_looks in rng.integers([0, 0, 1], [11, 11, 20], (300, 3)):
        drifts = 0.2 * np.resize([left - 0.3 * right, 0.3 * left - right], n_looks)
        lengths = rng.uniform(0.1, 1, n_looks)
        lengths[-1] = rng.choice([0.001, 0.3])  # a motor delay cuts the last look anywhere
        value, error = passage.by_series(drifts, lengths, 0.4, end, work)
        served.append(0 < error < 1e-4 * (value + 2e-5))
    assert np.mean(served) > 0.95


@given(drifts, looks, st.floats(0.1, 3))
def test_one_drift_over_many_looks_is_a_plain_diffusion(drift, lengths, variance):
    time, images = sum(lengths), 1 + 4 * np.arange(-30, 31)
    exponents = (drift - drift**2 * time / 2 - images**2 / (2 * time)) / variance
    terms = images * np.exp(exponents) / np.sqrt(2 * np.pi * variance * time**3)
    trial = np.full(len(lengths), drift), np.array(lengths), variance, passage.UPPER
    found = passage.passage(*trial, passage.scratch(), 0.0)
    assert found == pytest.approx(terms.sum(), rel=2e-3, abs=1e-12 + 1e-14 * np.abs(terms).max())


def test_the_series_alone_fails_under_a_strong_drift():
    trial = np.array([15.0, -15.0, 15.0]), np.array([0.03, 0.03, 0.05]), 0.2, passage.UPPER
    right = passage.by_images(*trial)
    assert passage.by_series(*trial, passage.scratch())[0] != pytest.approx(right, rel=0.5)
    assert passage.passage(*trial, passage.scratch(), 0.0) == right
