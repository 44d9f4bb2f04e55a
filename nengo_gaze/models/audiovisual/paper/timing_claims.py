"""Chapter 3's figures: how confidence sets the reaction time."""

from dataclasses import dataclass
from typing import Literal

from nengo_gaze import style
from nengo_gaze.models.audiovisual.channels import PLANS
from nengo_gaze.models.audiovisual.paper import designs
from nengo_gaze.models.audiovisual.paper.traces import RECORDED, mark_threshold, plot_traces
from nengo_gaze.models.claims import Claim, Finding, Lab

_REPEATS, _QUICK_REPEATS = 8, 2


@dataclass(frozen=True)
class _Trend:
    """One of Figs 3.2 to 3.5, with the panel of Fig 3.6 that sums it up."""

    figure: str
    panel: str
    caption: str
    column: str
    xlabel: str
    direction: Literal["rises", "falls"]
    winner: str = "audiovisual"

    def __call__(self, lab: Lab) -> Finding:
        table, plan = designs.FIGURES[self.figure], PLANS.index(self.winner)
        run = lab.run(table, record=RECORDED)
        trials = lab.run(table, repeats=_QUICK_REPEATS if lab.quick else _REPEATS).trials

        figure, axes = style.panels(2, 3, size=(4.0, 2.7))
        labels = [f"{value:g}" for value in table[self.column]]
        plot_traces(axes[0], run, "DV", plan, f"DV, {self.winner}")
        plot_traces(axes[1], run, "CI", plan, "Confidence (CI)")
        plot_traces(axes[2], run, "CA", plan, "Accumulated, CA (s)")
        mark_threshold(axes[2], lab.parameters.go_threshold)
        plot_traces(axes[3], run, "GO", 0, "GO", labels)
        style.plot_means(axes[4], trials[self.column], trials["rt_ms"])
        axes[4].set(xlabel=self.xlabel, ylabel="Reaction time (ms)")
        handles, _ = axes[3].get_legend_handles_labels()
        axes[3].get_legend().remove()
        axes[5].legend(handles, labels, title=self.xlabel, frameon=False, loc="center")
        axes[5].set_axis_off()

        times = trials.groupby(self.column)["rt_ms"].mean().to_numpy()
        share = float((trials["winner"] == self.winner).mean())
        claims = [
            Claim.trend(
                f"Reaction time (ms), by {self.xlabel[0].lower()}{self.xlabel[1:]}",
                self.direction,
                times[::2] if lab.quick else times,
            ),
            Claim.near(f"Share of trials won by the {self.winner} plan", 1, 0, share),
        ]
        return Finding(f"Figs {self.figure} and 3.6{self.panel}", self.caption, figure, claims)


EXPERIMENTS = (
    _Trend(
        "3.2", "C", "A light alone.", "visual_reliability", "Light's reliability", "falls", "visual"
    ),
    _Trend("3.3", "A", "A pair at several distances.", "disparity_deg", "Disparity (deg)", "rises"),
    _Trend("3.4", "B", "A pair at one place, the sound later.", "delay_ms", "Delay (ms)", "rises"),
    _Trend(
        "3.5", "D", "Inverse effectiveness.", "visual_reliability", "Reliability of both", "rises"
    ),
)
