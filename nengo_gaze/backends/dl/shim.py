"""Imports nengo-dl under today's Keras, and keeps TensorFlow's log off the terminal."""

import contextlib
import functools
import os
import sys
import warnings
from collections.abc import Iterator
from importlib.util import find_spec
from pathlib import Path
from types import ModuleType

from nengo_gaze.errors import InputError

_REMEDY = 'Run: pip install "nengo-gaze[dl]" (2 GB; nengo-dl is free for non-commercial use only).'


def import_nengo_dl() -> ModuleType:
    """The ``nengo_dl`` module, ready for use. The first call takes about 20 seconds."""
    missing = [name for name in ("nengo_dl", "tensorflow", "tf_keras") if not find_spec(name)]
    if missing:
        raise InputError(f"the dl backend needs {', '.join(missing)}. {_REMEDY}")
    try:
        return _shimmed()
    except ImportError as error:
        raise InputError(f"nengo-dl cannot be imported: {error}. {_REMEDY}") from error


@functools.cache
def _shimmed() -> ModuleType:
    os.environ["TF_USE_LEGACY_KERAS"] = "1"
    os.environ.setdefault("TF_CPP_MIN_LOG_LEVEL", "3")
    with _stderr_discarded(), warnings.catch_warnings():
        warnings.simplefilter("ignore")
        import keras.layers
        import tensorflow as tf
        from tf_keras.src.engine import functional
        from tf_keras.src.layers.normalization import batch_normalization, batch_normalization_v1

        # nengo-dl 3.6 looks for these where Keras 2.12 kept them.
        sys.modules["keras.engine.functional"] = functional
        keras.layers.BatchNormalizationV1 = batch_normalization_v1.BatchNormalization
        keras.layers.BatchNormalizationV2 = batch_normalization.BatchNormalization
        import nengo_dl

        tf.get_logger().setLevel("ERROR")
        tf.config.list_physical_devices("GPU")  # the first search for one is noisy
    if not issubclass(functional.Functional, tf.keras.Model):
        raise InputError(
            "TensorFlow is already running with Keras 3, and nengo-dl needs Keras 2. "
            "Set TF_USE_LEGACY_KERAS=1 before TensorFlow is imported."
        )
    return nengo_dl


@contextlib.contextmanager
def _stderr_discarded() -> Iterator[None]:
    # TensorFlow's C++ writes to the descriptor before it reads any log setting.
    sys.stderr.flush()
    saved = os.dup(2)
    try:
        with Path(os.devnull).open("w") as nowhere:
            os.dup2(nowhere.fileno(), 2)
        yield
    finally:
        sys.stderr.flush()
        os.dup2(saved, 2)
        os.close(saved)
