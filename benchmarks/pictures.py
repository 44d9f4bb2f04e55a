"""Sets the colliculus's scan paths on OSIE's test pictures beside people's, and runs predictions.

The data are those of Xu, Jiang, Wang, Kankanhalli and Zhao (2014). The limits and null models
were committed before any prediction was run.
"""

import argparse
import itertools
import warnings
from pathlib import Path

import numpy as np
import pandas as pd

import nengo_gaze
from nengo_gaze.pictures import priority_map
from nengo_gaze.pictures.scores import cells_of

SIZE_PX = np.array([512, 384])
PX_PER_DEG, RETURN_DEG = SIZE_PX[0] / 33.3, 2

NULLS = {"no memory": {"params": {"ior_gain": 0}}, "no fixation cells": {"lesion": {"FIXATION": 1}}}

PREDICTIONS = {
    "Fixation before turning back, less that before going on (ms)": "no memory",
    "RMS error of the shares of turns (points)": "no memory",
    "Fixation at the top quartile of priority, less the lowest (ms)": "no fixation cells",
    "Median of fixations 3 to 5, less that of the first (ms)": "no memory",
    "Returns to two fixations back (%)": "no memory",
    "Returns to any earlier fixation (%)": "no memory",
}
"""Each with its null model. It holds within half of people's value, or the error within 3."""

MOST_OFF, MOST_RMS = 0.5, 3


def described(paths: pd.DataFrame, folder: Path) -> pd.DataFrame:
    """Each fixation with the turn after it, its priority, and whether it is a return."""
    rows = []
    for (picture, _), path in paths.groupby(["picture", "subject"]):
        pixels, values = (
            path[["x_px", "y_px"]].to_numpy(),
            priority_map(folder / picture, "learned"),
        )
        places = pixels @ [1, 1j] / PX_PER_DEG
        steps, turns = np.diff(places), np.full(len(path), np.nan)
        turns[1:-1] = np.abs(np.angle(steps[1:] * steps[:-1].conj(), deg=True))
        is_near = np.abs(places[:, None] - places) < RETURN_DEG
        # A return has been away: the look before it was not near.
        is_back = np.tril(is_near, -2) & np.append(False, np.abs(steps) >= RETURN_DEG)[:, None]
        could = np.where(np.arange(len(path)) < 2, np.nan, 100)
        two_back = np.append([False] * 2, is_back.diagonal(-2))[: len(path)]
        rows.append(
            path.assign(
                turn=np.minimum(turns // 30, 5),
                priority=(values / values.mean())[cells_of(pixels, SIZE_PX, values.shape)],
                two_back=could * two_back,
                any_back=could * is_back.any(axis=1),
            )
        )
    return pd.concat(rows)


def curves(looks: pd.DataFrame) -> dict[str, np.ndarray]:
    """What each prediction is drawn from."""
    lengths, quartiles = looks["duration_ms"], pd.qcut(looks["priority"].rank(), 4, labels=False)
    found = {
        "fixation by turn": lengths.groupby(looks["turn"].to_numpy()).mean(),
        "share of turns": 100 * looks["turn"].value_counts(normalize=True).sort_index(),
        "fixation by priority": lengths.groupby(quartiles.to_numpy()).mean(),
        "fixation by order": lengths.groupby(looks["fixation"].to_numpy()).median().iloc[:5],
        "returns": looks[["two_back", "any_back"]].mean(),
    }
    return {name: each.to_numpy(float) for name, each in found.items()}


def measures(own: dict[str, np.ndarray], people: dict[str, np.ndarray]) -> pd.Series:
    """Those of `PREDICTIONS`."""
    by_turn, shares, by_priority, by_order, returns = own.values()
    values = (
        by_turn[-1] - by_turn[0],
        np.sqrt(np.mean((shares - people["share of turns"]) ** 2)),
        by_priority[-1] - by_priority[0],
        by_order[2:].mean() - by_order[0],
        *returns,
    )
    return pd.Series(values, list(PREDICTIONS))


def paths_of(result: nengo_gaze.Result, people: pd.DataFrame) -> pd.DataFrame:
    """As people's are: with no starting look, and each as long as one person's on that picture."""
    counts = people.groupby(["picture", "subject"]).size()
    lengths = {name: itertools.cycle(own) for name, own in counts.groupby("picture")}
    rows = []
    for trial, own in result.fixations.groupby("trial"):
        name = Path(own["picture"].iloc[0]).name
        path = own[["x_px", "y_px", "fixation_ms"]][1:-1][: next(lengths[name])].astype(float)
        rows.append(path.assign(picture=name, subject=trial, fixation=1 + np.arange(len(path))))
    return pd.concat(rows).rename(columns={"fixation_ms": "duration_ms"})


def main() -> None:
    """Print the scores, the predictions, and the effect of silencing one side."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("osie", type=Path, help="the folder with fixations.csv and pictures/")
    parser.add_argument("--repeats", type=int, default=5, help="paths on each picture")
    parser.add_argument("--seeds", type=int, nargs="+", default=[301], help="of the network")
    arguments = parser.parse_args()
    warnings.simplefilter("ignore")
    folder = arguments.osie / "pictures"
    people = pd.read_csv(arguments.osie / "fixations.csv").query("part == 'test'")
    files = [folder / name for name in people["picture"].unique()]
    known = curves(described(people, folder))

    def look(seed: int, repeats: int = 1, **options: object) -> nengo_gaze.Result:
        seeds = {"seed": seed, "network_seed": seed}
        return nengo_gaze.look(files, **{"front_end": "learned"} | seeds | options, repeats=repeats)

    def measured(name: str, result: nengo_gaze.Result) -> pd.Series:
        own = curves(described(paths_of(result, people), folder))
        print(name, *(f"  {key}: {value.round(1)}" for key, value in own.items()), sep="\n")
        return measures(own, known)

    print("people", *(f"  {key}: {value.round(1)}" for key, value in known.items()), sep="\n")
    first, table = arguments.seeds[0], pd.DataFrame({"people": measures(known, known)})
    for seed in arguments.seeds:
        result = look(seed, arguments.repeats if seed == first else 1)
        print(result.score(people).round(3).to_string(index=False), flush=True)
        table[seed] = measured(f"seed {seed}", result)
    nulls = {name: measured(name, look(first, **options)) for name, options in NULLS.items()}
    table["null"] = [nulls[null][name] for name, null in PREDICTIONS.items()]
    limits = (MOST_OFF * table["people"].abs()).replace(0, MOST_RMS)
    passes = table.sub(table["people"], axis=0).abs().le(limits, axis=0)
    verdicts = {"seeds passed": passes[arguments.seeds].sum(axis=1), "null passes": passes["null"]}
    print(table.round(1).assign(limit=limits.round(1), **verdicts).to_string())

    classical = look(first, front_end="classical").score(people)
    print("With the classical front end:", classical.round(3).to_string(index=False), sep="\n")
    files = files[:50]
    for site in ("", "BUILDUP:left", "BUILDUP:right"):
        looks = look(first, lesion={site: 1} if site else {}).fixations.query("fix_num > 1")
        left = (looks["azimuth_deg"] < 0).mean()
        print(f"Silenced: {site or 'nothing'}. {left:.0%} of {len(looks)} looks are on the left.")


if __name__ == "__main__":
    main()
