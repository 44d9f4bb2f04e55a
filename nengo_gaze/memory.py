"""Whether a recording fits in the memory that this process may still take."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import psutil

from nengo_gaze.errors import InputError

_USABLE = 0.8
"""The share of free memory that a recording may take. The build and the table need the rest."""

_VALUE_BYTES = 4
_WORKING_BYTES = 16
"""Nengo holds the running trial's probes as float64, once as a list and once as an array."""

_CGROUP_FILES = {
    "": ("memory.max", "memory.current", "inactive_file"),
    "memory": ("memory.limit_in_bytes", "memory.usage_in_bytes", "total_inactive_file"),
}
"""Limit, use, and the cache within that use, by controller: version 2 has none, version 1 one."""


@dataclass(frozen=True)
class RecordingSize:
    """What one step of a recording holds.

    Attributes
    ----------
    values : int
        Dimensions, from the network and from the equations together.
    neurons : tuple of int
        For each recorded unit.
    on_cluster : bool
        Whether it arrives from workers, in blocks.
    """

    values: int
    neurons: tuple[int, ...] = ()
    on_cluster: bool = False

    def check(self, n_trials: int, n_steps: int) -> None:
        """Refuse a recording that would not fit."""
        kept = _VALUE_BYTES * self.values + sum(self.neurons)
        # A unit's spikes are held twice while those of its ensembles are joined. On a cluster,
        # all trials may be in blocks at once: with their workers, in transit, and unpacked.
        copies = 3 * kept if self.on_cluster else max(self.neurons, default=0)
        per_trial = n_steps * (kept + copies)
        fixed = n_steps * _WORKING_BYTES * (self.values + sum(self.neurons))
        needed, usable = n_trials * per_trial + fixed, int(_USABLE * available_bytes())
        if needed > usable:
            fitting = (usable - fixed) // per_trial
            fewer = f", or at most {fitting:,} trials in a run" if fitting > 0 else ""
            raise InputError(
                f"--record: {n_trials:,} trials of up to {n_steps:,} steps need "
                f"{_in_words(needed)} of memory, and {_in_words(usable)} can be spared. "
                f"Record fewer or smaller units{fewer}."
            )


def available_bytes(root: Path = Path("/")) -> int:
    """The machine's free memory, or what is left under a container's or a job's limit."""
    return max(0, min([psutil.virtual_memory().available, *_cgroup_room(root)]))


def _cgroup_room(root: Path) -> Iterator[int]:
    try:
        memberships = (root / "proc/self/cgroup").read_text().splitlines()
    except OSError:
        return
    for membership in memberships:
        _, controller, path = membership.split(":", 2)
        if controller not in _CGROUP_FILES:
            continue
        limit, used, cache = _CGROUP_FILES[controller]
        group = Path(path.lstrip("/"))
        for ancestor in (group, *group.parents):
            folder = root / "sys/fs/cgroup" / controller / ancestor
            try:
                room = int((folder / limit).read_text()) - int((folder / used).read_text())
            except (OSError, ValueError):  # not visible from here, or "max"
                continue
            yield room + _statistic(folder / "memory.stat", cache)


def _statistic(path: Path, name: str) -> int:
    words = path.read_text().split() if path.exists() else []
    return int(words[words.index(name) + 1]) if name in words else 0


def _in_words(n_bytes: int) -> str:
    return f"{n_bytes / 1e9:,.1f} GB" if n_bytes >= 1e9 else f"{n_bytes / 1e6:,.0f} MB"
