import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from scipy import special, stats

from nengo_gaze import noise
from nengo_gaze.steps.maths import normal_quantile

KEYS = noise.trial_keys(0, *np.divmod(np.arange(100_000), 100))


def test_no_two_trials_share_a_key():
    other_seed = noise.trial_keys(1, *np.divmod(np.arange(100_000), 100))
    assert len(np.unique(np.vstack([KEYS, other_seed]), axis=0)) == 200_000


def test_noise_is_normal_and_independent_over_trials_steps_and_streams():
    draws = np.hstack([noise.normal(KEYS, step, 2, stream) for step in (1, 2) for stream in (0, 1)])
    assert stats.kstest(draws.ravel(), "norm").pvalue > 0.001
    with_neighbours = np.hstack([draws[1:], draws[:-1]])
    assert np.abs(np.corrcoef(with_neighbours.T) - np.eye(16)).max() < 0.015


@given(st.integers(0, 99), st.integers(0, 10**6))
def test_a_trial_draws_the_same_alone_and_through_float32(trial, step):
    alone = noise.uniform(KEYS[[trial]].astype(np.float32), step, 3)
    assert np.array_equal(alone[0], noise.uniform(KEYS[:100], np.full(100, step), 3)[trial])


@given(st.integers(0, 99), st.integers(-5, 10**6), st.integers(0, 99), st.integers(0, 2**30))
def test_a_step_draws_what_a_batch_does(trial, counter, position, stream):
    batch = noise.uniform(KEYS[[trial]], counter, position + 1, stream)
    with np.errstate(over="ignore"):
        assert noise.uniform_at(KEYS[trial], counter, position, stream) == batch[0, position]


def test_the_normal_quantile_is_scipy_s():
    shares = np.geomspace(2.0**-53, 0.499, 300)
    shares = np.concatenate([shares, 1 - shares])
    np.testing.assert_allclose([*map(normal_quantile, shares)], special.ndtri(shares), rtol=1e-14)
