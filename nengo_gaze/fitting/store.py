"""Keeps the groups that are finished, so that a stopped fit can go on."""

import contextlib
import hashlib
import json
import zipfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from nengo_gaze import noise
from nengo_gaze.errors import InputError
from nengo_gaze.fitting.checks.assessment import Outcome
from nengo_gaze.fitting.result import file_stem
from nengo_gaze.fitting.study import Group
from nengo_gaze.machine.files import staged
from nengo_gaze.models.lineage import own_class
from nengo_gaze.running.options import PARAMS_FORMAT_VERSION, read_json
from nengo_gaze.running.simulation import plan_trials
from nengo_gaze.version import __version__

_DAMAGED = (InputError, KeyError, OSError, ValueError, EOFError, zipfile.BadZipFile)


class Store:
    """Two files for each finished group of ``by``. The one in JSON serves as ``params``.

    ``shared`` is the group of all trials together, if each group's fit depends on that.

    Attributes
    ----------
    finished : dict
        Each finished group's outcome.
    foreign : set of Path
        The files of groups that were fitted to other trials or with other options.
    """

    def __init__(
        self,
        folder: Path | None,
        info: dict[str, Any],
        groups: Mapping[str, Group],
        shared: Group | None,
    ) -> None:
        self._folder, self.info = folder, info
        of_all = _digest(shared, info["method"]) if folder and shared else ""
        context = f"{of_all} {info['method']} {info['pool']}"
        kept = groups if folder and info["by"] else {}
        self._digests = {name: _digest(group, context) for name, group in kept.items()}
        self.finished: dict[str, Outcome] = {}
        self.foreign: set[Path] = set()
        names = {f"{file_stem(group)}.json": group for group in self._digests}
        for path in folder.glob("*.json") if folder else ():
            with contextlib.suppress(*_DAMAGED):  # fit it again
                stored = read_json(path, PARAMS_FORMAT_VERSION)
                digest, group = stored["digest"], names.get(path.name)
                if group is not None and digest == self._digests[group]:
                    entry = {key: value for key, value in stored.items() if key not in info}
                    with np.load(path.with_suffix(".npz")) as arrays:
                        self.finished[group] = Outcome(entry, dict(arrays))
                else:
                    self.foreign.add(path)

    def remove_foreign(self) -> None:
        """And the folder, if nothing else is in it."""
        for path in self.foreign:
            path.unlink(missing_ok=True)
            path.with_suffix(".npz").unlink(missing_ok=True)
        if self._folder:
            with contextlib.suppress(OSError):
                self._folder.rmdir()

    def keep(self, group: str, outcome: Outcome) -> None:
        self.finished[group] = outcome
        if self._folder and group in self._digests:
            name, entry = Path(f"{file_stem(group)}.json"), outcome.entry
            entry |= {"group": group, "file": f"groups/{name}", "digest": self._digests[group]}
            arrays: dict[str, Any] = outcome.arrays
            with staged(self._folder, [name.name, f"{name.stem}.npz"], force=True) as scratch:
                (scratch / name).write_text(json.dumps(self.info | entry, indent=2) + "\n", "utf-8")
                np.savez(scratch / name.stem, **arrays)
            self.foreign.discard(self._folder / name)


def _digest(group: Group, context: str) -> str:
    """Changes with anything that would change the fit."""
    trials = [
        part.tolist() if isinstance(part, np.ndarray) else part.to_csv()
        for half in (group.fitted, group.scored)
        for part in vars(half).values()
        if part is not None
    ]
    keys = noise.trial_keys(0, np.arange(len(group.fitted)), np.zeros(1, dtype=int))
    settings = plan_trials(group.model, group.fitted.rows, keys).settings.tolist()
    how = [
        __version__,
        group.model.name,
        group.on_a_worker().options,
        group.free,
        group.space,
        context,
    ]
    how += own_class(group.model).values()
    return hashlib.sha256(repr([how, trials, settings]).encode()).hexdigest()
