"""The forward pass of DINOv2-small (Oquab and colleagues, 2023), whose weights are downloaded."""

import functools
import logging
from collections.abc import Mapping

import numpy as np
from PIL import Image
from scipy.special import erf, softmax

from nengo_gaze.errors import InputError
from nengo_gaze.process import Array

MODEL, _FILE = "facebook/dinov2-small", "model.safetensors"
PATCH_PX, N_HEADS, N_LAYERS = 14, 6, 12

_MEAN, _SPREAD = np.array([[0.485, 0.456, 0.406], [0.229, 0.224, 0.225]], dtype=np.float32)
_CUBIC = -0.75
"""PyTorch's constant. Pillow and SciPy have other cubics."""


class UnavailableError(InputError):
    """The weights are not on this machine, and could not be fetched."""


@functools.cache
def weights() -> Mapping[str, Array]:
    """From Hugging Face's cache. They are first downloaded into it, with a progress bar."""
    from huggingface_hub import hf_hub_download, try_to_load_from_cache  # slow to import
    from safetensors.numpy import load_file

    hub = logging.getLogger("huggingface_hub")
    level = hub.level
    hub.setLevel(logging.ERROR)  # or it would report each attempt
    try:
        cached = try_to_load_from_cache(MODEL, _FILE)
        return load_file(cached if isinstance(cached, str) else hf_hub_download(MODEL, _FILE))
    except MemoryError:
        raise
    except Exception as error:  # the hub, its HTTP client and the file's reader each have their own
        raise UnavailableError(
            f"the learned front end needs {MODEL} (88 MB), which could not be downloaded or "
            f"opened ({type(error).__name__}). Check the network."
        ) from None
    finally:
        hub.setLevel(level)


def forward(image: Image.Image) -> tuple[list[Array], Array]:
    """Each layer's tokens, with the class token first, and that token's last attention by head.

    The sides of the RGB ``image`` are multiples of `PATCH_PX`.
    """
    w, pixels = weights(), (np.asarray(image, dtype=np.float32) / 255 - _MEAN) / _SPREAD
    rows, columns = image.height // PATCH_PX, image.width // PATCH_PX
    patches = pixels.reshape(rows, PATCH_PX, columns, PATCH_PX, 3).transpose(0, 2, 4, 1, 3)
    x = _linear(patches.reshape(rows * columns, -1), "embeddings.patch_embeddings.projection")
    x = np.vstack([w["embeddings.cls_token"][0], x]) + _positions(rows, columns)
    layers = []
    for layer in range(N_LAYERS):
        own = f"encoder.layer.{layer}."
        normed = _normed(x, own + "norm1")
        query, key, value = (
            _linear(normed, f"{own}attention.attention.{part}")
            .reshape(len(x), N_HEADS, -1)
            .transpose(1, 0, 2)
            for part in ("query", "key", "value")
        )
        attention = softmax(query @ key.transpose(0, 2, 1) / query.shape[-1] ** 0.5, axis=-1)
        mixed = (attention @ value).transpose(1, 0, 2).reshape(x.shape)
        x = x + w[own + "layer_scale1.lambda1"] * _linear(mixed, own + "attention.output.dense")
        hidden = _linear(_normed(x, own + "norm2"), own + "mlp.fc1")
        hidden *= (1 + erf(hidden / 2**0.5)) / 2
        x = x + w[own + "layer_scale2.lambda1"] * _linear(hidden, own + "mlp.fc2")
        layers.append(x)
    return layers, attention[:, 0]


def standardised(x: Array) -> Array:
    """Each row with a mean of 0 and a variance of 1."""
    return (x - x.mean(axis=1, keepdims=True)) / np.sqrt(x.var(axis=1, keepdims=True) + 1e-6)


def _linear(x: Array, name: str) -> Array:
    matrix = weights()[f"{name}.weight"]
    return x @ matrix.reshape(len(matrix), -1).T + weights()[f"{name}.bias"]


def _normed(x: Array, name: str) -> Array:
    return standardised(x) * weights()[f"{name}.weight"] + weights()[f"{name}.bias"]


def _positions(rows: int, columns: int) -> Array:
    """The embeddings of a square of places, stretched to this picture."""
    stored = weights()["embeddings.position_embeddings"][0]
    side = round(len(stored) ** 0.5)
    square = stored[1:].reshape(side, side, -1)
    grid = _stretch(columns, side) @ np.tensordot(_stretch(rows, side), square, 1)
    return np.vstack([stored[:1], grid.reshape(rows * columns, -1)])


def _stretch(new: int, old: int) -> Array:
    """The matrix of a cubic interpolation, which repeats the values at the ends."""
    centres = (np.arange(new)[:, None] + 0.5) * old / new - 0.5
    taps = np.floor(centres).astype(int) + np.arange(-1, 3)
    d, a = np.abs(taps - centres), _CUBIC
    shares = np.where(d <= 1, ((a + 2) * d - a - 3) * d**2 + 1, a * (((d - 5) * d + 8) * d - 4))
    matrix = np.zeros((new, old), dtype=np.float32)
    np.add.at(matrix, (np.arange(new)[:, None], taps.clip(0, old - 1)), shares)
    return matrix
