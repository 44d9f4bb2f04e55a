"""Whether a run fits in the memory that this process may still take."""

import math
import sys
from collections.abc import Iterator
from pathlib import Path

import psutil

from nengo_gaze.errors import NoRoomError, bytes_in_words

_USABLE = 0.8
"""The share of free memory that a recording may take. The build and the table need the rest."""

_SPIKE_BYTES, _TRIFLE_BYTES = 16, 10**6
_ENTRY_BYTES, _WRITTEN_ENTRY_BYTES = 16, 100
"""An entry of the table while it is simulated, and while it is turned into text."""

_CGROUP_FILES = {
    "": ("memory.max", "memory.current", "inactive_file"),
    "memory": ("memory.limit_in_bytes", "memory.usage_in_bytes", "total_inactive_file"),
}
"""Limit, use, and the cache within that use, by controller: version 2 has none, version 1 one."""


def check_dense(shape: tuple[int, int, int], item_bytes: int) -> None:
    """Refuse a (trials, steps, size) array that would not fit."""
    what = f"{shape[0]:,} trials of {shape[1]:,} steps as one array"
    remedy = "Use result.rates, or take the trials one by one with recording.trial(i)."
    _check(math.prod(shape) * item_bytes, what, remedy)


def check_spike_times(count: int) -> None:
    """Refuse a table of spikes that would not fit."""
    _check(
        count * _SPIKE_BYTES,
        f"{count:,} spike times",
        "Ask for fewer trials, or for the cells of one site.",
    )


def _check(needed: int, what: str, remedy: str) -> None:
    if needed > _TRIFLE_BYTES and needed > (usable := int(_USABLE * available_bytes())):
        raise NoRoomError(
            f"{what} need {bytes_in_words(needed)} of memory, and {bytes_in_words(usable)} can be "
            f"spared{limit_in_words()}. {remedy}"
        )


def check_table(n_trials: int, n_columns: int, written: bool) -> None:
    """Refuse trials whose table would not fit, or could not be ``written`` afterwards."""
    per_trial = n_columns * (_WRITTEN_ENTRY_BYTES if written else _ENTRY_BYTES)
    if n_trials * per_trial > (usable := int(_USABLE * available_bytes())):
        raise NoRoomError(
            f"{n_trials:,} trials need about {bytes_in_words(n_trials * per_trial)} of memory, and "
            f"{bytes_in_words(usable)} can be spared{limit_in_words()}. Allow more memory, or "
            "split the work into smaller runs with different seeds."
        )


def available_bytes(root: Path = Path("/")) -> int:
    """The machine's free memory, or what is left under the limits of a job or a process."""
    under_limits = [limit - used for _, limit, used in _process_limits()]
    return max(0, min([psutil.virtual_memory().available, *_cgroup_room(root), *under_limits]))


def limit_in_words() -> str:
    """Names any ``ulimit`` on memory, for the end of a sentence."""
    limits = [f"{name} of {bytes_in_words(limit)}" for name, limit, _ in _process_limits()]
    return f" under {' and '.join(limits)}" if limits else ""


def _process_limits() -> Iterator[tuple[str, int, int]]:
    """Each limit's name and size, and how much of it is used."""
    if sys.platform != "linux":  # others do not enforce them
        return
    process = psutil.Process()
    for name, kind, counted in (
        ("ulimit -v", psutil.RLIMIT_AS, "vms"),
        ("ulimit -d", psutil.RLIMIT_DATA, "data"),
    ):
        if (limit := process.rlimit(kind)[0]) != psutil.RLIM_INFINITY:
            yield name, limit, getattr(process.memory_info(), counted)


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
