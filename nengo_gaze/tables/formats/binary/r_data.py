"""From R's ``.rds`` and ``.RData`` files to a sheet."""

from typing import Any

import numpy as np
import pandas as pd

from nengo_gaze.tables import limits
from nengo_gaze.tables.formats.binary.labelled import Labels, labelled_sheet
from nengo_gaze.tables.formats.binary.parts import choose_part
from nengo_gaze.tables.formats.damage import optional, read_apart
from nengo_gaze.tables.sheet import Knows, NoTrialsError, Sheet

R_START = rb"RD[XAB][23]\n|X\n\0\0\0[\x02\x03]|A\r?\n[23]\r?\n\d{6}\r?\n"

_NA_INTEGER64 = np.iinfo(np.int64).min
_SECONDS = {"secs": 1, "mins": 60, "hours": 3600, "days": 86_400, "weeks": 604_800}


def read_r(data: bytes, name: str, knows: Knows, title: str | None) -> Sheet:
    """Read the data frame called ``title``, or else the only one that holds trials."""
    rdata = optional("rdata", name, "an R file")

    def read() -> tuple[pd.DataFrame, Labels]:
        is_workspace = data.startswith(b"RD")
        parsed = rdata.parser.parse_data(data, extension=".rda" if is_workspace else ".rds")
        classes = {"data.frame": _frame, "integer64": _integer64, "haven_labelled": _labelled}
        classes |= {"difftime": _difference, "Date": _date, "POSIXct": _moment}
        converter = rdata.conversion.SimpleConverter(
            {**rdata.conversion.DEFAULT_CLASS_MAP, **classes}, default_encoding="utf_8"
        )
        frames = {
            key: each
            for key, each in _objects(parsed.object, converter)
            if "data.frame" in _attribute(each, "class", converter) and each.value
        }
        if not frames:
            raise NoTrialsError(f"{name} is an R file with no data frame. Save the trials as one.")
        headers = {key: _attribute(each, "names", converter) for key, each in frames.items()}
        known = {key: sum(map(knows, each)) for key, each in headers.items()}
        frame = converter.convert(frames[choose_part(known, name, title, "data frame")])
        limits.check_shape(name, *frame.shape)
        return frame, frame.attrs.pop("labels")

    return labelled_sheet(*read_apart(read, name, "an R file", len(data)), name).noting("R")


def _objects(stored: Any, converter: Any) -> list[tuple[str, Any]]:
    """Those of a workspace or a named list, unconverted, since rdata fails on some functions."""
    if stored.info.type.name == "LIST":
        return _pairs(stored, converter)
    if stored.info.type.name != "VEC" or "data.frame" in _attribute(stored, "class", converter):
        return [("", stored)]
    names = _attribute(stored, "names", converter) or map(str, range(1, len(stored.value) + 1))
    return list(zip(names, stored.value, strict=True))


def _pairs(node: Any, converter: Any) -> list[tuple[str, Any]]:
    pairs = []
    while node is not None and node.info.type.name == "LIST":
        pairs.append((str(converter.convert(node.tag)), node.value[0]))
        node = node.value[1]
    return pairs


def _attribute(stored: Any, name: str, converter: Any) -> list[str]:
    found = dict(_pairs(stored.attributes, converter)).get(name)
    return [] if found is None else list(map(str, converter.convert(found)))


def _frame(columns: Any, attributes: Any) -> pd.DataFrame:
    """A matrix within it, such as ``scale`` gives, has a column for each of its own."""
    entries: dict[str, pd.Series] = {}
    labels = {}
    for header, column in columns.items():
        parts = {str(header): column}
        if isinstance(column, pd.DataFrame):
            parts = {f"{header}.{inner}": each for inner, each in column.items()}
        elif getattr(column, "ndim", 1) == 2:
            several = column.shape[1] > 1
            parts = {f"{header}{f'.{n + 1}' * several}": each for n, each in enumerate(column.T)}
        elif isinstance(column, pd.Series) and "labels" in column.attrs:
            labels[str(header)] = column.attrs.pop("labels")
        entries |= {name: _series(part) for name, part in parts.items()}
    frame = pd.DataFrame(entries)
    frame.attrs["labels"] = labels
    return frame


def _series(column: Any) -> pd.Series:
    if isinstance(column, pd.Series):
        return column
    if isinstance(column, pd.Categorical):
        return pd.Series(column).astype(object)
    if isinstance(column, list):  # each entry is a vector
        return pd.Series([_listed(entry) for entry in column], dtype=object)
    values = np.ma.asanyarray(column if isinstance(column, np.ndarray) else np.asarray(column))
    dtype = {"i": "Int64", "b": "boolean", "f": float}.get(values.dtype.kind, object)
    return pd.Series(values.data, dtype=dtype).mask(np.ma.getmaskarray(values))


def _listed(entry: Any) -> str | None:
    values = entry.ravel().tolist() if isinstance(entry, np.ndarray) else entry
    return None if values is None else str(values)


def _integer64(bits: Any, attributes: Any) -> pd.Series:
    """The package bit64 keeps each integer in the bits of a double."""
    numbers = np.ascontiguousarray(bits, dtype=np.float64).view(np.int64)
    return pd.Series(pd.arrays.IntegerArray(numbers, numbers == _NA_INTEGER64))


def _labelled(values: Any, attributes: Any) -> pd.Series:
    """As the package haven keeps a column of SPSS's or Stata's, with its codes for no value."""
    entries = _series(values)
    if "na_values" in attributes:
        entries = entries.mask(entries.isin(np.asarray(attributes["na_values"])))
    if "na_range" in attributes:
        entries = entries.mask(entries.between(*np.asarray(attributes["na_range"])).fillna(False))
    if (labels := attributes.get("labels")) is not None and hasattr(labels, "coords"):
        names = map(str, labels.coords[labels.dims[0]].to_numpy())
        entries.attrs["labels"] = dict(zip(labels.to_numpy().tolist(), names, strict=True))
    return entries


def _difference(values: Any, attributes: Any) -> pd.Series:
    seconds = _series(values).astype(float) * _SECONDS[str(attributes["units"][0])]
    return pd.to_timedelta((seconds * 1e6).round(), unit="us")


def _date(values: Any, attributes: Any) -> pd.Series:
    return pd.to_datetime(_series(values).astype(float), unit="D", errors="coerce")


def _moment(values: Any, attributes: Any) -> pd.Series:
    return pd.to_datetime(_series(values).astype(float), unit="s", errors="coerce", utc=True)
