"""How like people's a set of scan paths is. A path is a row of x, y and length for each fixation.

Places are in degrees from the picture's top left, and lengths in milliseconds.
"""

import itertools
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.ndimage import gaussian_filter

from nengo_gaze.process import Array

BLUR_DEG = 1.0
"""The s.d. that turns fixations into a heat map."""

QUANTILES = (10, 25, 50, 75, 90)

_BINS, _THRESHOLD = (16, 12), 3.5
_SIZE_BIN_DEG = 0.5


class Viewed(NamedTuple):
    """One picture: its width and height in degrees, its priority map, and who looked where."""

    sides: Array
    priority: Array
    model: Sequence[Array]
    people: Sequence[Array]


def cells_of(places: Array, sides: Array, shape: Sequence[int]) -> tuple[Array, Array]:
    """The row and column of each place in a grid over the picture. One outside gets the nearest."""
    counts = np.array(shape[::-1])
    column, row = np.floor(places[:, :2] / sides * counts).clip(0, counts - 1).astype(int).T
    return row, column


def heat_map(paths: Iterable[Array], sides: Array, shape: tuple[int, ...]) -> Array:
    """The number of fixations on the picture, blurred."""
    places, counts = np.vstack([np.zeros((0, 3)), *paths])[:, :2], np.zeros(shape)
    inside = ((places >= 0) & (places <= sides)).all(axis=1)
    np.add.at(counts, cells_of(places[inside], sides, shape), 1)
    return gaussian_filter(counts, BLUR_DEG * np.array(shape) / sides[::-1], mode="constant")


def nss(values: Array, fixated: tuple[Array, Array]) -> Array:
    """Normalised scan path saliency: a map's z-score at each fixated cell."""
    return (values[fixated] - values.mean()) / (values.std() or 1)


def auc(values: Array, fixated: tuple[Array, Array]) -> Array:
    """The share of a map that lies below each fixated cell. Its mean is the area under the ROC."""
    ordered = np.sort(values, axis=None)
    below, not_above = (np.searchsorted(ordered, values[fixated], s) for s in ("left", "right"))
    return (below + not_above) / (2 * ordered.size)


def scan_match(ones: Sequence[Array], others: Sequence[Array], sides: Array) -> Array:
    """ScanMatch (Cristino and colleagues, 2010) of each pair, with no penalty for gaps.

    It is 1 for paths through the same bins, and 0 for those that never come within 3.5 bins.
    """
    one, other = _binned(ones, sides), _binned(others, sides)
    # Needleman and Wunsch's table, a row at a time, for all pairs at once.
    best = np.zeros((len(ones), len(others), other.shape[1] + 1))
    for places in one.T:
        gains = np.nan_to_num(_THRESHOLD - np.abs(places[:, None, None] - other))
        best[..., 1:] = np.maximum(best[..., 1:], best[..., :-1] + gains)
        best = np.maximum.accumulate(best, axis=-1)
    longer = np.maximum.outer(*([len(path) for path in each] for each in (ones, others)))
    return best[..., -1] / (_THRESHOLD * np.maximum(longer, 1))


def _binned(paths: Sequence[Array], sides: Array) -> Array:
    """Each fixation's bin as a complex number, and NaN after a path's end."""
    bins = np.full((len(paths), max(map(len, paths))), np.nan, dtype=complex)
    for own, path in zip(bins, paths, strict=True):
        row, column = cells_of(path, sides, _BINS[::-1] if sides[0] >= sides[1] else _BINS)
        own[: len(path)] = column + 1j * row
    return bins


def saccade_sizes(paths: Iterable[Array]) -> Array:
    """The distances between successive fixations."""
    steps = [np.diff(path[:, :2], axis=0) for path in paths]
    return np.hypot(*np.vstack([np.zeros((0, 2)), *steps]).T)


