"""Made-up people who follow the attentional drift-diffusion model, in steps of a millisecond.

It uses nothing of nengo_gaze, so that a fault there cannot hide in both the people and their fit.
"""

import numpy as np
import pandas as pd

_LONGEST_MS, _TRANSITION_MS = 25_000, 300


def fixations(
    table: pd.DataFrame,
    seed: int,
    drift_gain: float = 0.0002,
    unfixated_discount: float = 0.3,
    noise: float = 0.02,
    gaze_bonus: float = 0.0,
    motor_delay: float = 0.0,
    deadline_ms: float = np.inf,
    urgency: float = 0.0,
) -> pd.DataFrame:
    """A row for each fixation of each trial in a table of left and right values."""
    rng, rows = np.random.default_rng(seed), []
    allowed = int(min(deadline_ms - _TRANSITION_MS, _LONGEST_MS))
    for trial, values in enumerate(table[["left_value", "right_value"]].to_numpy()):
        side, evidence, looks, choice, end = int(rng.random() > 0.74), 0.0, [], None, allowed
        while (now := sum(ms for _, ms in looks)) < end:
            length = 1 + int(rng.lognormal(np.log(600 if looks else 350), 0.6))
            if choice is None:
                lead = values[side] + gaze_bonus - unfixated_discount * values[1 - side]
                steps = rng.normal(drift_gain * lead * (1 - 2 * side), noise, length)
                path = evidence + steps.cumsum()
                barrier = 1 - urgency * (now + 1 + np.arange(length)) / 1000
                evidence, (crossed,) = path[-1], np.nonzero(np.abs(path) >= barrier)
                response = now + crossed[0] + 1 + round(1000 * motor_delay) if len(crossed) else 0
                if len(crossed):
                    choice = ("left" if path[crossed[0]] > 0 else "right") * bool(
                        response <= allowed
                    )
                    end = min(response, allowed)
            looks.append((side, min(length, end - now)))
            side = 1 - side
        response = (choice, end + _TRANSITION_MS) if choice else (None, np.nan)
        rows += [(trial, *values, *response, ("left", "right")[at], ms) for at, ms in looks]
    names = ["trial", "left_value", "right_value", "choice", "rt_ms", "fixated", "fixation_ms"]
    made = pd.DataFrame(rows, columns=names)
    return made.assign(deadline_ms=deadline_ms) if np.isfinite(deadline_ms) else made
