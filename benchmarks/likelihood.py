"""Times the exact likelihood of `addm` beside PyDDM's, on the same trials, and compares them."""

import time

import numpy as np
import pandas as pd
import pyddm
import walkers

from nengo_gaze.models import find_model
from nengo_gaze.models.addm.likelihood import OVERSHOOT, LookLikelihood

PAPER = {"drift_gain": 0.0002, "unfixated_discount": 0.3, "noise": 0.02}
GRIDS = [(0.01, 0.01), (0.005, 0.005), (0.005, 0.001), (0.001, 0.001)]
"""PyDDM's steps in evidence and in seconds. The second is its default."""


def made_up(count: int, seed: int = 0) -> pd.DataFrame:
    """A table of fixations."""
    values = np.random.default_rng(seed).integers(0, 11, (count, 2))
    return walkers.fixations(pd.DataFrame(values, columns=["left_value", "right_value"]), seed)


def ours(fixations: pd.DataFrame, draws: int = 1) -> tuple[np.ndarray, float]:
    """Each trial's density, and the seconds that one takes."""
    table, model = find_model("addm")().read(fixations, {})
    choices = pd.DataFrame({"choice": table.kept["observed_choice"] == "right"}, dtype=float)
    likelihood = LookLikelihood(table.rows, choices, model.observed_looks, 25, lapse=0)
    values = {name: np.full(draws, PAPER.get(name, 0)) for name in likelihood.parameters}
    likelihood.log_densities(values)
    started = time.perf_counter()
    logs = likelihood.log_densities(values)
    return np.exp(logs[0]), (time.perf_counter() - started) / logs.size


def theirs(looks: pd.DataFrame, dx: float, dt: float) -> float:
    """One trial's density, by PyDDM."""
    left, right = looks.iloc[0][["left_value", "right_value"]]
    gain, discount = 1000 * PAPER["drift_gain"], PAPER["unfixated_discount"]
    by_side = {"left": left - discount * right, "right": discount * left - right}
    barrier = 1 + OVERSHOOT * PAPER["noise"]
    drifts = gain * looks["fixated"].map(by_side).to_numpy() / barrier
    ends = looks["fixation_ms"].cumsum().to_numpy() / 1000
    model = pyddm.gddm(
        drift=lambda t: drifts[np.searchsorted(ends[:-1], t)],
        noise=np.sqrt(1000) * PAPER["noise"] / barrier,
        mixture_coef=0,
        dx=dx,
        dt=dt,
        T_dur=round(dt * np.ceil(ends[-1] / dt + 1), 6),
        choice_names=("left", "right"),
    )
    return np.interp(ends[-1], model.t_domain(), model.solve().pdf(looks["choice"].iloc[0]))


def main() -> None:
    """Print the time for one trial, and how far PyDDM's densities are from ours."""
    fixations = made_up(50)
    densities, seconds = ours(fixations, draws=2000)
    print(f"nengo_gaze: {1e6 * seconds:.2f} us")
    for dx, dt in GRIDS:
        started = time.perf_counter()
        found = np.array([theirs(looks, dx, dt) for _, looks in fixations.groupby("trial")])
        taken, gaps = (time.perf_counter() - started) / len(found), np.abs(found / densities - 1)
        print(
            f"PyDDM, dx {dx} and dt {dt}: {1000 * taken:.1f} ms, {taken / seconds:,.0f} times as "
            f"long; off by {np.median(gaps):.2%} in the median, and {gaps.max():.1%} at most"
        )


if __name__ == "__main__":
    main()
