"""How the colliculus is fitted, under any task."""

import functools
from typing import Any, ClassVar

import numpy as np
import pandas as pd

from nengo_gaze.models.colliculus.columns import place_columns
from nengo_gaze.models.parts.fit_plan import Curve, FitPlan, Range, Tally, classes, combined
from nengo_gaze.process import Array
from nengo_gaze.tasks.stimuli import AWAY, HOLD, IGNORE, LOOK, ROLES

_MOST_CONDITIONS, _MOST_POINTS, _LABEL_LENGTH = 12, 8, 5
_AZIMUTH, _ELEVATION = place_columns("saccade")

_BOUNDS = {
    "ramp_rate": (5, 80),
    "ramp_spread": (0.08, 0.65),
    "caution": (0.1, 0.9),
    "hold_time": (0.01, 0.12),
    "away_time": (0.005, 0.08),
    "fixation_drive": (2, 12),
    "expectation_gain": (0, 0.6),
    "saccade_gain": (0.7, 1.2),
}


class ColliculusPlan(FitPlan):
    """Whether a saccade came, to which stimulus, when, and how far it went."""

    needs = ("rt_ms",)
    n_simulated, most_spiking, n_training = 1000, 2000, 40_000
    remedies: ClassVar = {
        "as told": ("away_time", "caution"),
        "with a saccade": ("hold_time", "caution"),
        "reaction time": ("ramp_spread", "caution", "fixation_drive"),
    }

    def ranges(self) -> dict[str, Range]:
        """Each mechanism's parameter moves only if the task calls on that mechanism."""
        timeline, task = self.model.timeline(self.rows), self.model.user_task
        events, has_landings = timeline.events, _AZIMUTH in self.outputs
        ends = np.where(timeline.with_role(HOLD), events.off, np.nan)[:, 0]
        has_gaps = pd.Series(ends).nunique() > 1
        has_stops = (timeline.with_role(HOLD) & (events.on >= 0)).any()
        is_free = {
            "ramp_rate": True,
            "ramp_spread": True,
            "caution": has_gaps or has_stops,
            "hold_time": has_stops,
            "away_time": timeline.with_role(AWAY).any() and timeline.with_role(LOOK).any(),
            "fixation_drive": has_gaps,
            "expectation_gain": task and np.ptp(task.expected(self.rows), axis=0)[:, 2].any(),
            "saccade_gain": has_landings,
        }
        return {name: each for name, each in self.optional_ranges().items() if is_free[name]}

    def optional_ranges(self) -> dict[str, Range]:
        return {n: Range(getattr(self.model.params, n), *ends) for n, ends in _BOUNDS.items()}

    def shortened(self, rows: pd.DataFrame) -> tuple[pd.DataFrame, dict[str, Any]]:
        return rows, {"await_rest": False}

    def tallies(self, rows: pd.DataFrame, outputs: pd.DataFrame) -> list[Tally]:
        times, condition = self._times(rows, outputs), self._condition(rows)
        if _AZIMUTH not in outputs:
            return [Tally(condition, 0 * times, times)]
        aim, gain = self._aims(rows, outputs)
        # People's landings scatter more than the model's, so only their median is matched.
        usual = np.nanmedian(self._aims(self.rows, self.outputs)[1])
        is_long = Tally(0 * (gain + times), gain > usual)
        return [Tally(condition, aim + 0 * times, times), is_long]

    def curves(self, rows: pd.DataFrame, outputs: pd.DataFrame) -> dict[str, Curve]:
        times, label, x = self._times(rows, outputs), *self._axis(rows)
        curves = {
            "Median reaction time (ms)": Curve(label, x, times, "median"),
            "Mean reaction time (ms)": Curve(label, x, times),
        }
        if self.outputs["rt_ms"].isna().any():
            curves["Share with a saccade"] = Curve(label, x, 1.0 * ~np.isnan(times))
        if _AZIMUTH in outputs:
            timeline, (aim, _) = self.model.timeline(rows), self._aims(rows, outputs)
            asked = np.hstack([timeline.with_role(LOOK), timeline.with_role(AWAY)])
            is_right = asked[np.arange(len(rows)), np.nan_to_num(aim).astype(int)]
            curves["Share that went as told"] = Curve(label, x, is_right + 0 * aim)
        return curves

    def _times(self, rows: pd.DataFrame, outputs: pd.DataFrame) -> Array:
        """The model makes no saccade after a trial's end, so people's count as none."""
        times = outputs["rt_ms"].to_numpy(float)
        return np.where(times > 1000 * self.model.time_limits(rows), np.nan, times)

    def _aims(self, rows: pd.DataFrame, outputs: pd.DataFrame) -> tuple[Array, Array]:
        """The stimulus nearest to each landing, and the gain. Mirror images follow the stimuli."""
        timeline = self.model.timeline(rows)
        places = timeline.events.azimuth + 1j * timeline.events.elevation
        can_draw = timeline.with_role(LOOK, IGNORE, AWAY) & (places != 0)
        places = np.hstack([places, -places])
        can_draw = np.hstack([can_draw, can_draw & timeline.with_role(AWAY)])
        up = outputs[_ELEVATION].fillna(0) if _ELEVATION in outputs else 0
        landings = (outputs[_AZIMUTH] + 1j * up).to_numpy()
        if _ELEVATION not in outputs:
            places = places.real + 0j
        aim = np.where(can_draw, np.abs(places - landings[:, None]), np.inf).argmin(axis=1)
        place = places[np.arange(len(rows)), aim]
        gain = (landings / np.where(place == 0, np.nan, place)).real
        return np.where(np.isnan(landings), np.nan, aim), gain

    def _features(self, rows: pd.DataFrame) -> pd.DataFrame:
        """What the circuit can tell apart. It treats all directions alike, so none is here."""
        timeline, task = self.model.timeline(rows), self.model.user_task
        events, found = timeline.events, {}
        places = events.azimuth + 1j * events.elevation
        goal = places[np.arange(len(rows)), timeline.with_role(LOOK, AWAY).argmax(axis=1)]
        for index, name in enumerate(timeline.names):
            own = {
                "start (ms)": 1000 * events.on[:, index],
                "end (ms)": 1000 * events.off[:, index],
                "role": events.role[:, index],
                "distance from the target (deg)": np.abs(places[:, index] - goal),
                "similarity": events.similarity[:, index],
                "intensity": events.intensity[:, index],
                "eccentricity (deg)": np.abs(places[:, index]),
            }
            for words, values in own.items():
                is_known = timeline.shown[:, index] & (np.abs(values) < 1e8)
                found[f"{name}: {words}"] = np.where(is_known, values.round(1), np.nan)
        for index, each in enumerate(task.expectations if task else ()):
            found[f"{each.name}: probability"] = task.expected(rows)[:, index, 2]
        return pd.DataFrame(found)

    @functools.cached_property
    def _varying(self) -> pd.DataFrame:
        """The fitted trials' features, less those that another one already gives."""
        features, kept = self._features(self.rows), list[str]()
        counts = features.nunique(dropna=False).sort_values(ascending=False, kind="stable")
        for name in map(str, counts.index[counts > 1]):
            if all(len(features[[name, k]].drop_duplicates()) > counts[k] for k in kept):
                kept.append(name)
        return features[kept]

    def _condition(self, rows: pd.DataFrame) -> pd.Series:
        features, known = self._features(rows), self._varying
        most = max(int(_MOST_CONDITIONS ** (1 / max(known.shape[1], 1))), 2)
        parts = [np.nan_to_num(classes(features[n], known[n], most), nan=np.inf) for n in known]
        return combined(np.zeros(len(rows)), *parts)

    def _axis(self, rows: pd.DataFrame) -> tuple[str, Array]:
        """The feature with the most values. Trials that lack it are a point of their own."""
        for name, known in self._varying.items():
            x = classes(self._features(rows)[name], known, _MOST_POINTS)
            words = np.array([f"{each:.2g}" if abs(each) < 10 else f"{each:.0f}" for each in x])
            if str(name).endswith(": role"):
                return str(name), np.array([*ROLES, "none"])[np.nan_to_num(x, nan=-1).astype(int)]
            # Names are sorted as text, which equal lengths put in the numbers' order.
            words = np.char.rjust(np.where(np.isnan(x), "none", words), _LABEL_LENGTH)
            return str(name), words if known.hasnans else x
        return "Trials", np.full(len(rows), "all")
