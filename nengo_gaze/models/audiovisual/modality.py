"""A column that says which stimuli a trial had, in a table that gives both a place in every row."""

import numpy as np
import pandas as pd

from nengo_gaze.errors import InputError, unknown_name
from nengo_gaze.tables.columns import Column
from nengo_gaze.tables.entries.parsing import factorized, word_of
from nengo_gaze.tables.entries.spellings import meanings, named_in
from nengo_gaze.tables.entries.values import EntryError, Values
from nengo_gaze.tables.options import NO_COLUMN, column_option, parse_source
from nengo_gaze.tables.table import Table

MODALITY = "modality"

_SPELLINGS = {
    "visual": "v vis light",
    "auditory": "a aud audio sound",
    "both": "av va audiovisual audio-visual bimodal multisensory combined",
}
_COLUMN = Column(
    MODALITY,
    "the stimuli that were shown",
    "category",
    choices=tuple(_SPELLINGS),
    spellings=tuple((word, ours) for ours, words in _SPELLINGS.items() for word in words.split()),
)
_PLACES = ["visual_azimuth_deg", "auditory_azimuth_deg"]


def apply_modality(table: Table, stated: str | None) -> None:
    """Take out the stimuli that the ``stated`` column leaves out, or ask about a likely one."""
    if stated is None:
        _refuse_likely(table)
    elif stated != NO_COLUMN:
        source = parse_source(stated, _COLUMN)
        if source.header not in table.kept:
            error = unknown_name("column", source.header, map(str, table.kept))
            raise InputError(f"{table.sheet.at_header}: {column_option(MODALITY, stated)}: {error}")
        try:
            shown = Values(table.sheet, _COLUMN, source, is_output=False).numbers
        except EntryError as error:
            where = f"{table.sheet.at(error.row)}, column {source.header}"
            raise InputError(f"{where}: {error}") from None
        for only, sense in [(0, "auditory"), (1, "visual"), (1, "second_light")]:
            table.rows.loc[shown == only, f"{sense}_elevation_deg"] = 0.0
            for rows in (table.rows, table.kept):
                if f"{sense}_azimuth_deg" in rows:
                    rows.loc[shown == only, f"{sense}_azimuth_deg"] = np.nan
        table.also_read.add(source.header)
        table.notes.append(f"{source.header} as the stimuli that were shown")


def _refuse_likely(table: Table) -> None:
    durations = table.rows[["visual_duration_ms", "auditory_duration_ms"]]
    has_both = (table.rows[_PLACES].notna().all(axis=1) & (durations > 0).all(axis=1)).to_numpy()
    for header in (header for header in table.unused() if header in table.kept):
        if has_both.any() and _says_one_sense(table.kept[header], has_both):
            raise InputError(
                f"{table.sheet.at_header}, column {header}: this column seems to say that some "
                "trials had only one stimulus, but those rows give positions for both the light "
                f"and the sound. If it does say that, use {column_option(MODALITY, header)}. If "
                f"it does not, use {column_option(MODALITY, NO_COLUMN)}."
            )


def _says_one_sense(entries: pd.Series, has_both: np.ndarray) -> bool:
    """Without a label for both, the column more likely says which stimulus to report."""
    rows, labels = factorized(entries)
    if len(labels) > 20:
        return False
    known = meanings(_COLUMN)
    shown = [known.get(word_of(label), named_in(label, _COLUMN)) for label in labels]
    if None in shown or known["both"] not in shown:
        return False
    return bool((np.array([*shown, np.nan])[rows][has_both] < known["both"]).any())
