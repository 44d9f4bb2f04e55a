"""Figures of gaze shifts, laid out as in chapter 4 of Daemi (2016)."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from scipy.spatial.transform import Rotation

from nengo_gaze import style
from nengo_gaze.models.eye_head.columns import landed_orientations, landing
from nengo_gaze.models.eye_head.equations import POSE
from nengo_gaze.models.eye_head.geometry import direction, seen_from, twist
from nengo_gaze.models.eye_head.paper.designs import SCREEN_DISTANCE_CM
from nengo_gaze.process import Array

Range = Mapping[str, Rotation]
"""Orientations of ``eye``, ``head`` and ``gaze``."""

TITLES = {"eye": "Eye in head", "head": "Head in space", "gaze": "Eye in space"}
COLOURS = {"eye": style.RED, "head": style.GREEN, "gaze": style.BLUE}
HORIZONTAL, VERTICAL, TORSIONAL = range(3)
LABELS = ("Rightward rotation (deg)", "Upward rotation (deg)", "Clockwise torsion (deg)")


@dataclass(frozen=True)
class Trajectory:
    """One recorded gaze shift: its times, and a `POSE` at each."""

    time_ms: Array
    poses: Array

    @property
    def orientations(self) -> Range:
        """The eye, head and gaze at each time."""
        return landed_orientations(landing(self.poses))

    def __getitem__(self, channel: str) -> Array:
        return self.poses[:, POSE[channel]]


def reference_frames(conditions: Mapping[str, Sequence[Trajectory]]) -> Figure:
    """Figure 4: a column of screen, retina and gaze angles for each condition."""
    figure, axes = style.panels(3, len(conditions), size=(4.4, 2.7), sharex="row", sharey="row")
    for column, (title, paths) in zip(axes.reshape(3, -1).T, conditions.items(), strict=True):
        screen, retina, space = column
        for path, colour in zip(paths, style.graded(len(paths)), strict=True):
            sight = direction(*path["gaze"].T)
            _path(screen, SCREEN_DISTANCE_CM * sight[:, 1:] / sight[:, :1] * (-1, 1), colour)
            _path(retina, seen_from(path.orientations["gaze"], path["gaze"][-1]), colour)
            _path(space, path["gaze"], colour)
        screen.set(title=title, xlabel="Gaze on screen, right (cm)", ylabel="Up (cm)")
        retina.set(xlabel="Target on retina, azimuth (deg)", ylabel="Elevation (deg)")
        space.set(xlabel="Gaze in space, azimuth (deg)", ylabel="Elevation (deg)")
    return figure


def range_in_two_views(final: Range) -> Figure:
    """Figure 5: one square grid of final orientations, from behind and from above."""
    figure, axes = style.panels(2, 3, size=(3.5, 3.1), sharex=True, sharey="row")
    _range_row(axes[:3], final, VERTICAL)
    _range_row(axes[3:], final, TORSIONAL)
    return figure


def ranges_compared(ranges: Mapping[str, Range]) -> Figure:
    """Figures 8 and 9: a row of torsional ranges for each way of sharing the shift."""
    figure, axes = style.panels(len(ranges), 3, size=(3.5, 3.1), sharex=True, sharey=True)
    for row, (name, final) in zip(axes.reshape(-1, 3), ranges.items(), strict=True):
        _range_row(row, final, TORSIONAL)
        row[0].set_ylabel(f"{name}\n{LABELS[TORSIONAL]}")
    return figure


def spatial_paths(paths: Sequence[Trajectory], static: Range) -> Figure:
    """Figure 6: paths of eye, head and gaze over the range that each keeps at rest."""
    figure, axes = style.panels(2, 3, size=(3.5, 3.1))
    moving = [path.orientations for path in paths]
    for row, view in zip(axes.reshape(2, 3), (VERTICAL, TORSIONAL), strict=True):
        for ax, part in zip(row, TITLES, strict=True):
            at_rest = components(static[part])
            ax.plot(at_rest[HORIZONTAL], at_rest[view], ".", color="0.8", markersize=4)
            for orientations in moving:
                rotation = components(orientations[part])
                _path(ax, rotation[[HORIZONTAL, view]].T, COLOURS[part])
            ax.set(title=TITLES[part], xlabel=LABELS[HORIZONTAL], ylabel=LABELS[view])
    return figure


def time_courses(paths: Sequence[Trajectory]) -> Figure:
    """Figure 7: each component of eye, head and gaze against time."""
    figure, axes = style.panels(3, 3, size=(3.5, 2.5), sharex=True, sharey="row")
    axes = axes.reshape(3, 3)
    for path in paths:
        for column, (part, orientation) in zip(axes.T, path.orientations.items(), strict=True):
            for ax, component in zip(column, components(orientation), strict=True):
                ax.plot(path.time_ms, component, color=COLOURS[part], linewidth=1)
    for top, bottom, title in zip(axes[0], axes[-1], TITLES.values(), strict=True):
        top.set_title(title)
        bottom.set_xlabel("Time (ms)")
    for ax, label in zip(axes[:, 0], LABELS, strict=True):
        ax.set_ylabel(label)
    return figure


def weak_vor(paths: Mapping[float, Trajectory]) -> Figure:
    """One shift at each gain of the VOR."""
    figure, (gaze, torsion) = style.panels(1, 2)
    for (gain, path), colour in zip(paths.items(), style.graded(len(paths)), strict=True):
        gaze.plot(path.time_ms, path["gaze"][:, 0], color=colour, label=f"gain {gain:g}")
        torsion.plot(path.time_ms, path["eye_torsion"], color=colour)
    gaze.set(xlabel="Time (ms)", ylabel="Gaze azimuth (deg)")
    torsion.set(xlabel="Time (ms)", ylabel="Eye out of Listing's plane (deg)")
    style.legend_above(gaze)
    return figure


def invariant_errors(errors: Mapping[str, float], tolerance: float) -> Figure:
    """Each invariant's worst error beside the tolerance."""
    figure, (ax,) = style.panels(size=(7.5, 3.8))
    floor = np.finfo(float).eps / 10
    ax.plot(np.maximum(list(errors.values()), floor), list(errors), "o", color=style.MODEL)
    ax.axvline(tolerance, color=style.GREY, linestyle="--", label="Tolerance")
    ax.set(xscale="log", xlabel="Largest error in a matrix element (exact zeros at far left)")
    ax.invert_yaxis()
    style.legend(ax, loc="upper center")
    return figure


def components(orientations: Rotation) -> Array:
    """Axis times angle in degrees, as rows: rightward, upward and clockwise."""
    x, y, z = orientations.as_rotvec(degrees=True).T
    return np.array([-z, -y, x])


def _path(ax: Any, points: Array, colour: Any) -> None:
    x, y = points.T
    ax.plot(x, y, color=colour, linewidth=1)
    ax.plot(x[0], y[0], "o", color=colour, fillstyle="none")
    ax.plot(x[-1], y[-1], "x", color=colour)


def _range_row(axes: Any, final: Range, view: int) -> None:
    for ax, part in zip(axes, TITLES, strict=True):
        rotation = components(final[part])
        x, y = rotation[HORIZONTAL], rotation[view]
        top_row = slice(-round(len(x) ** 0.5), None)
        ax.plot(x, y, ".", color=COLOURS[part])
        ax.plot(x[top_row], y[top_row], color=style.BLACK, linewidth=1)
        note = f", twist {twist(final[part]):z.2f}" if view == TORSIONAL else ""
        ax.set(title=TITLES[part] + note, xlabel=LABELS[HORIZONTAL])
        ax.tick_params(labelbottom=True)
    axes[0].set_ylabel(LABELS[view])
