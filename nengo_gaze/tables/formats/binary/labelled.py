"""From a Stata or SPSS file, whose numbers may have labels, to a sheet."""

import io
import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import pandas as pd

from nengo_gaze.tables import limits
from nengo_gaze.tables.entries.parsing import as_identifiers, is_number
from nengo_gaze.tables.entries.spellings import is_missing_label
from nengo_gaze.tables.formats.damage import optional, read_apart
from nengo_gaze.tables.sheet import Sheet, frame_sheet

STATA_START = rb"<stata_dta>|[\x66-\x73][\x01\x02]\x01"
SPSS_START = rb"\$FL[23]"

Labels = Mapping[str, Mapping[Any, str]]


def read_stata(data: bytes, name: str) -> Sheet:
    """Read a ``.dta`` file."""

    def read() -> tuple[pd.DataFrame, Labels]:
        def reader(**options: bool) -> Any:
            return pd.read_stata(io.BytesIO(data), iterator=True, **options)

        with reader(convert_categoricals=False) as file:
            frame = file.read(limits.MAX_ROWS + 1)
            limits.check_shape(name, *frame.shape)
            # pandas gives the sets of labels, but not in public which variable has which.
            sets, owners = file.value_labels(), zip(frame, file._lbllist, strict=True)
        return frame, {header: sets[label] for header, label in owners if label in sets}

    return labelled_sheet(*read_apart(read, name, "a Stata file", len(data)), name).noting("Stata")


def read_spss(data: bytes, name: str) -> Sheet:
    """Read a ``.sav`` or ``.zsav`` file. What it declares as missing is empty."""
    pyreadstat = optional("pyreadstat", name, "an SPSS file")

    def read() -> tuple[pd.DataFrame, Labels]:
        _, about = pyreadstat.read_sav(io.BytesIO(data), metadataonly=True)
        limits.check_shape(name, about.number_rows or 0, about.number_columns)
        frame, about = pyreadstat.read_sav(io.BytesIO(data))
        limits.check_shape(name, *frame.shape)
        return frame, about.variable_value_labels

    return labelled_sheet(*read_apart(read, name, "an SPSS file", len(data)), name).noting("SPSS")


def labelled_sheet(frame: pd.DataFrame, labels: Labels, name: str) -> Sheet:
    """The entries show the labels, as those programs do, and the sheet keeps their numbers.

    Labels that are all numbers are the values themselves, as when R saves a factor.
    """
    codes = {}
    for header, named in labels.items():
        entries = frame[header]
        if entries.dtype.kind not in "fiu" or not named:
            continue
        texts = as_identifiers(entries).astype(object)
        shown = entries.map(named).astype(object)
        is_missing = shown.map(is_missing_label, na_action="ignore").fillna(False).astype(bool)
        real = {code: label for code, label in named.items() if not is_missing_label(label)}
        if len(set(real.values())) < len(real):  # the labels do not tell the numbers apart
            shown = shown.where(is_missing)
        elif not (all(map(is_number, real.values())) and shown.notna().eq(entries.notna()).all()):
            codes[header] = {label: float(code) for code, label in real.items()}
        frame[header] = shown.fillna(texts).where(entries.notna(), None)
        codes.setdefault(header, {}).update(dict.fromkeys(shown[is_missing], math.nan))
    return replace(
        frame_sheet(frame.replace("", None), name, range(1, len(frame) + 1)), codes=codes
    )