def sampled(viewed: Viewed, sizes: Array, rng: np.random.Generator) -> list[Array]:
    """For each person, a path of that length with no circuit and no times.

    Each place is drawn from the priority map, weighted by how usual the saccade's size is.
    """
    rows, columns = viewed.priority.shape
    down, across = ((np.arange(n) + 0.5) / n for n in (rows, columns))
    places = (viewed.sides[0] * across + 1j * viewed.sides[1] * down[:, None]).ravel()
    counts = np.bincount((sizes / _SIZE_BIN_DEG).astype(int), minlength=1) + 1e-6
    paths = []
    for person in viewed.people:
        path = [complex(*viewed.sides / 2)]
        for _ in person:
            ring = (np.abs(places - path[-1]) / _SIZE_BIN_DEG).astype(int)
            odds = np.cumsum(viewed.priority.ravel() * counts.take(ring, mode="clip"))
            path.append(places[np.searchsorted(odds, rng.random() * odds[-1])])
        paths.append(np.column_stack([np.real(path), np.imag(path), np.nan * np.real(path)])[1:])
    return paths


def table(pictures: Sequence[Viewed], seed: int = 0) -> pd.DataFrame:
    """Each measure for the model, for a sampler on the same maps, and for people."""
    rng = np.random.default_rng(seed)
    sizes = saccade_sizes(path for each in pictures for path in each.people)
    paths: dict[str, list[Sequence[Array]]] = {
        "model": [each.model for each in pictures],
        "sampler": [sampled(each, sizes, rng) for each in pictures],
        "people": [each.people for each in pictures],
    }
    measures = {}
    for who, own in paths.items():
        likeness = [_likeness(*pair) for pair in zip(pictures, own, strict=True)]
        every = list(itertools.chain.from_iterable(own))
        measures[who] = dict(pd.DataFrame(likeness).mean()) | distributions(every)
    measures["priority_map"] = dict(
        pd.DataFrame(
            [_placed(each, [each.priority] * len(each.people)) for each in pictures]
        ).mean()
    )
    return pd.DataFrame(measures, list(measures["model"])).rename_axis("measure").reset_index()


def distributions(paths: Sequence[Array]) -> dict[str, float]:
    """The quantiles of the fixations' lengths and of the saccades' sizes."""
    lengths = np.concatenate([np.zeros(0), *(path[:, 2] for path in paths)])
    samples = {"Fixation, {}% (ms)": lengths, "Saccade, {}% (deg)": saccade_sizes(paths)}
    return {
        name.format(share): float(pd.Series(values).quantile(share / 100))
        for name, values in samples.items()
        for share in QUANTILES
    }


def _likeness(viewed: Viewed, paths: Sequence[Array]) -> dict[str, float]:
    """People are each compared with the others. Other paths are cut to people's lengths."""
    people, grid = viewed.people, (viewed.sides, viewed.priority.shape)
    if paths is not people:
        cut = [path[: len(own)] for path, own in zip(paths, itertools.cycle(people), strict=False)]
        match = scan_match(cut, people, viewed.sides).mean()
        return _placed(viewed, [heat_map(cut, *grid)] * len(people)) | {"ScanMatch": match}
    if len(people) < 2:
        return dict.fromkeys(("NSS", "AUC", "ScanMatch"), np.nan)
    others = [heat_map([p for p in people if p is not own], *grid) for own in people]
    match = scan_match(people, people, viewed.sides)[~np.eye(len(people), dtype=bool)].mean()
    return _placed(viewed, others) | {"ScanMatch": match}


def _placed(viewed: Viewed, maps: Sequence[Array]) -> dict[str, float]:
    """Of each person's fixations on the map for that person."""
    pairs = [
        (values, cells_of(path, viewed.sides, values.shape))
        for values, path in zip(maps, viewed.people, strict=True)
    ]
    return {
        name: float(np.concatenate([measure(*pair) for pair in pairs]).mean())
        for name, measure in {"NSS": nss, "AUC": auc}.items()
    }
