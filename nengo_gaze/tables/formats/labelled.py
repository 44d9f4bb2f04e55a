"""From a Stata or SPSS file, whose numbers may have labels, to a sheet."""

import io
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import pandas as pd

from nengo_gaze.tables import limits
from nengo_gaze.tables.cells import cell_text
from nengo_gaze.tables.formats.damage import optional, read_apart
from nengo_gaze.tables.sheet import Sheet, frame_sheet

STATA_START = rb"<stata_dta>|[\x66-\x73][\x01\x02]\x01"
SPSS_START = rb"\$FL[23]"

_Labels = Mapping[str, Mapping[Any, str]]


def read_stata(data: bytes, name: str) -> Sheet:
    """Read a ``.dta`` file."""

    def read() -> tuple[pd.DataFrame, _Labels]:
        def reader(**options: bool) -> Any:
            return pd.read_stata(io.BytesIO(data), iterator=True, **options)

        with reader(convert_categoricals=False) as file:
            frame = file.read(limits.MAX_ROWS + 1)
            limits.check_shape(name, *frame.shape)
            # pandas gives the sets of labels, but not in public which variable has which.
            sets, owners = file.value_labels(), zip(frame, file._lbllist, strict=True)
        return frame, {header: sets[label] for header, label in owners if label in sets}

    return _sheet(*read_apart(read, name, "a Stata file", len(data)), name).noting("Stata")


def read_spss(data: bytes, name: str) -> Sheet:
    """Read a ``.sav`` or ``.zsav`` file. What it declares as missing is empty."""
    pyreadstat = optional("pyreadstat", name, "an SPSS file")

    def read() -> tuple[pd.DataFrame, _Labels]:
        _, about = pyreadstat.read_sav(io.BytesIO(data), metadataonly=True)
        limits.check_shape(name, about.number_rows or 0, about.number_columns)
        frame, about = pyreadstat.read_sav(io.BytesIO(data))
        limits.check_shape(name, *frame.shape)
        return frame, about.variable_value_labels

    return _sheet(*read_apart(read, name, "an SPSS file", len(data)), name).noting("SPSS")


def _sheet(frame: pd.DataFrame, labels: _Labels, name: str) -> Sheet:
    """The cells show the labels, as those programs do, and the sheet keeps their numbers."""
    codes = {}
    for header, named in labels.items():
        cells = frame[header]
        if cells.dtype.kind in "fiu" and len(set(named.values())) == len(named):
            codes[header] = {label: float(code) for code, label in named.items()}
            texts = cells.astype(object).map(cell_text)
            frame[header] = cells.map(named).astype(object).fillna(texts)
    return replace(
        frame_sheet(frame.replace("", None), name, range(1, len(frame) + 1)), codes=codes
    )
