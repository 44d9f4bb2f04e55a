"""The file ``recording.npz``, written and read a trial at a time."""

import zipfile
import zlib
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.lib import format as npy

from nengo_gaze.errors import InputError
from nengo_gaze.process import Array
from nengo_gaze.recording.tape import Tape

FORMAT_VERSION = 2

_KINDS = ("value", "equation", "spike")
_DENSE_SUFFIXES = ("", ".equation", ".spikes")
"""Of version 1, which holds (trials, steps, size) arrays."""

_CELL_COLUMNS = {"cell": int, "site": str, "place": int}
_LARGEST_COMPRESSED = 2**24
"""Bytes. To compress a longer tape would take about as long as to simulate it."""


def write(
    path: Path,
    time_ms: Array,
    groups: Sequence[Mapping[str, Tape]],
    cells: Mapping[str, pd.DataFrame],
) -> None:
    """``groups`` are the values, the equations and the spikes."""
    small = {"format_version": np.array(FORMAT_VERSION), "time_ms": time_ms}
    for unit, table in cells.items():
        small |= {f"{unit}.{c}": table[c].to_numpy(kind) for c, kind in _CELL_COLUMNS.items()}
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for kind, group in zip(_KINDS, groups, strict=True):
            for unit, tape in group.items():
                _write_tape(archive, f"{unit}.{kind}_rows", tape)
                small[f"{unit}.{kind}_steps"] = tape.steps
                small[f"{unit}.{kind}_stride"] = np.array(tape.stride)
        for name, array in small.items():
            with archive.open(f"{name}.npy", "w", force_zip64=True) as member:
                npy.write_array(member, np.asarray(array), allow_pickle=False)


def _write_tape(archive: zipfile.ZipFile, name: str, tape: Tape) -> None:
    shape = int(tape.n_rows.sum()), tape.width
    entry = zipfile.ZipInfo(f"{name}.npy")
    if shape[0] * shape[1] * tape.dtype.itemsize <= _LARGEST_COMPRESSED:
        entry.compress_type = zipfile.ZIP_DEFLATED
    with archive.open(entry, "w", force_zip64=True) as member:
        header = {"descr": tape.dtype.str, "fortran_order": False, "shape": shape}
        npy.write_array_header_1_0(member, header)
        for trial in range(len(tape)):
            member.write(tape.rows(trial).tobytes())


def read(path: Path) -> tuple[Array, list[dict[str, Tape]], dict[str, pd.DataFrame]]:
    """What `write` was given."""
    try:
        with np.load(path) as archive:
            version = archive["format_version"]
            if version > FORMAT_VERSION:
                raise InputError(f"{path} comes from a newer nengo_gaze. Upgrade to open it.")
            if version == 1:
                return archive["time_ms"], _read_dense(archive), {}
            cells = {
                unit: pd.DataFrame({c: archive[f"{unit}.{c}"] for c in _CELL_COLUMNS})
                for unit in _units(archive, ".spike_rows")
            }
            groups = [
                {unit: _read_tape(archive, unit, kind) for unit in _units(archive, f".{kind}_rows")}
                for kind in _KINDS
            ]
            return archive["time_ms"], groups, cells
    except InputError:
        raise
    except (zipfile.BadZipFile, zlib.error, EOFError, KeyError, ValueError) as error:
        raise InputError(
            f"{path} is damaged, or is not a recording ({error}). Copy it again."
        ) from None


def _units(archive: Any, suffix: str) -> list[str]:
    return [name.removesuffix(suffix) for name in archive if name.endswith(suffix)]


def _read_tape(archive: Any, unit: str, kind: str) -> Tape:
    steps, stride = archive[f"{unit}.{kind}_steps"], int(archive[f"{unit}.{kind}_stride"])
    with archive.zip.open(f"{unit}.{kind}_rows.npy") as member:
        npy.read_magic(member)
        (_, width), _, dtype = npy.read_array_header_1_0(member)
        size = len(archive[f"{unit}.cell"]) if kind == "spike" else width
        tape = Tape(len(steps), size, kind == "spike", stride)
        for trial, n_rows in enumerate(-(-steps // stride)):
            data = member.read(int(n_rows) * width * dtype.itemsize)
            tape.put_rows(trial, np.frombuffer(data, dtype).reshape(n_rows, width), steps[trial])
    return tape


def _read_dense(archive: Any) -> list[dict[str, Tape]]:
    groups: dict[str, dict[str, Tape]] = {suffix: {} for suffix in _DENSE_SUFFIXES}
    for name in archive:
        if name not in ("format_version", "time_ms"):
            unit, dot, kind = name.partition(".")
            groups[dot + kind][unit] = Tape.of(archive[name])
    for unit, tape in groups[".spikes"].items():
        tape.steps[:] = groups[""][unit].steps
    return list(groups.values())
