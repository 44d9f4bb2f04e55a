"""From a MATLAB file before version 7.3 to a sheet."""

import io
from typing import Any

import numpy as np

from nengo_gaze.errors import InputError, option
from nengo_gaze.tables import limits
from nengo_gaze.tables.formats.binary.parts import choose_part
from nengo_gaze.tables.formats.damage import read_apart
from nengo_gaze.tables.formats.nested import BRANCH, nested_sheet
from nengo_gaze.tables.sheet import Knows, NoTrialsError, Sheet

MATLAB_START = rb"MATLAB 5\.0 MAT-file"

_OBJECT, _TOO_MANY = "a MATLAB object", "an array of too many "


def read_matlab(data: bytes, name: str, knows: Knows, title: str | None) -> Sheet:
    """Read a struct, a cell array under its header, or a variable for each column."""
    import scipy.io

    def read() -> Sheet:
        stored = scipy.io.loadmat(io.BytesIO(data), squeeze_me=True)
        variables = {k: _plain(v, name, 0) for k, v in stored.items() if not k.startswith("__")}
        if title is not None:
            variables = {title: variables[choose_part(dict.fromkeys(variables, 0), name, title)]}
        sheet = nested_sheet(variables or [], name, knows)
        if BRANCH in sheet.entries and (parts := set(sheet.entries[BRANCH]) & variables.keys()):
            choose_part(dict.fromkeys(sorted(parts), 1), name, None, "variable")
        known = [header for header in sheet.entries if knows(header)]
        for what, limit in {"rows": limits.MAX_ROWS, "cells": limits.MAX_ENTRIES}.items():
            if (sheet.entries[known or list(sheet.entries)] == _TOO_MANY + what).any(axis=None):
                raise limits.beyond(name, limit, what)
        if known:
            return sheet
        if (sheet.entries == _OBJECT).any(axis=None):
            raise InputError(
                f"{name} holds a MATLAB table or other object, which only MATLAB can read. "
                "Save it with writetable, or save table2struct of it."
            )
        raise NoTrialsError(
            f"{name} is a MATLAB file in which no column has a known name. It has: "
            f"{', '.join(list(sheet.entries)[:20])}. Map them with {option('columns')}. "
            "A matrix needs its columns' names, in a cell array called columns."
        )

    return read_apart(read, name, "a MATLAB file", len(data)).noting("MATLAB")


def _plain(value: Any, name: str, depth: int) -> Any:
    """SciPy's arrays as lists, mappings and single values."""
    limits.check_size(name, depth, limits.MAX_DEPTH, "levels within each other")
    if type(value).__name__ in ("MatlabOpaque", "MatlabObject", "MatlabFunction"):
        return _OBJECT
    if not isinstance(value, np.ndarray | np.generic):
        return value if isinstance(value, str | int | float) else _OBJECT
    if value.size == 0:
        return None
    if max(value.shape, default=0) > limits.MAX_ROWS:  # such as samples, beside the trials
        return _TOO_MANY + "rows"
    if value.size > limits.MAX_ENTRIES:
        return _TOO_MANY + "cells"
    if value.dtype == np.float32:  # widening it would turn 0.1 into 0.10000000149
        return value.astype(str).tolist()
    if value.dtype.kind not in "OV":
        return value.tolist()
    if value.ndim:
        return [_plain(each, name, depth + 1) for each in np.asarray(value)]
    if fields := value.dtype.names:
        return {
            f: _plain(each, name, depth + 1) for f, each in zip(fields, value.item(), strict=True)
        }
    return _plain(value.item(), name, depth + 1)
