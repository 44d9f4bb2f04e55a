"""Finds a posterior's peak, and draws from it with emcee."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.optimize import minimize

from nengo_gaze.fitting.posterior.density import Posterior
from nengo_gaze.process import Array

N_DRAWS = 400
"""That are kept of each chain."""

MOST_R_HAT, LEAST_DRAWS = 1.01, 400

_STEP, _TAILS = 0.02, 5
_CHAINS, _WARM_UP, _DOUBLINGS = 8, 50, 4


@dataclass(frozen=True)
class Peak:
    """A posterior's highest point, and the precision of the normal distribution that fits there."""

    point: Array
    precision: Array


def peak(posterior: Posterior, start: Array | None = None) -> Peak:
    """Climb from ``start``, or from the best of the posterior's own."""
    size = len(posterior.space.labels)
    if start is None:
        starts = posterior.starts()
        start = starts[np.argmax(posterior(starts))]
    around = np.vstack([np.zeros(size), np.eye(size), -np.eye(size)]) * _STEP / 2

    def descent(point: Array) -> tuple[float, Array]:
        heights = posterior(point + around)
        return -heights[0], (heights[size + 1 :] - heights[1 : size + 1]) / _STEP

    # Bounds keep the first steps from leaping to where a likelihood is slow and flat.
    point = start
    for _ in range(8):
        box = np.column_stack([point - 1, point + 1])
        before = point
        point = minimize(descent, point, jac=True, bounds=box, options={"ftol": 1e-7}).x
        if np.abs(point - before).max() < 0.99:
            break
    steps = _STEP * np.eye(size)
    corners = [point + a * steps[:, None] + b * steps for a in (1, -1) for b in (1, -1)]
    heights = posterior(np.reshape(corners, (-1, size))).reshape(4, size, size)
    curvature = (heights[1] + heights[2] - heights[0] - heights[3]) / (4 * _STEP**2)
    sizes, directions = np.linalg.eigh(curvature)
    return Peak(point, directions * np.maximum(sizes, 1) @ directions.T)


def tempered_peak(posterior: Posterior) -> Peak:
    """The peak after `Posterior.temper`."""
    found = peak(posterior)
    posterior.temper(found.point)
    return found if posterior.weight == 1 else peak(posterior, found.point)


@dataclass(frozen=True)
class Draws:
    """(chains, `N_DRAWS`, labels) scores, with the worst diagnostics of any label."""

    points: Array
    r_hat: float
    n_effective: float

    @property
    def has_converged(self) -> bool:
        """By the usual limits."""
        return self.r_hat <= MOST_R_HAT and self.n_effective >= LEAST_DRAWS

    @property
    def flat(self) -> Array:
        """All chains as one."""
        return self.points.reshape(-1, self.points.shape[-1])


def until_converged(advance: Callable[[int], Array], steps: int, doublings: int) -> Draws:
    """``advance`` runs chains on by so many steps, and gives them as (chains, steps, labels)."""
    from arviz_stats.base import array_stats

    chains = advance(steps)
    while True:
        kept = chains[:, :: chains.shape[1] // N_DRAWS][:, :N_DRAWS]
        each = np.moveaxis(kept, -1, 0)
        draws = Draws(kept, float(array_stats.rhat(each).max()), float(array_stats.ess(each).min()))
        if draws.has_converged or chains.shape[1] >= steps * 2**doublings:
            return draws
        chains = np.concatenate([chains, advance(chains.shape[1])], axis=1)


class _Leap:
    """Proposes points from a t distribution that resembles the posterior, wherever a chain is."""

    def __init__(self, centre: Array, covariance: Array) -> None:
        self.resemble(centre, covariance)

    def resemble(self, centre: Array, covariance: Array) -> None:
        self._centre, self._root = centre, np.linalg.cholesky(covariance)
        self._whitening = np.linalg.inv(self._root)

    def __call__(self, points: Array, rng: Any) -> tuple[Array, Array]:
        proposed = self._centre + t_noise(rng, points.shape) @ self._root.T
        old, new = ((each - self._centre) @ self._whitening.T for each in (points, proposed))
        return proposed, t_log_density(old) - t_log_density(new)


def t_noise(rng: Any, shape: tuple[int, ...]) -> Array:
    """From a standard t distribution along the last axis."""
    return rng.standard_normal(shape) / np.sqrt(rng.chisquare(_TAILS, (*shape[:-1], 1)) / _TAILS)


def t_log_density(points: Array) -> Array:
    """That of `t_noise`, up to a constant."""
    return -(_TAILS + points.shape[-1]) / 2 * np.log1p(np.sum(points**2, axis=-1) / _TAILS)


def sample(posterior: Posterior, seed: int) -> Draws:
    """Most steps leap, which mixes fast. The others follow any ridge that the leaps miss."""
    import emcee

    top, rng = tempered_peak(posterior), np.random.default_rng(seed)
    size, covariance = len(top.point), np.linalg.inv(top.precision)
    leap, n_chains = _Leap(top.point, covariance), max(_CHAINS, 2 * size + 2)
    moves = [(emcee.moves.MHMove(leap), 0.8), (emcee.moves.DEMove(), 0.2)]
    sampler = emcee.EnsembleSampler(n_chains, size, posterior, moves=moves, vectorize=True)
    state = emcee.State(
        rng.multivariate_normal(top.point, covariance, n_chains, method="cholesky"),
        random_state=np.random.RandomState(seed).get_state(),
    )

    def advance(steps: int) -> Array:
        nonlocal state
        sampler.reset()
        state = sampler.run_mcmc(state, steps, skip_initial_state_check=True)
        return sampler.get_chain().swapaxes(0, 1)

    for _ in range(2):
        seen = advance(_WARM_UP).reshape(-1, size)
        covariance = (3 * np.atleast_2d(np.cov(seen.T)) + covariance) / 4
        leap.resemble(seen.mean(axis=0), covariance)
    return until_converged(advance, N_DRAWS, _DOUBLINGS)
