"""Pictures and priority maps as people save them, and their pixels as places on the screen."""

import os
import warnings
from collections.abc import Iterable
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from PIL import Image, ImageOps, UnidentifiedImageError

from nengo_gaze.errors import InputError
from nengo_gaze.process import Array

SUFFIXES = (".jpg", ".jpeg", ".png", ".tif", ".tiff", ".webp", ".bmp", ".gif")
MOST_PIXELS = 80_000_000

_FORMATS = ("JPEG", "PNG", "TIFF", "WEBP", "BMP", "GIF")
_KEPT_PX, _SCREEN_GREY = 1024, (128, 128, 128, 255)
_TURNED, _ORIENTATION = (5, 6, 7, 8), 0x0112


class Photo(NamedTuple):
    """An upright picture: RGB ``image`` of at most 1,024 pixels a side, and the file's ``size``."""

    image: Image.Image
    size: tuple[int, int]

    def sides_deg(self, width_deg: float) -> tuple[float, float]:
        """Its width and height on the screen."""
        return width_deg, width_deg * self.size[1] / self.size[0]


def to_pixels(place_deg: Array, size: Any, width_deg: Any) -> Array:
    """From azimuth and elevation, on the last axis, to x and y from the picture's top left."""
    size = np.asarray(size, dtype=float)
    return size / 2 + place_deg * [1, -1] * (size[..., :1] / np.asarray(width_deg)[..., None])


def read_photo(path: str | os.PathLike) -> Photo:
    """What is transparent shows a mid-grey screen. Of several frames, the first is read."""
    image, size = _decoded(Path(path), _KEPT_PX)
    if image.mode.startswith(("I", "F")):  # Pillow would clip these at 255
        values = np.nan_to_num(np.asarray(image, dtype=np.float32), posinf=0, neginf=0).clip(0)
        white = 2**16 - 1 if ";16" in image.mode else max(values.max(), 1)
        image = Image.fromarray(np.rint(values * (255 / white)).astype(np.uint8))
    if image.has_transparency_data:
        screen = Image.new("RGBA", image.size, _SCREEN_GREY)
        image = Image.alpha_composite(screen, image.convert("RGBA"))
    image = image.convert("RGB")
    image.thumbnail((_KEPT_PX, _KEPT_PX))
    return Photo(image, size)


def read_map(path: str | os.PathLike) -> Array:
    """A user's priority map: a grey picture, or a two-dimensional array in a ``.npy`` file."""
    path = Path(path)
    if path.suffix.lower() == ".npy":
        _check_exists(path)
        try:
            values = np.load(path, mmap_mode="r", allow_pickle=False).squeeze()
        except (OSError, ValueError, EOFError, AttributeError):
            raise InputError(
                f"{path} is not an array that numpy.save wrote, or is cut short."
            ) from None
        if values.ndim != 2 or values.dtype.kind not in "biuf" or values.size > MOST_PIXELS:
            raise InputError(
                f"{path} holds {values.dtype} in the shape {values.shape}. A priority map is rows "
                f"and columns of numbers, {MOST_PIXELS:,} at most."
            )
    else:
        image = _decoded(path, None)[0]
        if not image.mode.startswith(("I", "F")):
            black = Image.new("RGBA", image.size, "black")
            image = Image.alpha_composite(black, image.convert("RGBA")).convert("L")
        values = np.asarray(image)
    if not (np.isfinite(values).all() and values.min() >= 0 and values.max() > 0):
        raise InputError(
            f"{path}: a priority map needs finite numbers of 0 or more, and some above 0. "
            "If these are logarithms, save their exponential."
        )
    return np.asarray(values / values.max(), dtype=np.float32)


def resized(values: Array, shape: tuple[int, int], smoothly: bool = False) -> Array:
    """Each new cell is the mean of those that it covers or, ``smoothly``, a cubic through them."""
    method = Image.Resampling.BICUBIC if smoothly else Image.Resampling.BOX
    return np.asarray(Image.fromarray(values.astype(np.float32)).resize(shape[::-1], method))


def pictures_in(sources: Iterable[str | os.PathLike]) -> list[Path]:
    """Each file once. A folder stands for the pictures in it, in the order of their names."""
    found: list[Path] = []
    for source in (Path(each).expanduser() for each in sources):
        if not source.is_dir():
            found.append(source)
            continue
        files = [p for p in source.iterdir() if p.is_file() and not p.name.startswith(".")]
        if not (own := sorted(p for p in files if p.suffix.lower() in SUFFIXES)):
            raise InputError(f"the folder {source} holds no picture ({', '.join(SUFFIXES)}).")
        found += own
    return list(dict.fromkeys(found))


def _check_exists(path: Path) -> None:
    if not os.path.isfile(path):  # noqa: PTH113  (Path's raises for a name that is too long)
        raise InputError(f"there is no file {path}. Check the path.")


def _decoded(path: Path, enough_px: int | None) -> tuple[Image.Image, tuple[int, int]]:
    """The upright image and its full size. A JPEG is decoded no larger than is enough."""
    _check_exists(path)
    too_large = InputError(f"{path} has over {MOST_PIXELS:,} pixels. Save a smaller copy.")
    try:
        # Pillow warns of large pictures, which are refused here, and of damaged EXIF.
        # Given a path, it maps a plain TIFF into memory, and then scrambles one that is turned.
        with (
            warnings.catch_warnings(action="ignore"),
            path.open("rb") as file,
            Image.open(file, formats=_FORMATS) as image,
        ):
            width, height = image.size
            if width * height > MOST_PIXELS:
                raise too_large
            # Pillow has already turned the size of a TIFF.
            is_turned = image.format != "TIFF" and image.getexif().get(_ORIENTATION) in _TURNED
            if enough_px:
                image.draft(None, (enough_px, enough_px))
            return ImageOps.exif_transpose(image), (height, width) if is_turned else (width, height)
    except InputError:
        raise
    except Image.DecompressionBombError:
        raise too_large from None
    except UnidentifiedImageError:
        raise InputError(
            f"{path} is not a picture that can be read. Save it as JPEG, PNG, TIFF or WebP."
        ) from None
    except PermissionError as error:
        raise InputError(f"{path}: {error.strerror}.") from None
    except (OSError, ValueError, SyntaxError, EOFError, TypeError) as error:
        raise InputError(f"{path} is damaged or cut short ({error}). Save it again.") from None
