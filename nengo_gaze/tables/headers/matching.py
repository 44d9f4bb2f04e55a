"""Which of a user's headers holds each of our columns."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from nengo_gaze.errors import InputError, unknown_name
from nengo_gaze.tables.columns import Column
from nengo_gaze.tables.entries.parsing import factorized
from nengo_gaze.tables.entries.spellings import is_absent
from nengo_gaze.tables.headers.layouts import LAYOUTS, Layout
from nengo_gaze.tables.headers.names import (
    FALLBACK_NAMES,
    IDENTIFIERS,
    split_time_unit,
    squashed,
    usual_names,
    without_origin,
)
from nengo_gaze.tables.options import (
    MISSED,
    NO_COLUMN,
    Source,
    column_option,
    parse_renames,
    parse_source,
)
from nengo_gaze.tables.sheet import Sheet

_OBSERVED, _OWN_NAME, _OTHER_UNIT, _ALIAS = range(4)
"""Where several headers could hold a column, the lowest of these wins."""
_FOREIGN = 10


@dataclass
class Matches:
    """The columns that were found, and those for which several headers are equally good."""

    sources: dict[str, Source] = field(default_factory=dict)
    rivals: dict[str, list[str]] = field(default_factory=dict)
    mapped: set[str] = field(default_factory=set)
    layout: Layout | None = None


class Headers:
    """Every header under which a model's columns and the identifiers are recognised."""

    def __init__(
        self, inputs: Sequence[Column], outputs: Sequence[Column], renames: Mapping[str, str]
    ) -> None:
        outputs = [replace(column, recorded=True) for column in outputs]
        self._inputs = {column.name for column in inputs}
        self._columns = {column.name: column for column in (*inputs, *outputs)}
        self._identifiers = [name for name in IDENTIFIERS if name not in self._columns]
        self._columns |= {name: Column(name, "") for name in self._identifiers}
        self._stated = parse_renames(renames, list(self._columns.values()))

        self._names: dict[str, list[tuple[int, Column, Source]]] = {}
        for column in self._columns.values():
            ranked = [(_OWN_NAME, column.name)]
            ranked += [(_OBSERVED, f"observed_{column.name}")] * (column in outputs)
            ranked += [(_ALIAS, alias) for alias in (*column.aliases, *usual_names(column.name))]
            ranked += enumerate(FALLBACK_NAMES.get(column.name, ()), _ALIAS + 1)
            for rank, text in ranked:
                source = parse_source(text, column)
                key = split_time_unit(source.header)[0] if column.is_time else source.header
                self._names.setdefault(squashed(key), []).append((rank, column, source))
        others = [source.header for source in self._stated.values() if source.header != NO_COLUMN]
        others += [header for layout in LAYOUTS for header in layout.signature]
        self._others = set(map(squashed, others))

    def knows(self, header: str) -> bool:
        """Whether an entry looks like one of the headers that we expect."""
        return squashed(header) in self._others or bool(self._readings(header))

    def sees(self, sheet: Sheet, columns: Sequence[Column]) -> bool:
        """Whether a sheet may have any of these columns. Unlike `match`, it never raises."""
        names = {column.name for column in columns}
        texts = [source.header for name, source in self._stated.items() if name in names]
        texts += [each.columns[name] for each in LAYOUTS for name in names & each.columns.keys()]
        others = {squashed(text.partition(":")[0]) for text in texts} - {""}
        return any(
            squashed(header) in others
            or any(name in names for _, name, _ in self._readings(header, sheet.units.get(header)))
            for header in sheet.entries
        )

    def with_settings(self, sheet: Sheet) -> Sheet:
        """The sheet with a column for each setting that the user gave as a number."""
        added = {
            source.header: float(source.header)
            for name, source in self._stated.items()
            if self._columns[name].is_setting and re.fullmatch(r"\d+(\.\d+)?", source.header)
            if source.header not in sheet.entries
        }
        return replace(sheet, entries=sheet.entries.assign(**added)) if added else sheet

    def match(self, sheet: Sheet) -> Matches:
        """The user's mapping comes first, then a known layout, and then the names."""
        headers = list(sheet.entries.columns)
        for header in sheet.entries.columns[sheet.entries.columns.duplicated()]:
            raise InputError(f"{sheet.at_header}: two columns are named {header!r}. Rename one.")
        found = Matches(mapped=set(self._stated))
        for name, source in self._stated.items():
            if source.header != NO_COLUMN:
                found.sources[name] = self._located(name, source, sheet)
        self._apply_layout(found, sheet)

        taken = {source.header for source in found.sources.values() if not source.is_sign}
        candidates: dict[str, list[tuple[int, Source]]] = {}
        for header in headers:
            readings = [] if header in taken else self._readings(header, sheet.units.get(header))
            for rank, name, source in readings:
                # One column's own name is never another's alias.
                if name not in found.mapped and (rank < _ALIAS or readings[0][0] >= _ALIAS):
                    candidates.setdefault(name, []).append((rank, source))
        for name, ranked in candidates.items():
            least = min(rank for rank, _ in ranked)
            best = {source.header: source for rank, source in ranked if rank == least}
            if len(best) > 1:
                best = {h: each for h, each in best.items() if _competes(h, sheet)} or best
            if len(best) > 1 and name in self._identifiers:
                # The one that tells more rows apart cannot merge what the other would not.
                finest = max(best, key=lambda header: len(factorized(sheet.entries[header])[1]))
                best = {finest: best[finest]}
            if len(best) == 1:
                (found.sources[name],) = best.values()
            else:
                found.rivals[name] = list(best)
        return found

    def _readings(self, header: str, under: str | None = None) -> list[tuple[int, str, Source]]:
        """Each column that a header may hold, the likeliest first. ``under`` is its unit."""
        if under and (with_unit := self._readings(f"{header} ({under})")):
            return [(rank, name, replace(each, header=header)) for rank, name, each in with_unit]
        if (plain := without_origin(header)) != str(header):  # it yields to any column without
            found = self._readings(plain)
            return [(_FOREIGN + rank, name, replace(s, header=header)) for rank, name, s in found]
        readings = [
            (rank, column.name, replace(source, header=header))
            for rank, column, source in self._names.get(squashed(header), ())
            if not column.is_time
        ]
        stem, unit = split_time_unit(header)
        for rank, column, _ in self._names.get(stem, ()):
            if column.is_time and (unit or column.recorded):
                if rank == _OWN_NAME and unit != "ms":
                    rank = _OTHER_UNIT if unit else _ALIAS
                readings.append((rank, column.name, Source(header, unit)))
        return sorted(readings, key=lambda reading: reading[0])

    def _located(self, name: str, source: Source, sheet: Sheet) -> Source:
        headers, stated = list(sheet.entries.columns), column_option(name, source.header)
        alike = [header for header in headers if squashed(header) == squashed(source.header)]
        if not alike:
            error = unknown_name("column", source.header, map(str, headers))
            raise InputError(f"{sheet.at_header}: {stated}: {error}")
        header = source.header if source.header in alike else alike[0]
        if not self._columns[name].is_time:
            return replace(source, header=header)
        unit = split_time_unit(f"{header} {sheet.units.get(header, '')}")[1]
        # A header in seconds outranks our "_ms", which the user may have typed only as a name.
        return replace(source, header=header, unit="s" if unit == "s" else source.unit)

    def _apply_layout(self, found: Matches, sheet: Sheet) -> None:
        present = {squashed(header): header for header in sheet.entries.columns}
        for layout in LAYOUTS:
            if not present.keys() >= set(map(squashed, layout.signature)):
                continue
            sources = {
                name: parse_source(text, self._columns[name])
                for name, text in layout.columns.items()
                if name in self._columns
            }
            sources = {
                name: replace(source, header=present[squashed(source.header)])
                for name, source in sources.items()
                if squashed(source.header) in present
            }
            # Its codes say nothing of sides if the values are taken from elsewhere.
            displaced = any(
                found.sources[name].header != source.header
                if name in found.sources
                else squashed(name) in present
                for name, source in sources.items()
                if name in self._inputs
            )
            if displaced or sources.keys() <= set(self._identifiers):
                continue
            third = present.get(squashed(layout.third_item))
            if layout.third_item and third and sheet.entries[third].notna().any():
                raise InputError(
                    f"{sheet.at_header}, column {third}: this is {layout.name} with more than two "
                    "items, and the model chooses between two. Use addm or agent."
                )
            found.layout = layout
            for name, source in sources.items():
                stated = found.sources.get(name)
                if name not in found.mapped:
                    if name not in self._identifiers or name not in present:
                        found.sources[name] = source
                        found.mapped.add(name)
                elif (
                    stated
                    and stated.header == source.header
                    and {*stated.codes.values()} <= {MISSED}
                ):
                    found.sources[name] = replace(source, codes={**source.codes, **stated.codes})
            return


def _competes(header: str, sheet: Sheet) -> bool:
    """Whether a header is a real candidate, where several could be the same column of ours.

    An empty column is not, nor a percentage such as ``IA_DWELL_TIME_%``, nor Experiment Builder's
    ``Trial_Index_``, which starts again in each block.
    """
    is_other = "%" in str(header) or header == "Trial_Index_"
    return not is_other and not is_absent(sheet.entries[header]).all()
