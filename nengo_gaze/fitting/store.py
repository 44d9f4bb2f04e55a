"""Keeps the groups that are finished, so that a stopped fit can go on."""

import contextlib
import hashlib
import json
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from nengo_gaze import noise
from nengo_gaze.errors import InputError
from nengo_gaze.files import staged
from nengo_gaze.fitting.assessment import Job
from nengo_gaze.options import PARAMS_FORMAT_VERSION, read_json
from nengo_gaze.version import __version__


class Store:
    """A file for each finished group, which ``--params`` reads too."""

    def __init__(self, folder: Path | None, info: dict[str, Any], jobs: Mapping[str, Job]) -> None:
        self._folder, self._info = folder, info
        self._digests = {group: _digest(job) for group, job in jobs.items()} if folder else {}
        self.finished: dict[str, dict[str, Any]] = {}
        for group, digest in self._digests.items():
            assert folder is not None
            with contextlib.suppress(InputError, KeyError):  # absent or damaged: fit it again
                stored = read_json(folder / _file_name(group), PARAMS_FORMAT_VERSION)
                if stored["digest"] == digest:
                    self.finished[group] = {k: v for k, v in stored.items() if k not in info}

    def keep(self, group: str, entry: dict[str, Any]) -> None:
        self.finished[group] = entry
        if self._folder:
            name = _file_name(group)
            entry |= {"group": group, "file": f"groups/{name}", "digest": self._digests[group]}
            with staged(self._folder, [name], force=True) as scratch:
                (scratch / name).write_text(
                    json.dumps(self._info | entry, indent=2) + "\n", "utf-8"
                )


def _file_name(group: str) -> str:
    """Safe on any file system, including those that ignore case."""
    plain = re.sub(r"[^a-z0-9-]+", "_", group.lower())[:40]
    suffix = "" if plain == group else "-" + hashlib.sha256(group.encode()).hexdigest()[:6]
    return f"{plain}{suffix}.json"


def _digest(job: Job) -> str:
    """Changes with anything that would change the fit."""
    trials = [
        frame.to_csv() for half in (job.fitted, job.scored) for frame in (half.rows, half.outputs)
    ]
    keys = noise.trial_keys(0, np.arange(len(job.fitted)), np.zeros(1, dtype=int))
    settings = job.model.settings(job.fitted.rows, keys).tolist()
    described = repr([__version__, job.model.name, job.alone().options, job.free, trials, settings])
    return hashlib.sha256(described.encode()).hexdigest()
