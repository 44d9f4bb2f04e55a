"""A response and its time come from one component, as ``key_resp_2.keys`` and ``key_resp_2.rt``."""

import re
from collections.abc import Sequence

from nengo_gaze.tables.columns import Column
from nengo_gaze.tables.entries.parsing import factorized, word_of
from nengo_gaze.tables.entries.spellings import ABSENT, MISSED_WORDS, is_absent, meanings
from nengo_gaze.tables.headers.matching import Matches
from nengo_gaze.tables.headers.names import header_key, split_time_unit, squashed
from nengo_gaze.tables.options import Source
from nengo_gaze.tables.sheet import Sheet

_RESPONSE = "response"
_ROLES = {
    "rt_ms": r"(.+)_(?:rt|response_time|reaction_time)|(?:rt|response_time)(?:_|(?=\d))(.+)",
    "correct": r"(.+)_(?:corr|acc|correct)|(?:correct|acc)(?:_|(?=\d))(.+)",
    _RESPONSE: r"(.+)_(?:keys?|resp|response|choice|clicked_name)"
    r"|(?:response|resp|key|choice)(?:_|(?=\d))(.+)",
}
"""PsychoPy and E-Prime put the component's name first, and OpenSesame last."""

Component = dict[str, str]
"""The header in each role."""


def pair_components(sheet: Sheet, found: Matches, outputs: Sequence[Column]) -> None:
    """Take the outputs from the component that the user mapped, or whose responses we know.

    Where that leaves it open whose time is meant, the times become rivals.
    """
    roles = {column.name: column for column in outputs if column.name in _ROLES}
    if outputs and outputs[0].choices:
        roles[_RESPONSE] = outputs[0]
    components = _components(sheet)
    if not components:
        return
    sources = {role: found.sources.get(column.name) for role, column in roles.items()}
    headers = {role: source.header for role, source in sources.items() if source}
    stated = {header for role, header in headers.items() if roles[role].name in found.mapped}
    free = {
        role: column
        for role, column in roles.items()
        if column.name not in found.mapped and not str(headers.get(role)).startswith("observed_")
    }
    owned = {header for component in components for header in component.values()}

    chosen = [component for component in components if stated & set(component.values())]
    if not chosen:
        # A plain header, such as rt, is no part of any component, and stays.
        free = {
            role: column
            for role, column in free.items()
            if role not in headers or headers[role] in owned or _is_empty(sheet, headers[role])
        }
        if _RESPONSE in roles:
            chosen = [each for each in components if _answers(sheet, each, roles[_RESPONSE])]
    if not (chosen or headers) and _RESPONSE in free:
        # Two keys are likely the response, and reading them will ask which is which.
        for each in (each for each in components if len(_keys(sheet, each)) == 2):
            found.sources.setdefault(free[_RESPONSE].name, Source(each[_RESPONSE]))
    for role, column in free.items():
        is_owned = role in headers and (headers[role] in owned or _is_empty(sheet, headers[role]))
        among = chosen or components * is_owned
        candidates = [component[role] for component in among if role in component]
        if len(candidates) == 1 and (chosen or headers[role] == candidates[0]):
            unit = split_time_unit(f"{candidates[0]} {sheet.units.get(candidates[0], '')}")[1]
            found.sources[column.name] = Source(candidates[0], unit if column.is_time else None)
            found.rivals.pop(column.name, None)
        elif candidates:
            found.sources.pop(column.name, None)
            found.rivals[column.name] = (
                candidates if len(candidates) > 1 else [*candidates, headers[role]]
            )
        elif is_owned and chosen:
            del found.sources[column.name]


def _components(sheet: Sheet) -> list[Component]:
    """Those that logged something in the trials. One header alone must show it by its dot."""
    components: dict[str, Component] = {}
    for header in sheet.entries:
        key = re.sub(r"_(ms|s|sec)$", "", header_key(re.sub(r"\.time$", ".rt", str(header))))
        if key.startswith(("observed_", "unread_")) or key == "response_time":
            continue
        is_dotted = re.search(r"\.[A-Za-z]*[A-Z]", str(header)) is not None
        for role, pattern in _ROLES.items():
            # After a dot comes the role, so Choice.CRESP is no response of a component CRESP.
            if (named := re.fullmatch(pattern, key)) and (named[1] or not is_dotted):
                components.setdefault(squashed(named[1] or named[2]), {}).setdefault(role, header)
                break
    return [
        component
        for component in components.values()
        if (len(component) > 1 or "." in str(component.get(_RESPONSE)))
        and not all(_is_empty(sheet, each) for each in component.values())
    ]


def _is_empty(sheet: Sheet, header: str) -> bool:
    return bool(is_absent(sheet.entries[header]).all())


def _keys(sheet: Sheet, component: Component) -> set[str]:
    entries = factorized(sheet.entries[component[_RESPONSE]])[1] if _RESPONSE in component else ()
    return {word_of(str(entry).strip("[]'\"")) for entry in entries} - ABSENT - MISSED_WORDS


def _answers(sheet: Sheet, component: Component, column: Column) -> bool:
    """Whether most of a component's responses are values of the column."""
    keys = _keys(sheet, component)
    return 2 * len(keys & meanings(column).keys()) > len(keys)
