"""How the attentional model is fitted."""

from collections.abc import Callable
from typing import Any

import numpy as np

from nengo_gaze.models.addm.parameters import ATTENTIONAL
from nengo_gaze.models.choice_plan import ChoicePlan
from nengo_gaze.models.fit_plan import Range
from nengo_gaze.process import Array


class AttentionalPlan(ChoicePlan):
    """Choices alone fix only the ratio of drift to noise, and the discount needs looks."""

    n_simulated = 8000

    def solver(self, params: Any) -> Callable[[Array, Any], Array] | None:
        from nengo_gaze.models.addm.solver import solve  # Numba is slow to import

        return solve if params.variant == ATTENTIONAL else None

    def ranges(self) -> dict[str, Range]:
        ranges, noise, recorded = {}, self.model.params.noise, self.model.recorded
        if "rt_ms" in self.outputs:
            times = self.outputs["rt_ms"].dropna()
            noise = float(np.clip(0.8 / np.sqrt(max(times.median(), 1)), 0.003, 0.25))
            ranges["noise"] = Range(noise, noise / 3, noise * 3)
            if not (recorded and recorded.transitions):
                fastest = max(times.quantile(0.1) / 1000, 0.01)
                ranges["transition_time"] = Range(fastest / 3, 0, min(fastest, 60))
        if self.has_dwells or "last_fixation" in self.outputs:
            ranges["unfixated_discount"] = Range(0.5, 0, 1)
        # With no discount, the log odds are twice the drift over the noise's variance.
        drift = self.choice_slope() * noise**2 / 1.5
        return {"drift_gain": Range(drift, drift / 6, drift * 6)} | ranges
