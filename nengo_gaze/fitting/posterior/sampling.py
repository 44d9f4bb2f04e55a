"""Draws from a posterior with emcee."""

import dataclasses
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from nengo_gaze.fitting.posterior.density import Posterior
from nengo_gaze.fitting.posterior.peaks import Peak, peaks_from_afar
from nengo_gaze.process import Array

N_DRAWS = 400
"""That are kept of each chain."""

MOST_R_HAT, LEAST_DRAWS = 1.01, 400

TAILS = 5
"""The degrees of freedom of every t distribution that proposes points."""

_CHAINS, _WARM_UP, _DOUBLINGS = 8, 50, 4
_WIDER, _WIDE_SHARE = 4, 0.15


@dataclass(frozen=True)
class Draws:
    """(chains, `N_DRAWS`, labels) scores, with the worst diagnostics of any label."""

    points: Array
    r_hat: float
    n_effective: float
    likely: Array | None = None
    """A point to simulate, if the medians together are an unlikely one."""

    @property
    def centre(self) -> Array:
        """The one point that stands for the draws."""
        return np.median(self.flat, axis=0) if self.likely is None else self.likely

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
    """Proposes points from a t distribution on each peak, wherever a chain is.

    A few come from a wider one, or a chain that has strayed into a long tail would stay there.
    """

    def __init__(self, peaks: Sequence[Peak]) -> None:
        centres = np.array([each.point for each in peaks])
        self._shape(centres, np.linalg.inv([each.precision for each in peaks]), np.ones(len(peaks)))

    def _shape(self, centres: Array, covariances: Array, counts: Array) -> None:
        main, flat = counts.argmax(), np.eye(centres.shape[1])
        wide = np.linalg.inv(np.linalg.inv(covariances[main]) / _WIDER**2 + flat)
        self._centres, self._covariances = np.vstack([centres, centres[main]]), covariances
        self._roots = np.linalg.cholesky([*covariances, wide])
        self._whitening = np.linalg.inv(self._roots)
        self._shares = np.append((1 - _WIDE_SHARE) * counts / counts.sum(), _WIDE_SHARE)
        self._log_scales = np.log(self._shares) - np.linalg.slogdet(self._roots)[1]

    def _by_peak(self, points: Array) -> Array:
        white = (points - self._centres[:, None]) @ self._whitening.mT
        return self._log_scales[:, None] + t_log_density(white)

    def resemble(self, seen: Array) -> None:
        """Follow the points that chains visited, and give up any peak that they have left."""
        nearest = self._by_peak(seen)[:-1].argmax(axis=0)
        counts = np.bincount(nearest)
        kept = np.flatnonzero(counts > seen.shape[1] + 1)
        owns = [seen[nearest == each] for each in kept]
        spreads = np.array([np.atleast_2d(np.cov(own.T)) for own in owns])
        centres = np.array([own.mean(axis=0) for own in owns])
        self._shape(centres, (3 * spreads + self._covariances[kept]) / 4, counts[kept])

    def __call__(self, points: Array, rng: Any) -> tuple[Array, Array]:
        chosen = np.searchsorted(self._shares.cumsum()[:-1], rng.random(len(points)))
        noise = t_noise(rng, points.shape)[..., None]
        proposed = self._centres[chosen] + (self._roots[chosen] @ noise)[..., 0]
        old, new = (np.logaddexp.reduce(self._by_peak(each)) for each in (points, proposed))
        return proposed, old - new


def t_noise(rng: Any, shape: tuple[int, ...]) -> Array:
    """From a standard t distribution along the last axis."""
    return rng.standard_normal(shape) / np.sqrt(rng.chisquare(TAILS, (*shape[:-1], 1)) / TAILS)


def t_log_density(points: Array) -> Array:
    """That of `t_noise`, up to a constant."""
    return -(TAILS + points.shape[-1]) / 2 * np.log1p(np.sum(points**2, axis=-1) / TAILS)


def sample(posterior: Posterior, seed: int) -> Draws:
    """Each chain starts on the peak that its own climb found, so that none is overlooked.

    Most steps leap, which mixes fast. The others follow any ridge that the leaps miss.
    """
    import emcee

    size, rng = len(posterior.space.labels), np.random.default_rng(seed)
    peaks = peaks_from_afar(posterior, max(_CHAINS, 2 * size + 2), rng)
    leap = _Leap(list({id(each): each for each in peaks}.values()))
    moves = [(emcee.moves.MHMove(leap), 0.8), (emcee.moves.DEMove(), 0.2)]
    sampler = emcee.EnsembleSampler(len(peaks), size, posterior, moves=moves, vectorize=True)
    state = emcee.State(
        np.array([each.scattered(rng) for each in peaks]),
        random_state=np.random.RandomState(seed).get_state(),
    )

    def advance(steps: int) -> Array:
        nonlocal state
        sampler.reset()
        state = sampler.run_mcmc(state, steps, skip_initial_state_check=True)
        return sampler.get_chain().swapaxes(0, 1)

    for _ in range(2):
        leap.resemble(advance(_WARM_UP)[:, _WARM_UP // 5 :].reshape(-1, size))
    draws = until_converged(advance, N_DRAWS, 1)
    if not draws.has_converged:  # those draws are then a longer warm-up
        leap.resemble(draws.flat)
        draws = until_converged(advance, 2 * N_DRAWS, _DOUBLINGS - 1)
    return dataclasses.replace(draws, likely=_likely_point(posterior, draws))


def _likely_point(posterior: Posterior, draws: Draws) -> Array | None:
    """A likely draw near the medians, if those lie off a curved ridge or between two peaks."""
    some = draws.flat[:: len(draws.flat) // 100]
    heights = posterior(some)
    if posterior(draws.centre[None])[0] >= np.median(heights):
        return None
    best = some[heights >= np.quantile(heights, 0.75)]
    return best[np.argmin(np.sum(((best - draws.centre) / some.std(axis=0)) ** 2, axis=1))]
