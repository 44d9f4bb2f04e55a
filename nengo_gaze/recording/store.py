"""Time courses kept from a run, and the ``recording.npz`` file that holds them."""

from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from nengo_gaze.errors import InputError
from nengo_gaze.process import Array

FORMAT_VERSION = 1


@dataclass
class Recording:
    """What the recorded units did. ``recording["GOAL"]`` is short for ``values["GOAL"]``.

    The first two axes of each array are the trial and the step. After a trial's
    end its values are NaN and it has no spikes.

    Attributes
    ----------
    time_ms : (steps,) array
        On the table's clock, so negative while the neurons settle.
    values : dict of (trials, steps, dimensions) arrays
        Each unit's decoded value.
    equations : dict of (trials, steps, dimensions) arrays
        The same quantity from the model's equations, on the same trials.
    spikes : dict of (trials, steps, neurons) boolean arrays
    areas : dict of str
        The brain area of each recorded unit that has one. It is stored in ``run.json``.
    """

    time_ms: Array = field(default_factory=lambda: np.zeros(0))
    values: dict[str, Array] = field(default_factory=dict)
    equations: dict[str, Array] = field(default_factory=dict)
    spikes: dict[str, Array] = field(default_factory=dict)
    areas: dict[str, str] = field(default_factory=dict)

    def __bool__(self) -> bool:
        return bool(self.values)

    def __getitem__(self, unit: str) -> Array:
        return self.values[{name.lower(): name for name in self.values}.get(unit.lower(), unit)]

    def save(self, path: Path) -> None:
        """Write ``UNIT``, ``UNIT.equation`` and ``UNIT.spikes`` arrays to a NumPy archive."""
        arrays = {"format_version": np.array(FORMAT_VERSION), "time_ms": self.time_ms}
        for suffix, group in self._groups().items():
            arrays |= {unit + suffix: array for unit, array in group.items()}
        np.savez_compressed(path, allow_pickle=False, **arrays)

    @classmethod
    def load(cls, path: Path) -> "Recording":
        """Read what `save` wrote."""
        with np.load(path) as archive:
            arrays = dict(archive)
        if arrays.pop("format_version") > FORMAT_VERSION:
            raise InputError(f"{path} comes from a newer nengo_gaze. Upgrade to open it.")
        recording = cls(arrays.pop("time_ms"))
        for key, array in arrays.items():
            unit, dot, kind = key.partition(".")
            recording._groups()[dot + kind][unit] = array
        return recording

    def _groups(self) -> dict[str, dict[str, Array]]:
        return {"": self.values, ".equation": self.equations, ".spikes": self.spikes}
