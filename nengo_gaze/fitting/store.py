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
from nengo_gaze.fitting.assessment import Job
from nengo_gaze.machine.files import staged
from nengo_gaze.running.options import PARAMS_FORMAT_VERSION, read_json
from nengo_gaze.version import __version__


class Store:
    """A file for each finished group of ``jobs``, which ``--params`` reads too.

    Attributes
    ----------
    finished : dict
        Each finished group's entry.
    foreign : set of Path
        The files of groups that were fitted to other trials or with other options.
    """

    def __init__(self, folder: Path | None, info: dict[str, Any], jobs: Mapping[str, Job]) -> None:
        self._folder, self._info = folder, info
        self._digests = {group: _digest(job) for group, job in jobs.items()} if folder else {}
        self.finished: dict[str, dict[str, Any]] = {}
        self.foreign: set[Path] = set()
        groups = {_file_name(group): group for group in self._digests}
        for path in folder.glob("*.json") if folder else ():
            with contextlib.suppress(InputError, KeyError):  # damaged: fit it again
                stored = read_json(path, PARAMS_FORMAT_VERSION)
                digest, group = stored["digest"], groups.get(path.name)
                if group is not None and digest == self._digests[group]:
                    self.finished[group] = {k: v for k, v in stored.items() if k not in info}
                else:
                    self.foreign.add(path)

    def remove_foreign(self) -> None:
        for path in self.foreign:
            path.unlink(missing_ok=True)

    def keep(self, group: str, entry: dict[str, Any]) -> None:
        self.finished[group] = entry
        if self._folder and group in self._digests:
            name = _file_name(group)
            entry |= {"group": group, "file": f"groups/{name}", "digest": self._digests[group]}
            with staged(self._folder, [name], force=True) as scratch:
                (scratch / name).write_text(
                    json.dumps(self._info | entry, indent=2) + "\n", "utf-8"
                )
            self.foreign.discard(self._folder / name)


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
