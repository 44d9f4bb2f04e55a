"""A task as numbers: when and where each stimulus is, in each trial. Worlds are made from it."""

from collections.abc import Mapping
from types import SimpleNamespace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from nengo_gaze.process import Array, Channels
from nengo_gaze.tasks.stimuli import LOOK, ROLES

EVENT = Channels(
    on=1, off=1, azimuth=1, elevation=1, intensity=1, role=1, similarity=1, is_sound=1, waits=1
)
"""One stimulus in one trial, in seconds and degrees. ``role`` is an index of `ROLES`.

The times of one that ``waits`` count from the first saccade.
"""

NEVER = 1e6
"""Seconds. A stimulus that stays on ends then, and one that a trial lacks starts then."""

_LOOK = ROLES.index(LOOK)


def event(
    n_trials: int,
    shown: ArrayLike = True,
    *,
    on_ms: ArrayLike = 0,
    off_ms: ArrayLike = np.nan,
    intensity: ArrayLike = 1,
    role: ArrayLike = _LOOK,
    **others: ArrayLike,
) -> Array:
    """An `EVENT` for each trial. ``shown`` masks the trials that have it; ``off_ms`` may be NaN."""
    on, off = (np.round(np.asarray(each, dtype=float)) / 1000 for each in (on_ms, off_ms))
    times = {"on": np.maximum(on, -NEVER), "off": np.where(np.isnan(off), NEVER, off)}
    events = EVENT.join(n_trials, **times, intensity=intensity, role=role, **others)
    absent = EVENT.join(n_trials, on=NEVER, off=NEVER, is_sound=others.get("is_sound", 0))
    return np.where(np.reshape(shown, (-1, 1)), events, absent)


def is_on(event: Any, time: float, dt: float) -> bool:
    """In a world's step: whether an `EVENT` is on in the step that ends at ``time``."""
    midstep = time - dt / 2  # clear of rounding errors in the times
    return event.on < midstep < event.off


class Timeline:
    """Each stimulus's `event`, by name. If there is none, give the number of trials.

    Attributes
    ----------
    names : list of str
    events : namespace
        Each field of `EVENT` as a (trials, stimuli) array, which may be changed in place.
    """

    def __init__(self, events: Mapping[str, Array], n_trials: int = 0) -> None:
        self.names, none = list(events), np.zeros((n_trials, 0, EVENT.size))
        self._numbers = np.stack(list(events.values()), axis=1) if events else none
        self.events: SimpleNamespace = EVENT.split(self._numbers)

    @property
    def shown(self) -> Array:
        """A (trials, stimuli) mask of those that each trial has."""
        return self.events.on < NEVER

    def with_role(self, *roles: str) -> Array:
        """A (trials, stimuli) mask of those that are shown in one of these roles."""
        return self.shown & np.isin(self.events.role, [ROLES.index(role) for role in roles])

    def overlaps(self) -> Array:
        """A (trials, stimuli, stimuli) mask: whether the first comes on while the second is on."""
        on, off = self.events.on[:, None], self.events.off[:, None]
        starts = self.events.on[:, :, None]
        return (on <= starts) & (starts < off) & ~np.eye(len(self.names), dtype=bool)

    def packed(self, order: ArrayLike | None = None) -> Array:
        """A row of events for each trial, for a world's settings.

        ``order`` has the number of the stimulus for each of the world's places, or -1 for none.
        """
        numbers = self._numbers
        if order is not None:
            numbers = np.hstack([numbers, event(len(numbers), False)[:, None]])[
                :, np.asarray(order)
            ]
        return numbers.reshape(len(numbers), -1)
