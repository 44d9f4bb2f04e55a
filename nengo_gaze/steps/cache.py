"""Machine code on disk, filed under a digest of all that went into it, and so never stale."""

import contextlib
import pickle
import re
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import llvmlite
import numba
import numpy as np
from numba.core import serialize
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.misc.appdirs import user_cache_dir

from nengo_gaze.machine import caches, waiting
from nengo_gaze.steps.fingerprint import fingerprint

_VERSIONS_KEPT = 24
"""Of each function. Each edit of a step leaves one behind."""


def cached(
    *signatures: Any, also: Any = (), source: Any = None, **options: Any
) -> Callable[[Any], Any]:
    """Like ``numba.njit(cache=True)``, but it notices a change to any global or callee.

    ``also`` is whatever else shapes the code, and cannot be reached from it by name.
    ``source`` is watched in place of the function, if that was made from it.
    """

    def decorate(function: Any) -> Any:
        compiled: Any = numba.njit(**options)(function)
        if numba.config.DISABLE_JIT:  # type: ignore[attr-defined]
            return compiled
        compiled._cache = _Cache(function.__name__, source or function, (also, options))
        for signature in signatures:
            compiled.compile(signature)
        compiled.disable_compile(bool(signatures))
        return compiled

    return decorate


def _folders() -> list[Path]:
    """Numba's own choices, in its order."""
    if chosen := numba.config.CACHE_DIR:  # type: ignore[attr-defined]
        return [Path(chosen) / "nengo_gaze"]
    shared = Path(user_cache_dir("numba", appauthor=False)) / "nengo_gaze"
    return [Path(__file__).parent.parent / "__pycache__", shared]


class _Cache(NullCache):
    """A file that is missing, damaged or unwritable costs only the time to compile."""

    def __init__(self, name: str, function: Any, also: Any) -> None:
        self._function, self._also = function, also
        self._stem = re.sub(r"\W+", "_", f"{function.__module__}.{name}")[-120:]

    def _name(self, signature: Any, context: Any) -> str:
        versions = sys.version, np.__version__, numba.__version__, llvmlite.__version__
        settings = [str(getattr(numba.config, name)) for name in ("BOUNDSCHECK", "OPT")]
        target = context.codegen().magic_tuple(), str(signature)
        return f"{self._stem}-{fingerprint(self._function, self._also, versions, settings, target)}"

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        target_context.refresh()
        name = self._name(sig, target_context)
        for folder in _folders():
            with contextlib.suppress(ImportError):
                if payload := caches.fetch(folder / f"{name}.nbc"):
                    return CompileResult._rebuild(target_context, *pickle.loads(payload))
        waiting.announce("compiling (needed only the first time)")
        return None

    def save_overload(self, sig: Any, cres: Any) -> None:
        waiting.announce("")
        if cres.lifted or cres.library.has_dynamic_globals:  # it holds this process's addresses
            return
        name, payload = self._name(sig, cres.target_context), serialize.dumps(cres._reduce())
        for folder in _folders():
            if caches.keep(folder / f"{name}.nbc", payload, f"{self._stem}-*.nbc", _VERSIONS_KEPT):
                return
