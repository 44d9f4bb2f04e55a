"""Two monkeys that judged moving dots while LIP was recorded (Roitman and Shadlen, 2002).

We computed these summaries from the trials that the Shadlen lab shares. ``in`` is a choice of
the target in the cell's field, which is ``left`` here. Rates are of correct trials.
"""

import numpy as np
import pandas as pd

COHERENCES = (0, 3.2, 6.4, 12.8, 25.6, 51.2)
CORRECT = (0.49, 0.64, 0.78, 0.94, 1, 1)
RT_MS = (826, 820, 775, 684, 543, 423)

FIT = {
    "drift_gain": 0.0001805,
    "noise": 0.04151,
    "transition_time": 0.3175,
    "unfixated_discount": 1,
}
"""What `fit` finds in their choices and times alone. No spike had a part in it."""

SIDES = {"in": "left", "out": "right"}
FIRST_MS, LAST_MS = 200, -100
"""A trial counts from so long after the dots appear, or until so long before its saccade."""

SLOPES = {"in": (17, 17, 40, 46, 69, 129), "out": (-12, -25, -32, -24, -69, -91)}
SLOPE_ERRORS = {"in": (6.5, 7.9, 7.8, 7.4, 13, 63), "out": (6.1, 7.9, 7.0, 6.4, 8.7, 27)}
SLOPE_ENDS_MS = {"in": (500, 500, 500, 500, 420, 280), "out": (500, 500, 500, 500, 440, 320)}
"""In Hz/s, from `FIRST_MS` until 500 ms or until half of the trials are over."""

FINAL_MS = (-100, -40)
FINAL_ERRORS = {"in": (1.4, 1.8, 1.7, 1.5, 1.5, 1.5), "out": (1.1, 1.4, 1.3, 1.1, 0.9, 0.9)}
"""Of the rate in that time before the saccade, which ends each of `_RATES_HZ`."""

WINDOW_MS = 60
_RATES_HZ = {
    ("stimulus", "in"): (
        (43.5, 43.7, 45.1, 46.0, 47.7, 51.5, 51.5, 51.7),
        (44.8, 46.7, 47.0, 46.7, 50.4, 47.8, 49.6, 56.3),
        (45.0, 47.6, 49.7, 51.0, 55.5, 54.2, 55.7),
        (46.0, 49.8, 51.1, 53.8, 58.1, 55.8),
        (48.6, 54.4, 56.9),
        (51.7,),
    ),
    ("stimulus", "out"): (
        (43.4, 42.1, 38.7, 40.3, 41.0, 41.3, 40.3, 41.8),
        (45.0, 40.2, 39.9, 38.6, 38.1, 38.4, 40.3, 41.5),
        (45.6, 41.9, 39.9, 37.3, 38.8, 37.0, 37.1),
        (42.4, 37.6, 36.0, 36.3, 35.5, 35.3),
        (40.8, 35.5, 31.0, 28.7),
        (39.3, 33.8),
    ),
    ("response", "in"): (
        (45.9, 45.7, 45.7, 50.8, 50.4, 51.6, 55.6, 57.2, 64.4),
        (45.6, 47.5, 46.5, 48.8, 51.6, 53.2, 52.6, 59.9, 63.8),
        (50.4, 52.3, 49.9, 53.4, 55.5, 56.6, 59.5, 65.8),
        (52.7, 51.7, 53.8, 55.5, 57.1, 61.4, 64.2),
        (54.5, 56.8, 58.7, 64.7),
        (58.2, 64.6),
    ),
    ("response", "out"): (
        (43.0, 40.8, 42.4, 42.1, 40.8, 42.2, 41.3, 40.2, 38.1),
        (43.1, 42.5, 39.9, 41.9, 38.8, 37.8, 39.1, 36.1, 36.1),
        (43.4, 40.1, 40.8, 40.1, 38.1, 35.9, 37.8, 37.4),
        (39.1, 40.4, 37.5, 36.2, 35.5, 32.6, 30.7),
        (35.0, 31.8, 31.7, 29.3, 27.3),
        (33.8, 32.1, 27.6),
    ),
}


def rates() -> pd.DataFrame:
    """The mean rate in each window of 60 ms, by ``align``, ``choice`` and ``coherence``."""
    rows = []
    for (align, choice), curves in _RATES_HZ.items():
        for coherence, curve in zip(COHERENCES, curves, strict=True):
            start = FIRST_MS if align == "stimulus" else FINAL_MS[1] - WINDOW_MS * len(curve)
            times = start + WINDOW_MS * (np.arange(len(curve)) + 0.5)
            rows += [(align, choice, coherence, *point) for point in zip(times, curve, strict=True)]
    return pd.DataFrame(rows, columns=["align", "choice", "coherence", "time_ms", "rate_hz"])


def design(coherences: tuple[float, ...] = COHERENCES) -> pd.DataFrame:
    """Dots that move into the field, and out of it."""
    rows = [(c, *values) for c in coherences for values in ((c, 0), (0, c))]
    return pd.DataFrame(rows, columns=["coherence", "left_value", "right_value"])
