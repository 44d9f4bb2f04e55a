"""Finding the rows of a table among lists and mappings, as JSON and MATLAB nest them."""

import functools
from collections.abc import Iterator
from typing import Any

from nengo_gaze.tables import limits
from nengo_gaze.tables.entries.parsing import entry_text
from nengo_gaze.tables.sheet import Knows, NoTrialsError, Sheet, records_sheet

BRANCH = "source_key"
"""The column that names a row's list, where several lists stand side by side."""

_NAMES = ("columns", "colnames", "header", "headers", "names", "labels", "varnames", "fields")

_LONGEST_SHARED = 1000

Record = dict[str, str]


def nested_sheet(tree: Any, name: str, knows: Knows) -> Sheet:
    """The rows in a tree. Each also gets the single values of the levels above it."""
    records: list[Record] = []
    for record in _Walk(name, knows).rows(tree, {}, 0):
        records.append(record)
        limits.check_shape(name, len(records), len(record))
    if not records:
        raise NoTrialsError(
            f"{name} has no trials. It must hold a list of trials, or a list of values for each "
            "column."
        )
    return records_sheet(records, name, "record", range(1, len(records) + 1))


class _Walk:
    def __init__(self, name: str, knows: Knows) -> None:
        self._name, self._knows = name, functools.cache(knows)

    def rows(self, node: Any, above: Record, depth: int) -> Iterator[Record]:
        limits.check_size(self._name, depth, limits.MAX_DEPTH, "levels within each other")
        if isinstance(node, list):
            if self._has_header(node):
                header = list(map(entry_text, node[0]))
                node = [dict(zip(header, row, strict=False)) for row in node[1:]]
            for each in node:
                yield from self.rows(each, above, depth + 1)
        elif isinstance(node, dict):
            yield from self._rows_of_mapping(_with_header(node), above, depth)

    def _rows_of_mapping(self, node: dict, above: Record, depth: int) -> Iterator[Record]:
        branches = {key: None for key, child in node.items() if self._holds_rows(child, depth + 1)}
        if not branches and (columns := self._columns(node)):
            shared = above | self._shared({k: node[k] for k in node if k not in columns}, depth)
            limits.check_shape(self._name, len(next(iter(columns.values()))), len(columns))
            for row in zip(*columns.values(), strict=True):
                yield shared | self._entries(dict(zip(columns, row, strict=True)), depth)
            return
        if not branches and depth <= 1 and not any(map(self._knows, node)):
            # No name is known, so let the message list those of the likeliest table.
            branches = {key: None for key, child in node.items() if _is_list_of(child, dict)}
        entries = self._shared if branches else self._entries
        own = above | entries({k: node[k] for k in node if k not in branches}, depth)
        if not any(node[key] for key in branches):
            yield own
        for key in branches:
            named = own | {BRANCH: key} if len(branches) > 1 else own
            yield from self.rows(node[key], named, depth + 1)

    def _columns(self, node: dict) -> dict[str, list]:
        """The lists of a mapping that has one for each column, and nothing if it is one row."""
        known = [value for key, value in node.items() if self._knows(key)]
        if known and all(isinstance(v, dict) and all(map(str.isdecimal, v)) for v in known):
            labels = list(known[0])  # as pandas writes by default
            return {k: [v.get(n) for n in labels] for k, v in node.items() if isinstance(v, dict)}
        lists = [v for v in known or node.values() if isinstance(v, list)]
        lengths = [len(v) for v in lists if len(v) > 1 and not _is_list_of(v, dict)]
        if len(lengths) < 2:
            return {}
        length = max(lengths, key=lengths.count)
        return {k: v for k, v in node.items() if isinstance(v, list) and len(v) == length}

    def _has_header(self, node: list) -> bool:
        has_names = bool(node) and _is_list_of(node[0], str) and _is_list_of(node, list)
        return has_names and any(map(self._knows, node[0]))

    def _holds_rows(self, node: Any, depth: int) -> bool:
        limits.check_size(self._name, depth, limits.MAX_DEPTH, "levels within each other")
        if isinstance(node, dict):
            node = _with_header(node)
            has_columns = any(map(self._knows, node)) and self._columns(node)
            return bool(has_columns) or any(self._holds_rows(v, depth + 1) for v in node.values())
        return isinstance(node, list) and (
            self._has_header(node)
            or any(
                (isinstance(each, dict) and any(map(self._knows, each)))
                or self._holds_rows(each, depth + 1)
                for each in node
                if isinstance(each, dict | list)
            )
        )

    def _shared(self, values: dict, depth: int) -> Record:
        """Entries for every row below, which a whole session's samples are not."""
        entries = self._entries(values, depth).items()
        return {
            key: entry for key, entry in entries if len(entry) < _LONGEST_SHARED or self._knows(key)
        }

    def _entries(self, values: dict, depth: int) -> Record:
        """A mapping within a row gives ``outer.inner``, or just ``inner`` if that is known."""
        limits.check_size(self._name, depth, limits.MAX_DEPTH, "levels within each other")
        entries: Record = {}
        for key, value in values.items():
            if isinstance(value, dict):
                for inner, entry in self._entries(value, depth + 1).items():
                    is_free = self._knows(inner) and inner not in values and inner not in entries
                    entries[inner if is_free else f"{key}.{inner}"] = entry
            else:
                entries[key] = _text(value)
        return entries


def _with_header(node: dict) -> dict:
    """A matrix with its columns' names beside it, as a list of rows that starts with the names."""
    for key in _NAMES:
        if _is_list_of(names := node.get(key), str):
            for other, rows in node.items():
                if _is_list_of(rows, list) and len(rows[0]) == len(names or ()):
                    single = {k: v for k, v in node.items() if not isinstance(v, list)}
                    return single | {other: [names, *rows]}
    return node


def _is_list_of(node: Any, kind: type) -> bool:
    return isinstance(node, list) and bool(node) and all(isinstance(n, kind) for n in node)


def _text(value: Any) -> str:
    if isinstance(value, list):
        return f"[{', '.join(map(_text, value))}]"
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key}: {_text(each)}" for key, each in value.items()) + "}"
    return entry_text(value)
