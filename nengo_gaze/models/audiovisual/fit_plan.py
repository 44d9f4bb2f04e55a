"""How the audiovisual model is fitted."""

from typing import Any, ClassVar

import numpy as np
import pandas as pd

from nengo_gaze.models.audiovisual.columns import STIMULI
from nengo_gaze.models.audiovisual.equations import separation
from nengo_gaze.models.parts.fit_plan import Curve, FitPlan, Range, Tally, classes
from nengo_gaze.process import Array

_SHOWN = np.array(["light", "sound", "both"])
_LEAST_SINGLE = 20


def _disparity(rows: pd.DataFrame) -> Array:
    """NaN with one stimulus."""
    places = [
        rows[[f"{sense}_azimuth_deg", f"{sense}_elevation_deg"]].to_numpy()
        for sense in ("visual", "auditory")
    ]
    lasting = (rows[["visual_duration_ms", "auditory_duration_ms"]] > 0).all(axis=1)
    return np.where(lasting, separation(*places), np.nan)


def _stimuli(rows: pd.DataFrame) -> Array:
    light = rows["visual_azimuth_deg"].notna() & (rows["visual_duration_ms"] > 0)
    return np.where(np.isnan(_disparity(rows)), ~light, 2)


class AudioVisualPlan(FitPlan):
    """Judgements fix the flip, its blur and lapses. Times fix the threshold and the spread.

    The non-decision time stays, because it trades off with the threshold.
    """

    needs = ("common_cause", "rt_ms")
    n_simulated = 1500
    remedies: ClassVar = {
        "one source": ("disparity_gain", "auditory_noise", "lapse_rate"),
        "reaction time": ("non_decision_time", "non_decision_spread"),
    }

    def ranges(self) -> dict[str, Range]:
        ranges = {}
        if "common_cause" in self.outputs:
            ranges["disparity_gain"] = Range(0.4, 0.08, 2)
            ranges["auditory_noise"] = Range(4, 0.5, 30)
            ranges["lapse_rate"] = Range(0.1, 0, 0.8)
        if "rt_ms" in self.outputs:
            times = self.outputs["rt_ms"].clip(60, 4000) / 1000
            early, middle = times.quantile([0.1, 0.5])
            # Decisions about pairs vary too, so single stimuli show the delay's spread best.
            single = times[_stimuli(self.rows) < 2].dropna()
            plain = single if len(single) >= _LEAST_SINGLE else times
            spread = max(np.ptp(plain.quantile([0.1, 0.9])), 0.01) / 2
            ranges["go_threshold"] = Range(np.clip(early / 2, 0.03, 1.5), 0.02, min(2 * middle, 2))
            ranges["non_decision_spread"] = Range(spread, spread / 10, spread * 3)
        return ranges

    def shortened(self, rows: pd.DataFrame) -> tuple[pd.DataFrame, dict[str, Any]]:
        """No wait for the stimuli, and a body that moves at once."""
        # A forced report must stay after time zero.
        first = rows[["visual_onset_ms", "auditory_onset_ms"]].min(axis=1)
        wait = np.fmin(first, rows["forced_report_ms"] - 1)
        times = rows[[*(f"{name}_onset_ms" for name in STIMULI), "forced_report_ms"]]
        instant = {f"{part}_base_duration": 0.001 for part in ("saccade", "head")}
        instant |= {f"{part}_duration_slope": 0 for part in ("saccade", "head")}
        return rows.assign(**times.sub(wait, axis=0)), instant

    def _disparities(self, rows: pd.DataFrame) -> Array:
        return classes(_disparity(rows), _disparity(self.rows), 8)

    def tallies(self, rows: pd.DataFrame, outputs: pd.DataFrame) -> list[Tally]:
        tallies = []
        if "common_cause" in outputs:
            tallies.append(Tally(self._disparities(rows), outputs["common_cause"]))
        if "rt_ms" in outputs:
            # A tally blurs its cells by its times' spread, and that of pairs is far the wider.
            stimuli, times = _stimuli(rows), outputs["rt_ms"]
            for chosen in (stimuli < 2, stimuli == 2):
                tallies.append(Tally(np.where(chosen, stimuli, np.nan), 0 * times, times))
        return tallies

    def curves(self, rows: pd.DataFrame, outputs: pd.DataFrame) -> dict[str, Curve]:
        curves = {}
        if "common_cause" in outputs:
            judged = Curve("Disparity (deg)", self._disparities(rows), outputs["common_cause"])
            curves["Share judged one source"] = judged
        if "rt_ms" in outputs:
            timed = Curve("Stimuli", _SHOWN[_stimuli(rows)], outputs["rt_ms"], "median")
            curves["Median reaction time (ms)"] = timed
        return curves
