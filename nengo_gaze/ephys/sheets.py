"""A recording's tables: opening them, finding their columns, and reading their times."""

import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from nengo_gaze.errors import InputError, option, unknown_name
from nengo_gaze.process import Array
from nengo_gaze.tables.columns import Column
from nengo_gaze.tables.entries.parsing import as_identifiers, format_number, is_number
from nengo_gaze.tables.entries.spellings import is_absent
from nengo_gaze.tables.entries.values import EntryError, Values
from nengo_gaze.tables.headers.names import header_key, split_time_unit, squashed, usual_names
from nengo_gaze.tables.opening import AlsoRead, TableLike, open_table
from nengo_gaze.tables.options import MISSED, NO_COLUMN, ColumnOptions, Source, column_option
from nengo_gaze.tables.reading import other_column
from nengo_gaze.tables.sheet import Sheet

_NAMES = {
    "cell": "cell cell_id neuron neuron_id unit_id cluster_id cluster spike_clusters unit",
    "time": "time spike_time spike_times times timestamp timestamps spike spikes t sample samples",
    "start": "start_time trial_start_time trial_start start",
    "stop": "stop_time trial_stop_time trial_end_time end_time trial_stop trial_end end stop",
    "onset": "onset",
    "duration": "duration",
    **{name: " ".join([name, *usual_names(name)]) for name in ("subject", "session", "trial")},
}
"""The headers by which each of our columns is known, less any unit. The first found is read."""

_KNOWN = (
    f"({'|'.join(squashed(h) for each in _NAMES.values() for h in each.split())})(m?s|samples?)?"
)
_IN_SAMPLES = re.compile(r"(^|_in_|_)samples?$")
_WHOLE = re.compile(r"-?\d{1,15}[.,]0+|\d(\.\d+)?[eE]\+\d\d?")
_TIMELY = re.compile(r"(^|_)(times?|onset|offset|on|off|start|stop|end|rt|latency)$")


def split_unit(header: object) -> tuple[str, str | None]:
    """A header's stem, and ``"ms"``, ``"s"``, ``"samples"`` or None for its unit."""
    if found := _IN_SAMPLES.search(key := header_key(header)):
        return squashed(key[: found.start()] or key), "samples"
    return split_time_unit(header)


def is_timely(header: object) -> bool:
    """Whether a header reads as that of a time."""
    return bool(split_unit(header)[1] or _TIMELY.search(header_key(header)))


def ms_in(unit: str, sample_rate_hz: float | None, where: str) -> float:
    """How many milliseconds there are in one of a unit."""
    if unit != "samples":
        return 1000.0 if unit == "s" else 1.0
    if sample_rate_hz is None:
        raise InputError(
            f"{where}: the times are in samples. Give their rate, as in "
            f"{option('sample_rate_hz', 30000)}."
        )
    return 1000 / sample_rate_hz


def unit_options(name: str, header: object) -> str:
    """How to state the unit of a column of times."""
    seconds, ms, samples = (column_option(f"{name}_{u}", header) for u in ("s", "ms", "samples"))
    return f"{seconds}, {ms}, or {samples} with {option('sample_rate_hz', 30000)}"


