"""Posteriors of the same model as a fit's, in a small part of the time."""

from collections.abc import Sequence

import numpy as np
from scipy.special import chdtri, ndtri, softmax
from scipy.stats import qmc

from nengo_gaze.fitting.posterior.density import Posterior
from nengo_gaze.fitting.posterior.peaks import tempered_peak
from nengo_gaze.fitting.posterior.population import Quadratics, own_axes, sample_mean_quickly
from nengo_gaze.fitting.posterior.sampling import TAILS, sample, t_log_density
from nengo_gaze.fitting.posterior.space import Space
from nengo_gaze.process import Array

_PROPOSALS, _MOST_ROUNDS, _KEPT = 512, 8, 4000
_HEAVIEST = 0.008
"""A draw with more of the weight could set an end of the interval by itself."""

_PAIRS_FOR_AN_AXIS = 4
_STEP, _LONGEST_MOVE, _SETTLED, _MOST_PASSES = 0.05, 0.3, 0.03, 20


def of_person(posterior: Posterior, start: Array, seed: int) -> Array:
    """(draws, labels) scores by importance sampling about the peak, or by the fit's own sampler."""
    top, rng = tempered_peak(posterior, start), np.random.default_rng(seed)
    root, points, logs = np.linalg.cholesky(np.linalg.inv(top.precision)), [], []
    evenly = qmc.Sobol(len(root) + 1, seed=rng)  # which measures quantiles better than chance
    for _ in range(_MOST_ROUNDS):
        shares = evenly.random(_PROPOSALS).clip(1e-9, 1 - 1e-9)
        noise = ndtri(shares[:, 1:]) / np.sqrt(chdtri(TAILS, shares[:, :1]) / TAILS)
        points.append(top.point + noise @ root.T)
        logs.append(posterior(points[-1]) - t_log_density(noise))
        if (weights := softmax(np.concatenate(logs))).max() < _HEAVIEST:
            places = np.searchsorted(weights.cumsum(), (np.arange(_KEPT) + 0.5) / _KEPT)
            return np.vstack(points)[places]
    return sample(posterior, seed).flat


def of_population(space: Space, posteriors: Sequence[Posterior], start: Array, seed: int) -> Array:
    """(draws, labels) values of the mean, with a quadratic for each person's log likelihood.

    Each quadratic is taken where the population and the person's own trials together put them.
    """
    axes, rng = own_axes(space, posteriors), np.random.default_rng(seed)
    points = np.tile(start, (len(posteriors), 1))
    limits, moves = np.full(points.shape, _LONGEST_MOVE), np.zeros(points.shape)
    for _ in range(_MOST_PASSES):
        shapes = _quadratics(posteriors, axes, points)
        likeliest, covariances = _people(shapes)
        limits[(likeliest - points) * moves < 0] /= 2  # or they may swing to and fro for ever
        moves = (likeliest - points).clip(-limits, limits)
        points += moves
        if np.sqrt(np.mean(moves**2, axis=0)).max() < _SETTLED:
            break
    for person, (posterior, own) in enumerate(zip(posteriors, axes, strict=True)):
        block, point = np.ix_(own, own), points[person, own]
        sharpness = shapes.sharpness[person][block]
        slope = _mean_slope(posterior, point, covariances[person][block], rng)
        shapes.pull[person, own] = slope + sharpness @ point
        posterior.temper(point, sharpness + np.eye(len(own)))
        shapes.sharpness[person] *= posterior.weight
        shapes.pull[person] *= posterior.weight
    return sample_mean_quickly(space, shapes, points, seed)


def _quadratics(
    posteriors: Sequence[Posterior], axes: list[list[int]], points: Array
) -> Quadratics:
    shapes = Quadratics(np.zeros((*points.shape, points.shape[1])), np.zeros(points.shape))
    for person, (posterior, own) in enumerate(zip(posteriors, axes, strict=True)):
        steps, point = _STEP * np.eye(len(own)), points[person, own]
        one, other = np.triu_indices(len(own), 1)
        heights = posterior.log_likelihood(
            point + np.vstack([0 * point, steps, -steps, steps[one] + steps[other]])
        )
        up, down, both = np.split(heights[1:] - heights[0], [len(own), 2 * len(own)])
        curvature = np.diag(-up - down)
        curvature[one, other] = up[one] + up[other] - both
        sizes, directions = np.linalg.eigh(curvature / _STEP**2, UPLO="U")
        # With no curvature at all, the slope would go on for ever.
        sharpness = directions * np.maximum(abs(sizes), 0.5 / len(points)) @ directions.T
        shapes.sharpness[person][np.ix_(own, own)] = sharpness
        shapes.pull[person, own] = (up - down) / (2 * _STEP) + sharpness @ point
    return shapes


def _mean_slope(
    posterior: Posterior, point: Array, covariance: Array, rng: np.random.Generator
) -> Array:
    """Over a person's whole posterior, since a skewed likelihood's slope at one point misleads."""
    cloud = rng.standard_normal((_PAIRS_FOR_AN_AXIS * len(point), len(point)))
    cloud = cloud @ np.linalg.inv(np.linalg.cholesky(cloud.T @ cloud / len(cloud))).T
    steps = cloud @ np.linalg.cholesky(covariance).T
    up, down = np.split(posterior.log_likelihood(point + np.vstack([steps, -steps])), 2)
    return np.linalg.lstsq(steps, (up - down) / 2)[0]


def _people(shapes: Quadratics) -> tuple[Array, Array]:
    """Each one's scores and their covariance, in a population that is fitted by the EM method."""
    n_people, size = shapes.pull.shape
    mean, covariance = np.zeros(size), np.eye(size)
    for _ in range(20):
        precision = np.linalg.inv(covariance)
        own = np.linalg.inv(shapes.sharpness + precision)
        points = (own @ (shapes.pull + precision @ mean)[..., None])[..., 0].clip(-3, 3)
        mean = points.mean(axis=0)
        apart = points - mean
        covariance = (apart.T @ apart + own.sum(axis=0) + 0.1 * np.eye(size)) / (n_people + 1)
    return points, own
