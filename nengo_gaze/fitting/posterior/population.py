"""People who share a population, whose scores are normal with an unknown mean and covariance.

The mean has each parameter's prior. The covariance has that of Huang and Wand (2013): each spread
is half-t, and each correlation uniform. The kept samplers for hundreds of dimensions need
gradients, so this is Gibbs sampling, with a Metropolis step for each person.
"""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass

import numpy as np

from nengo_gaze.fitting.posterior.density import Posterior
from nengo_gaze.fitting.posterior.peaks import peaks_from_afar
from nengo_gaze.fitting.posterior.sampling import (
    N_DRAWS,
    Draws,
    t_log_density,
    t_noise,
    until_converged,
)
from nengo_gaze.fitting.posterior.space import Space
from nengo_gaze.process import Array

SPREAD_SCALE = 0.5
"""Of each spread's prior, in scores."""

_FREEDOM, _CHAINS, _WARM_UP, _DOUBLINGS = 2, 4, 200, 3
_QUICK_CHAINS, _QUICK_WARM_UP, _QUICK_STEPS = 6, 70, 130
_NEGLIGIBLE = 8
"""A peak that is so much lower than the best, in log density, would only trap a chain."""


@dataclass(frozen=True)
class Population:
    """Each person's draws, and those of the population's mean, as scores.

    ``spreads`` has the standard deviation between people in each parameter's own unit.
    """

    people: dict[str, Draws]
    mean: Draws
    spreads: Array


@dataclass(frozen=True)
class Quadratics:
    """Each person's log likelihood as ``pull @ x - x @ sharpness @ x / 2``, for scores ``x``."""

    sharpness: Array
    pull: Array

    def __call__(self, scores: Array) -> Array:
        """For (chains, people, labels) scores."""
        return np.sum(scores * (self.pull - _times(self.sharpness, scores) / 2), axis=-1)


def own_axes(space: Space, posteriors: Iterable[Posterior]) -> list[list[int]]:
    """A person's space may lack some levels, as a patient has no trials as a control."""
    order = list(space.labels)
    return [[order.index(each) for each in posterior.space.labels] for posterior in posteriors]


def sample_population(space: Space, posteriors: Mapping[str, Posterior], seed: int) -> Population:
    """Each chain starts every person on the peak that its own climb found."""
    rng, size = np.random.default_rng(seed), len(space.labels)
    people = list(zip(posteriors.values(), own_axes(space, posteriors.values()), strict=True))
    shapes = Quadratics(np.zeros((len(people), size, size)), np.zeros((len(people), size)))
    starts = rng.standard_normal((_CHAINS, len(people), size))
    for person, (posterior, axes) in enumerate(people):
        peaks = peaks_from_afar(posterior, _CHAINS, rng)
        top = max(peaks, key=lambda each: each.height)
        shapes.sharpness[person][np.ix_(axes, axes)] = top.precision - np.eye(len(axes))
        shapes.pull[person, axes] = top.precision @ top.point
        for chain, own in enumerate(peaks):
            start = own if own.height > top.height - _NEGLIGIBLE else top
            starts[chain, person, axes] = start.scattered(rng)

    def log_likelihoods(scores: Array) -> Array:
        return np.column_stack(
            [p.log_likelihood(scores[:, i, a]) for i, (p, a) in enumerate(people)]
        )

    chains = _Chains(log_likelihoods, shapes, starts, rng)
    chains.advance(_WARM_UP, adapt=True)
    draws = until_converged(chains.advance, 2 * N_DRAWS, _DOUBLINGS)
    scores = draws.points[..., 2 * size :].reshape(_CHAINS, -1, len(people), size)
    mean, spreads = _moments(space, draws.points)
    priors = [space.priors[name] for name, _ in space.labels.values()]
    mean_scores = np.stack([p.score(mean[..., axis]) for axis, p in enumerate(priors)], axis=-1)
    checks = draws.r_hat, draws.n_effective
    return Population(
        {
            name: Draws(scores[:, :, person, people[person][1]], *checks)
            for person, name in enumerate(posteriors)
        },
        Draws(mean_scores, *checks),
        spreads,
    )


def sample_mean_quickly(space: Space, shapes: Quadratics, starts: Array, seed: int) -> Array:
    """A few (draws, labels) values of the population's mean, if the likelihoods are quadratic."""
    rng = np.random.default_rng(seed)
    scattered = starts + 0.1 * rng.standard_normal((_QUICK_CHAINS, *starts.shape))
    chains = _Chains(shapes, shapes, scattered, rng)
    chains.advance(_QUICK_WARM_UP, adapt=True)
    return _moments(space, chains.advance(_QUICK_STEPS))[0].reshape(-1, len(space.labels))


def _moments(space: Space, points: Array) -> tuple[Array, Array]:
    """The population's mean and s.d. in each parameter's own unit, at the chains' points."""
    size, (nodes, weights) = len(space.labels), np.polynomial.hermite_e.hermegauss(21)
    centre, spread = points[..., :size], points[..., size : 2 * size]
    values = space.values(centre + nodes[:, None, None, None] * spread)
    mean = np.average(values, 0, weights)
    return mean, np.sqrt(np.average((values - mean) ** 2, 0, weights))