@dataclass
class Tables:
    """Opens the tables of one recording as the user's ``columns`` say, and gathers remarks."""

    columns: Mapping[str, Any] = field(default_factory=dict)
    sample_rate_hz: float | None = None
    remarks: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        self._renames = ColumnOptions.parse(self.columns).renames
        self._unmet = {n for n, yours in self._renames.items() if yours != NO_COLUMN}
        self._seen: list[str] = []

    def open(self, source: TableLike, is_second: bool = False) -> Sheet:
        """One table, with our names for the columns that the user has mapped."""
        columns = {n: v for n, v in self.columns.items() if not (is_second and n == "sheet")}
        sheet, *more = open_table(source, columns, (), (), AlsoRead(headers=_KNOWN)).sheets
        if more:
            raise InputError(f"{sheet.name} is one of several tables. Give one at a time.")
        for header in sheet.entries.columns[sheet.entries.columns.duplicated()]:
            raise InputError(f"{sheet.at_header}: two columns are named {header!r}. Rename one.")
        names = {
            header: f"{header}_{unit}"
            for header, unit in sheet.units.items()
            if split_unit(f"x {unit}")[1] and not split_unit(header)[1]
        }
        self._seen += map(str, sheet.entries)
        for name, yours in self._renames.items():
            alike = [h for h in sheet.entries if h == yours or squashed(h) == squashed(yours) != ""]
            if alike:
                header = yours if yours in alike else alike[0]
                # As in other tables, a header in seconds outranks a name that ends in _ms.
                in_seconds = split_unit(names.get(header, header))[1] == "s"
                names[header] = re.sub("_ms$", "_s", name) if in_seconds else name
                self._unmet.discard(name)
        displaced = {name: f"{name}_in_file" for name in names.values() if name not in names}
        return replace(sheet, entries=sheet.entries.rename(columns=displaced | names))

    def with_settings(self, trials: Sheet) -> Sheet:
        """Add each time that the user gave as a number. By now every table has been opened."""
        for name in sorted(self._unmet):
            yours = self._renames[name]
            if not (is_number(yours) and split_unit(name)[1]):
                error = unknown_name("column", yours, dict.fromkeys(self._seen))
                raise InputError(f"{column_option(name, yours)}: {error}")
            number = float(yours.replace(",", "."))
            trials = replace(trials, entries=trials.entries.assign(**{name: number}))
        return trials

    def find(self, sheet: Sheet, name: str) -> str | None:
        """The header of one of our columns, if the sheet has it."""
        stated = {split_unit(n)[0]: yours for n, yours in self._renames.items()}
        if stated.get(name) == NO_COLUMN:
            return None
        stems = list(map(squashed, _NAMES[name].split()))
        found = [h for stem in stems for h in sheet.entries if split_unit(h)[0] == stem]
        return min(found, key=lambda header: header not in self._renames, default=None)


def numbers(sheet: Sheet, header: str, missing: tuple[str, ...] = ("na",)) -> Array:
    """A column as floats, NaN where it is empty or holds a code for ``missing``."""
    source = Source(header, codes=dict.fromkeys(missing, MISSED))
    try:
        return Values(sheet, Column("number", ""), source, is_output=False).numbers
    except EntryError as error:
        raise InputError(f"{sheet.at(error.row)}, column {header}: {error}") from None


def labels(sheet: Sheet, header: str, may_be_empty: bool = False) -> pd.Series:
    """A column that names things, as text in which ``1.0`` is ``1``."""
    texts = as_identifiers(sheet.entries[header])
    is_empty = np.asarray(is_absent(texts))
    if is_empty.any() and not may_be_empty:
        row = int(np.argmax(is_empty))
        raise InputError(f"{sheet.at(row)}, column {header}: it is empty. Give a value.")
    texts = texts.mask(is_empty, "")
    return texts.map({text: _label(text) for text in texts.unique()})


def _label(text: str) -> str:
    """``007`` keeps its zeros, and ``1.10`` may be tetrode 1's tenth cell."""
    text = unicodedata.normalize("NFKC", text)
    return format_number(float(text.replace(",", "."))) if _WHOLE.fullmatch(text) else text


def typed(sheet: Sheet) -> pd.DataFrame:
    """A sheet as a user sees it. Times and decimals are numbers, and ``007`` stays text."""
    table = {}
    for header, entries in sheet.entries.items():
        table[header] = other_column(entries, header, sheet.is_text)
        is_decimal = sheet.is_text and entries.dropna().astype(str).str.contains(r"\d[.,]\d").any()
        if table[header].dtype.kind == "O" and (is_timely(header) or is_decimal):
            try:
                table[header] = pd.Series(numbers(sheet, header))
            except InputError:
                continue  # it is reported if the column is ever used as a time
    return pd.DataFrame(table, sheet.entries.index)
