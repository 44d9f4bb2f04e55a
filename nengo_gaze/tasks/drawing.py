"""A task as a printed timeline, and as a figure."""

from collections.abc import Mapping, Sequence
from numbers import Real
from typing import Any

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.patches import Patch, Rectangle

from nengo_gaze import style
from nengo_gaze.tasks.stimuli import LOOK, RANGES, ROLES, SACCADE, Part, Picture, Stimulus, Value

ROLE_COLOURS = dict(zip(ROLES, (style.ORANGE, style.GREY, style.PURPLE, style.BLACK), strict=True))

_ALWAYS_PRINTED = ("role", "azimuth_deg", "elevation_deg", "on_ms", "off_ms")
_MAY_BE_EMPTY = ("off_ms", "priority")
_USUAL_END_MS, _LONGEST_LABEL = 1000, 24


def as_text(parts: Sequence[Part], end_ms: Value, columns: Sequence[str]) -> str:
    """A line for each part. A rarer field is printed only if some part sets it."""
    given = [field for part in parts for field in part.given()]
    fields = list(dict.fromkeys([*_ALWAYS_PRINTED, *given, *["width_deg"] * ("file" in given)]))
    rows = [["name", "kind", *fields]]
    for part in parts:
        own = {field: value for field, value in part.fields().items() if value is not None}
        own = {"off_ms": "stays on" * ("off_ms" in part.fields())} | own
        rows.append([part.name, part.kind, *(str(own.get(field, "")) for field in fields)])
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = [f"A task that ends at {end_ms}" + " ms" * (not isinstance(end_ms, str))]
    lines += ["  " + "  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
    return "\n".join(lines + [f"From the table: {', '.join(columns)}"] * bool(columns))


def plot(parts: Sequence[Part], end_ms: Value, trial: Mapping[str, Any]) -> Figure:
    """The timeline beside the screen."""
    height = max(3.1, 1.2 + 0.3 * len(parts))
    figure, (times, screen) = style.panels(1, 2, size=(4.4, height), width_ratios=(3, 2))
    plot_times(times, parts, end_ms, trial)
    _plot_places(screen, parts, trial)
    return figure


def plot_times(ax: Any, parts: Sequence[Part], end_ms: Value, trial: Mapping[str, Any]) -> None:
    """A bar for each stimulus. One whose time is not known is hatched, and says what sets it."""
    stimuli = [part for part in parts if isinstance(part, Stimulus | Picture)]
    known = [{"role": LOOK, "since": ""} | _filled(each, trial) for each in stimuli]
    times: list[Any] = [
        own[f] for own in known for f in ("on_ms", "off_ms") if isinstance(own[f], Real)
    ]
    end: Any = trial.get(end_ms, end_ms) if isinstance(end_ms, str) else end_ms
    end = end if isinstance(end, Real) else max([_USUAL_END_MS, *times])
    roles = {}
    for row, own in enumerate(known):
        if _is_absent(own):
            continue
        unknown = {f[:-3]: own[f] for f in ("on_ms", "off_ms") if isinstance(own[f], str)}
        on: Any = own["on_ms"] if "on" not in unknown else min(0, end)
        off: Any = own["off_ms"] if isinstance(own["off_ms"], Real) else end
        notes = [f"{word} at {_short(column)}" for word, column in unknown.items()]
        notes += ["counted from the saccade"] * (own["since"] == SACCADE)
        colour = ROLE_COLOURS.get(own["role"], style.SKY)
        roles[own["role"] if own["role"] in ROLES else "by trial"] = colour
        look = {"facecolor": "white", "hatch": "///"} if notes else {"facecolor": colour}
        ax.barh(row, max(off - on, 0), 0.4, on, edgecolor=colour, **look)
        ax.text(on, row - 0.27, ", ".join(notes), fontsize="small", parse_math=False)
    ax.axvline(0, color=style.GREY, linewidth=0.8)
    labels = [_short(each.name) + f" ({each.kind})" * (each.kind != "light") for each in stimuli]
    ax.set_yticks(range(len(stimuli)), labels, parse_math=False)
    ax.set(xlabel="Time (ms)", ylim=(len(stimuli) - 0.5, -0.7))
    ax.set_xlim(right=end)
    handles = [Patch(color=colour, label=role) for role, colour in roles.items()]
    place = {"loc": "lower center", "bbox_to_anchor": (0.5, 1), "ncols": 5}
    ax.legend(handles=handles, frameon=False, fontsize="small", handlelength=1, **place)


def _plot_places(ax: Any, parts: Sequence[Part], trial: Mapping[str, Any]) -> None:
    names: dict[tuple[float, float], list[str]] = {}
    unplaced, widest = [], 0.0
    for part in parts:
        own = _filled(part, trial)
        if isinstance(part, Picture):
            if isinstance(width := own["width_deg"], str):
                unplaced.append(_short(part.name))
            elif not _is_absent(own):  # its file is not opened, so the height is a usual one
                corner, widest = (-width / 2, -width * 3 / 8), max(widest, width)
                ax.add_patch(Rectangle(corner, width, width * 3 / 4, color=style.ORANGE, alpha=0.2))
                ax.text(*corner, _short(part.name), va="top", fontsize="small", parse_math=False)
            continue
        place = own["azimuth_deg"], own["elevation_deg"]
        if any(isinstance(each, str) for each in place):
            unplaced.append(_short(part.name))
        elif not _is_absent(own):
            marker = {"light": "o", "sound": "s"}.get(part.kind, "x")
            ax.plot(*place, marker, color=ROLE_COLOURS.get(own.get("role", ""), style.SKY))
            names.setdefault(place, []).append(_short(part.name))
    above = {"textcoords": "offset points", "ha": "center", "fontsize": "small"}
    for place, here in names.items():
        ax.annotate(", ".join(here), place, (0, 6), parse_math=False, **above)
    reach = 1.4 * max([10, widest / 2, *(abs(each) for place in names for each in place)])
    ax.set(xlabel="Azimuth (deg)", ylabel="Elevation (deg)", aspect="equal")
    ax.set(xlim=(-reach, reach), ylim=(-reach, reach))
    if unplaced:
        title = f"Placed by the table: {_short(', '.join(unplaced))}"
        ax.set_title(title, fontsize="small", parse_math=False)


def _filled(part: Part, trial: Mapping[str, Any]) -> dict[str, Any]:
    """The fields, with the trial's value for each column that it has, and None if that is empty."""
    own = part.fields()
    for field, column in part.columns():
        if column in trial:
            value = trial[column]
            own[field] = None if pd.isna(value) else float(value) if field in RANGES else value
    return own


def _is_absent(own: Mapping[str, Any]) -> bool:
    return any(value is None for field, value in own.items() if field not in _MAY_BE_EMPTY)


def _short(text: str) -> str:
    return text if len(text) <= _LONGEST_LABEL else text[: _LONGEST_LABEL - 1] + "…"
