"""A trial's noise depends on the seed, its row and its repeat, and on nothing else."""

import numpy as np
import pytest

from nengo_gaze import simulate
from nengo_gaze.backends import BACKENDS


@pytest.fixture(
    params=[pytest.param(name, marks=[pytest.mark.slow] * (name == "dl")) for name in BACKENDS]
)
def backend(request):
    if request.param == "dl":
        request.getfixturevalue("nengo_dl")
    return request.param


def test_first_rows_give_the_same_trials_as_in_the_whole_table(drift, backend):
    options = {"backend": backend, "params": {"hiss": True}}
    whole = simulate(drift, repeats=3, record="all", **options).trials
    first = simulate(drift, drift().design()[:2], repeats=2, **options).trials
    assert first.equals(whole.iloc[[0, 1, 3, 4]].reset_index(drop=True))


def test_no_two_trials_share_noise(drift, backend):
    table = drift().design().iloc[[2, 2]]
    options = {"backend": backend, "params": {"hiss": True}, "repeats": 3, "record": "all"}
    unit = "total" if backend == "equations" else "hiss"
    traces = [simulate(drift, table, seed=seed, **options).recording[unit] for seed in (0, 1)]
    draws = np.concatenate([trace[:, :50, 0] for trace in traces])
    assert len(np.unique(draws)) > 0.99 * draws.size


def test_random_neurons_do_not_carry_noise_from_trial_to_trial(drift):
    options = {"backend": "nengo", "params": {"neuron_type": "PoissonSpiking"}, "record": "total"}
    once, twice = (simulate(drift, repeats=n, **options).recording.spikes["total"] for n in (1, 2))
    assert np.array_equal(once[:, :40], twice[::2, :40])
    assert not np.array_equal(twice[0, :40], twice[1, :40])
