"""Choosing among the sheets of a workbook, or the variables of a MATLAB or R file."""

from collections.abc import Mapping

from nengo_gaze.errors import InputError, unknown_name
from nengo_gaze.tables.options import column_option


def choose_part(known: Mapping[str, int], name: str, title: str | None, kind: str = "sheet") -> str:
    """``title``, or else the only part that holds trials, by each one's count of known columns."""
    if title is not None:
        if title not in known:
            raise InputError(f"{name}: {unknown_name(kind, title, known)}")
        return title
    best = max(known, key=known.__getitem__)
    likely = [title for title, count in known.items() if count > max(known[best] / 2, 0)]
    if len(likely) > 1:
        raise InputError(
            f"{name}: the {kind}s {', '.join(map(repr, likely))} all look like trials. "
            f"Choose one, as in {column_option('sheet', best)}, or put the trials in one {kind}."
        )
    return best
