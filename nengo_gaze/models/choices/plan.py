"""What the fits of choices between a left and a right value have in common."""

import numpy as np
import pandas as pd

from nengo_gaze.models.parts.fit_plan import Curve, FitPlan, Range, Tally, classes, combined
from nengo_gaze.process import Array
from nengo_gaze.tables.outliers import is_usual

DWELLS = {"left_dwell_ms", "right_dwell_ms"}


def _lead(rows: pd.DataFrame) -> pd.Series:
    return rows["left_value"] - rows["right_value"]


def _worth(rows: pd.DataFrame) -> pd.Series:
    return rows["left_value"] + rows["right_value"]


class ChoicePlan(FitPlan):
    """Counts choices by difference in value, with their times and looks where recorded."""

    needs = ("choice",)

    @property
    def has_dwells(self) -> bool:
        """Whether the time on each item was recorded."""
        return set(self.outputs) >= DWELLS

    @property
    def usual_gap(self) -> float:
        """The root mean square difference in value, which is the table's scale."""
        return float(np.sqrt(np.nanmean(self._usual_leads() ** 2))) or 1.0

    def _usual_leads(self) -> Array:
        """Left minus right value, and NaN for an outlier. Ties have no say in what is usual."""
        leads = _lead(self.rows).to_numpy(copy=True)
        differ = np.flatnonzero(leads)
        both_ways = np.append(leads[differ], -leads[differ])
        leads[differ[~is_usual(both_ways)[: len(differ)]]] = np.nan
        return leads

    def choice_slope(self) -> float:
        """Roughly the log odds of choosing left, for each unit of difference in value."""
        left = 0.5 - self.outputs["choice"]
        agreement = np.nanmean(left * self._usual_leads()) / self.usual_gap
        return float(
            np.clip(4 * agreement / (1 - min(6 * agreement**2, 0.85)), 0.2, 8) / self.usual_gap
        )

    def diffusion_ranges(self, noise: float) -> dict[str, Range]:
        """Those of an attentional diffusion. Its ``noise`` stays unless the table has times."""
        ranges = {}
        if "rt_ms" in self.outputs:
            noise = float(
                np.clip(0.8 / np.sqrt(max(self.outputs["rt_ms"].median(), 1)), 0.003, 0.25)
            )
            ranges["noise"] = Range(noise, noise / 3, noise * 3)
        if self.has_dwells or "last_fixation" in self.outputs:
            ranges["unfixated_discount"] = Range(0.5, 0, 1)
        # With no discount, the log odds are twice the drift over the noise's variance.
        drift = self.choice_slope() * noise**2 / 1.5
        return {"drift_gain": Range(drift, drift / 6, drift * 6)} | ranges

    def _gaps(self, rows: pd.DataFrame, most: int) -> Array:
        return classes(_lead(rows).abs(), _lead(self.rows).abs(), most)

    def tallies(self, rows: pd.DataFrame, outputs: pd.DataFrame) -> list[Tally]:
        choice, worth = outputs["choice"], classes(_worth(rows), _worth(self.rows), 2)
        better = (choice - (_lead(rows) < 0)).abs()
        tallies = [Tally(self._gaps(rows, 6), better)]
        condition = combined(self._gaps(rows, 3), worth)
        if "rt_ms" in outputs:
            tallies.append(Tally(condition, better, outputs["rt_ms"]))
        if "last_fixation" in outputs:
            at_choice = (choice - outputs["last_fixation"]).abs()
            tallies.append(Tally(condition, combined(better, at_choice)))
        if set(outputs) >= DWELLS:
            advantage = (1 - 2 * choice) * (outputs["left_dwell_ms"] - outputs["right_dwell_ms"])
            looking = outputs["left_dwell_ms"] + outputs["right_dwell_ms"]
            tallies.append(Tally(condition, better, advantage / looking))
            tallies.append(Tally(self._gaps(rows, 2), 0 * choice, looking))
        if "n_shifts" in outputs:
            tallies.append(Tally(self._gaps(rows, 3), outputs["n_shifts"].clip(upper=3)))
        return tallies

    def factors(self, rows: pd.DataFrame, outputs: pd.DataFrame) -> list[Tally]:
        choice, worth = outputs["choice"], classes(_worth(rows), _worth(self.rows), 2)
        better, answered = (choice - (_lead(rows) < 0)).abs(), 0 * choice
        factors = [Tally(combined(self._gaps(rows, 6), worth), better)]
        given = [self._gaps(rows, 3), worth, better]
        dwells = [outputs[name] for name in sorted(DWELLS) if set(outputs) >= DWELLS]
        if "rt_ms" in outputs:
            factors.append(Tally(combined(*given), answered, outputs["rt_ms"]))
        if "last_fixation" in outputs:
            at_choice = (choice - outputs["last_fixation"]).abs()
            factors.append(Tally(combined(*given), at_choice))
            given = [self._gaps(rows, 2), worth, better, at_choice]
        if dwells:
            advantage = (1 - 2 * choice) * (dwells[0] - dwells[1]) / sum(dwells)
            factors.append(Tally(combined(*given), answered, advantage))
        return factors + self._factors_of_pace(rows, outputs)

    def _factors_of_pace(self, rows: pd.DataFrame, outputs: pd.DataFrame) -> list[Tally]:
        """What the looks say beyond the reaction time."""
        factors, answered = [], 0 * outputs["choice"]
        if set(outputs) >= DWELLS:
            looking = outputs["left_dwell_ms"] + outputs["right_dwell_ms"]
            amount = outputs["rt_ms"] - looking if "rt_ms" in outputs else looking
            factors.append(Tally(combined(self._gaps(rows, 2), answered), answered, amount))
        if "n_shifts" in outputs:
            factors.append(Tally(self._gaps(rows, 3), outputs["n_shifts"].clip(upper=3)))
        return factors

    def curves(self, rows: pd.DataFrame, outputs: pd.DataFrame) -> dict[str, Curve]:
        gaps, choice = self._gaps(rows, 8), outputs["choice"]
        leads = np.sign(_lead(rows)) * gaps
        curves = {"Share choosing left": Curve("Left minus right value", leads, 1 - choice)}
        for name, label in [
            ("rt_ms", "Reaction time (ms)"),
            ("n_fixations", "Fixations"),
            ("n_shifts", "Gaze shifts"),
        ]:
            if name in outputs:
                curves[label] = Curve("Difference in value", gaps, outputs[name])
        if "last_fixation" in outputs:
            at_choice = 1 - (choice - outputs["last_fixation"]).abs()
            curves["Share choosing the last look"] = Curve("Difference in value", gaps, at_choice)
        return curves
