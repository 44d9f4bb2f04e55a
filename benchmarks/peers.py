"""Scores two standard models on what the colliculus is scored on, and prints the three together.

    python benchmarks/peers.py

DINASAUR (Bompas and Sumner, 2011) has its published constants. The independent race (Logan and
Cowan, 1984) is fitted to the same monkeys as the circuit. The circuit's figures are read from the
stored score.
"""

from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import optimize, stats

from nengo_gaze.behaviour.paradigms.base import EXPRESS_MS
from nengo_gaze.behaviour.paradigms.stopping import ssrt
from nengo_gaze.models.colliculus.paper.monkeys import END_MS, EU, QUANTILES, Monkey, X

SCORE = Path(__file__).parents[1] / "docs" / "claims.csv"

N_TRIALS, START_MS = 400, -500
NODES_MM, TARGET_MM = np.linspace(-5, 5, 200, endpoint=False), 1.82
SENSED_MS, WILLED_MS, MOVED_MS = 50, 75, 20


def bell(centre_mm: float) -> np.ndarray:
    """On the ring."""
    apart = (NODES_MM - centre_mm + 5) % 10 - 5
    return np.exp(-0.5 * (apart / 0.7) ** 2)


WEIGHTS = (95 * np.array([bell(each) for each in NODES_MM]) - 55) * 2 * np.pi / len(NODES_MM)


class Saccades(NamedTuple):
    """Each trial's time, or NaN, and the side that it went to."""

    rt_ms: pd.Series
    side: np.ndarray


def dinasaur(
    release_ms: float = 0, goal: int = 1, distractor: bool = False, ssd_ms: float = np.inf
) -> Saccades:
    """A light comes on the right at time zero. ``goal`` is the side to look to."""
    rng, weights = np.random.default_rng(0), WEIGHTS.astype(np.float32)
    onsets = [(0, TARGET_MM), (ssd_ms, 0), *[(0, -TARGET_MM)] * distractor]
    ends = np.abs(NODES_MM[:, None] - [TARGET_MM, -TARGET_MM]).argmin(axis=0)
    u = np.zeros((N_TRIALS, len(NODES_MM)), np.float32)
    times, sides = np.full(N_TRIALS, np.nan), np.zeros(N_TRIALS)
    for now in range(START_MS, END_MS - MOVED_MS):
        willed, sensed = now - WILLED_MS, now - SENSED_MS
        drive = 10 * bell(0) * (not release_ms <= willed < ssd_ms)
        drive += 14 * bell(goal * TARGET_MM) * (0 <= willed < ssd_ms)
        for on_ms, place in onsets:
            if sensed >= on_ms:
                drive += 80 * np.exp((on_ms - sensed) / 10) * bell(place)
        rates = 1 / (1 + np.exp(-0.07 * u))
        noise = 50 * rng.standard_normal(u.shape, np.float32)
        u += (rates @ weights - u + drive.astype(np.float32) + noise) / 10
        starts = np.isnan(times) & (rates[:, ends].max(axis=1) > 0.85) & (now > 0)
        times[starts], sides[starts] = now + MOVED_MS, 1 - 2 * rates[starts][:, ends].argmax(axis=1)
        if not np.isnan(times).any():
            break
    return Saccades(pd.Series(times), sides)


def rms(found: object, known: object) -> float:
    """Between two curves."""
    return float(np.sqrt(np.mean((np.array(found) - np.array(known)) ** 2)))


def dinasaur_scores() -> dict[str, float]:
    """By the claims' own names."""
    overlap, step, gap = (dinasaur(each).rt_ms for each in (np.inf, 0, -200))
    anti, remote = dinasaur(goal=-1), dinasaur(distractor=True)
    errors = anti.rt_ms[anti.side > 0]
    stops = {ssd: dinasaur(ssd_ms=ssd).rt_ms for ssd in sorted({50, 85, *EU.failed, *X.failed})}
    delays = pd.Series(np.repeat([np.nan, 50, 85], N_TRIALS))

    def failed(monkey: Monkey) -> float:
        return rms([stops[ssd].notna().mean() for ssd in monkey.failed], [*monkey.failed.values()])

    return {
        "Median latency, overlap (ms)": overlap.median(),
        "Median latency, step (ms)": step.median(),
        "Median latency, gap (ms)": gap.median(),
        "Share of express saccades, overlap": (overlap < EXPRESS_MS).mean(),
        "Share of errors": len(errors) / anti.rt_ms.count(),
        "Their time, less prosaccades' (ms)": anti.rt_ms[anti.side < 0].median() - step.median(),
        "Share of errors that are express": (errors < EXPRESS_MS).mean(),
        "Delay by one opposite (ms)": remote.rt_ms[remote.side > 0].median() - step.median(),
        "People's SSRT (ms)": ssrt(
            pd.concat([step, stops[50], stops[85]], ignore_index=True), delays
        ),
        "Eu's failed stops, RMS error": failed(EU),
        "Eu's quantiles of time, RMS error (ms)": rms(step.quantile(list(QUANTILES)), EU.times_ms),
        "RMS error of X's failed stops": failed(X),
    }


def race_scores() -> dict[str, float]:
    """Going takes a shifted lognormal time. Stopping takes a fixed one, which is Eu's for both."""

    def going(monkey: Monkey) -> object:
        def gaps(point: np.ndarray) -> np.ndarray:
            return stats.lognorm(*point).ppf(QUANTILES) - monkey.times_ms

        return stats.lognorm(*optimize.least_squares(gaps, [0.5, 100, 150]).x)

    def failed(monkey: Monkey, stop_ms: float) -> float:
        shares = going(monkey).cdf(np.array([*monkey.failed]) + stop_ms)
        return rms(shares, [*monkey.failed.values()])

    stop_ms = optimize.minimize_scalar(lambda ms: failed(EU, ms), bounds=(50, 200)).x
    return {
        "Eu's failed stops, RMS error": failed(EU, stop_ms),
        "Eu's quantiles of time, RMS error (ms)": rms(going(EU).ppf(QUANTILES), EU.times_ms),
        "RMS error of X's failed stops": failed(X, stop_ms),
    }


def main() -> None:
    """Print the table."""
    score = pd.read_csv(SCORE).query("model == 'colliculus'").drop_duplicates("claim")
    peers = pd.DataFrame({"DINASAUR": dinasaur_scores(), "race": race_scores()})
    ours = score.set_index("claim")[["paper", "tolerance", "measured"]]
    print(ours.join(peers, how="right").to_string(na_rep="", float_format="{:.3g}".format))


if __name__ == "__main__":
    main()
