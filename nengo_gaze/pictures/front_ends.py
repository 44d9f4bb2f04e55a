"""From a picture to its priority map: how much each place draws the eye, up to 1 at the most."""

import functools
import os
from pathlib import Path

import numpy as np
from PIL import Image
from scipy.ndimage import gaussian_filter, uniform_filter

from nengo_gaze.errors import InputError, unknown_name
from nengo_gaze.pictures import dinov2
from nengo_gaze.pictures.images import Photo, read_map, read_photo, resized
from nengo_gaze.process import Array

CLASSICAL, LEARNED = FRONT_ENDS = ("classical", "learned")

READ_OUT, FORMAT_VERSION = Path(__file__).with_name("read_out.npz"), 1

_MAP_CELLS, _RESIDUAL_CELLS, _PATCHES = 96 * 128, 48 * 64, 18 * 24
_LAYERS, _LONGEST_RATIO, _MOST_STRETCH = (8, 12), 8, 0.1

_BLUR_CELLS, _POWER, _CENTRE = 2.0, 1.0, 2.2
"""Of the classical map. They make people's fixations on OSIE's training pictures likeliest."""


def priority_map(
    picture: str | os.PathLike, front_end: str = CLASSICAL, own: str | os.PathLike | None = None
) -> Array:
    """The priority map of a picture's file, with rows from the top and a peak of 1.

    Parameters
    ----------
    picture : path
    front_end : str
        ``"classical"``, or ``"learned"``, which downloads 88 MB when it is first used.
    own : path, optional
        Your own map of the picture, to be checked and used in place of a front end's.

    Returns
    -------
    array
        It has the picture's proportions, and about 12,000 cells.

    Examples
    --------
    >>> from matplotlib.cbook import get_sample_data
    >>> from nengo_gaze.pictures import priority_map
    >>> priority_map(get_sample_data("grace_hopper.jpg", asfileobj=False)).shape
    (120, 102)
    """
    if front_end not in FRONT_ENDS:
        raise unknown_name("front end", front_end, FRONT_ENDS)
    return _cached(_Version(picture), front_end, None if own is None else _Version(own))


def size_of(picture: str | os.PathLike) -> tuple[int, int]:
    """A picture's upright width and height in pixels. It is decoded, to be sure that it can be."""
    return _size(_Version(picture))


class _Version(tuple[str, Path, int, int]):
    """A file as it is now, so that a cache notices when it has been saved again."""

    def __new__(cls, path: str | os.PathLike) -> "_Version":
        try:
            stat = Path(path).stat()
            return super().__new__(cls, (str(path), Path.cwd(), stat.st_mtime_ns, stat.st_size))
        except (OSError, ValueError):  # reading it will say why
            return super().__new__(cls, (str(path), Path(), 0, 0))


@functools.lru_cache(maxsize=4096)
def _size(picture: _Version) -> tuple[int, int]:
    return read_photo(picture[0]).size


@functools.lru_cache(maxsize=1024)
def _cached(picture: _Version, front_end: str, own: _Version | None) -> Array:
    size = _size(picture)
    shape = shape_for(size, _MAP_CELLS)
    if own:
        given = read_map(own[0])
        stretch = np.log(given.shape[1] * size[1] / (given.shape[0] * size[0]))
        if abs(stretch) > _MOST_STRETCH + 1 / min(given.shape):
            raise InputError(
                f"{own[0]} is {given.shape[1]} wide and {given.shape[0]} high, and {picture[0]} "
                f"is {size[0]} by {size[1]}. Give a map with the picture's proportions."
            )
        values = resized(given, shape)
    else:
        logarithm = (learned if front_end == LEARNED else classical)(read_photo(picture[0]))
        values = np.exp(resized(logarithm - logarithm.max(), shape, smoothly=True))
    values = values / values.max()
    values.flags.writeable = False
    return values


def shape_for(size: tuple[int, int], cells: int) -> tuple[int, int]:
    """Rows and columns that make about so many cells, in a picture's proportions."""
    ratio = np.clip(size[0] / size[1], 1 / _LONGEST_RATIO, _LONGEST_RATIO)
    return round((cells / ratio) ** 0.5), round((cells * ratio) ** 0.5)


def from_centre(shape: tuple[int, int]) -> Array:
    """Each cell's squared distance from the middle, which is 1 at the middle of each edge."""
    down, across = ((2 * np.arange(count) + 1) / count - 1 for count in shape)
    return down[:, None] ** 2 + across**2


def classical(photo: Photo) -> Array:
    """The log of the spectral residual (Hou and Zhang, 2007) in colour, with a centre bias."""
    shape = shape_for(photo.size, _RESIDUAL_CELLS)
    small = photo.image.resize(shape[::-1], Image.Resampling.BOX).convert("YCbCr")
    spectrum = np.fft.fft2(np.asarray(small) / 255, axes=(0, 1))
    # The 1 keeps a channel with no contrast from being raised to the level of the others.
    usual = np.exp(uniform_filter(np.log1p(np.abs(spectrum)), (3, 3, 1), mode="wrap"))
    spectrum[0, 0] = 0
    residual = (np.abs(np.fft.ifft2(spectrum / usual, axes=(0, 1))) ** 2).sum(axis=2)
    salience = gaussian_filter(residual, _BLUR_CELLS) + 1e-9
    return _POWER * np.log(salience) - _CENTRE * from_centre(shape)


def features(photo: Photo) -> Array:
    """What the read-out weighs for each patch: two layers, the attention, and the centre bias."""
    rows, columns = shape_for(photo.size, _PATCHES)
    size = columns * dinov2.PATCH_PX, rows * dinov2.PATCH_PX
    layers, attention = dinov2.forward(photo.image.resize(size, Image.Resampling.BICUBIC))
    parts = [dinov2.standardised(layers[number - 1][1:]) for number in _LAYERS]
    parts += [np.log(attention[:, 1:].T + 1e-9), from_centre((rows, columns)).reshape(-1, 1)]
    return np.hstack(parts, dtype=np.float32).reshape(rows, columns, -1)


def learned(photo: Photo) -> Array:
    """The log of how likely people are to fixate each patch, but for a constant."""
    with np.load(READ_OUT) as stored:
        return features(photo) @ stored["weights"]