class _Chains:
    """Every array has the chains as its first axis, and then the people if it has any.

    ``shapes`` resemble the likelihoods, and only shape the proposals.
    """

    def __init__(
        self,
        log_likelihoods: Callable[[Array], Array],
        shapes: Quadratics,
        starts: Array,
        rng: np.random.Generator,
    ) -> None:
        self._log_likelihoods, self._shapes, self._rng = log_likelihoods, shapes, rng
        self._scores, self._fits = starts, log_likelihoods(starts)
        self._mean = starts.mean(axis=1)
        n_chains, size = self._mean.shape
        self._mixing = np.ones((n_chains, size))
        self._precision = np.tile(np.eye(size), (n_chains, 1, 1))
        self._strides, self._count = np.full((2, size), 0.1), 0

    def advance(self, steps: int, adapt: bool = False) -> Array:
        """The population's mean and spread, and then everyone's scores, after each step."""
        kept = []
        for _ in range(steps):
            self._count += 1
            self._move_people(walk=self._count % 4 == 0)
            self._move_population()
            self._move_together(adapt)
            spread = np.sqrt(np.diagonal(np.linalg.inv(self._precision), axis1=1, axis2=2))
            kept.append(np.hstack([self._mean, spread, self._scores.reshape(len(spread), -1)]))
        return np.stack(kept, axis=1)

    def _accepts(self, log_ratio: Array) -> Array:
        return -self._rng.exponential(size=log_ratio.shape) < log_ratio

    def _move_people(self, walk: bool) -> None:
        precision = self._precision[:, None] + self._shapes.sharpness
        root = np.linalg.cholesky(precision).mT
        pull = self._shapes.pull + _times(self._precision, self._mean)[:, None]
        centre = self._scores if walk else _solved(precision, pull)
        noise = t_noise(self._rng, self._scores.shape) * (0.7 if walk else 1)
        proposed = centre + _solved(root, noise)
        fits = self._log_likelihoods(proposed)
        log_ratio = fits - self._fits + self._log_prior(proposed) - self._log_prior(self._scores)
        if not walk:
            log_ratio += t_log_density(_times(root, self._scores - centre)) - t_log_density(noise)
        moved = self._accepts(log_ratio)
        self._scores[moved], self._fits[moved] = proposed[moved], fits[moved]

    def _log_prior(self, scores: Array) -> Array:
        apart = scores - self._mean[:, None]
        return -0.5 * np.sum(apart * (apart @ self._precision), axis=-1)

    def _move_population(self) -> None:
        rng, (n_chains, n_people, size) = self._rng, self._scores.shape
        apart = self._scores - self._mean[:, None]
        scale = apart.mT @ apart + 2 * _FREEDOM * np.eye(size) / self._mixing[:, None]
        # A Wishart draw is the scatter of so many normal ones.
        normals: Array = rng.standard_normal((n_chains, size, _FREEDOM + size - 1 + n_people))
        normals = np.linalg.solve(np.linalg.cholesky(scale).mT, normals)
        self._precision = normals @ normals.mT
        rate = _FREEDOM * np.diagonal(self._precision, axis1=1, axis2=2) + SPREAD_SCALE**-2
        self._mixing = rate / rng.gamma((_FREEDOM + size) / 2, size=rate.shape)
        precision = n_people * self._precision + np.eye(size)
        self._mean = _solved(precision, _times(self._precision, self._scores.sum(axis=1)))
        self._mean += _solved(np.linalg.cholesky(precision).mT, rng.standard_normal(rate.shape))

    def _move_together(self, adapt: bool) -> None:
        """Shift or stretch the population with its people, who would otherwise pin it in place."""
        n_chains, size = self._mean.shape
        kind, axis = divmod(self._count % (2 * size), size)
        change = np.zeros((2, n_chains, size))
        change[kind, :, axis] = self._strides[kind, axis] * self._rng.standard_normal(n_chains)
        mean, stretch = self._mean + change[0], np.exp(change[1])
        scores = mean[:, None] + stretch[:, None] * (self._scores - self._mean[:, None])
        mixing, fits = self._mixing / stretch**2, self._log_likelihoods(scores)

        def log_prior(mean: Array, mixing: Array) -> Array:
            return -np.sum(mean**2 / 2 + np.log(mixing) / 2 + SPREAD_SCALE**-2 / mixing, axis=1)

        moved = self._accepts(
            np.sum(fits - self._fits, axis=1)
            + log_prior(mean, mixing)
            - log_prior(self._mean, self._mixing)
        )
        self._scores[moved], self._fits[moved] = scores[moved], fits[moved]
        self._mean[moved], self._mixing[moved] = mean[moved], mixing[moved]
        self._precision[moved] /= (stretch[:, None] * stretch[:, :, None])[moved]
        if adapt:
            self._strides[kind, axis] *= np.exp(0.8 * (moved.mean() - 0.4))


def _times(matrices: Array, vectors: Array) -> Array:
    return (matrices @ vectors[..., None])[..., 0]


def _solved(matrices: Array, vectors: Array) -> Array:
    return np.linalg.solve(matrices, vectors[..., None])[..., 0]
