"""Runs the search of Purcell and colleagues (2010) in spikes, and draws the manual's figure.

    python scripts/purcell_search.py purcell2010-spikes.csv search --figure docs/purcell.png

The task and the parameters are those of the colliculus's own claims about this monkey. The run
is stored with the columns of the monkey's trials, so that ``rates --beside`` can match them.
"""

import argparse
import shutil
import warnings
from pathlib import Path

import pandas as pd

import nengo_gaze
from nengo_gaze.cli import main
from nengo_gaze.models.colliculus.paper import designs, monkeys

FIELD = complex(10, 0)
"""The centre of the recorded cells' field, in degrees."""

OPTIONS = "--by search,in_field --where correct=true --start-ms -100 --end-ms 200 --bin 10"


def search(repeats: int, network_seed: int, firing: str) -> nengo_gaze.Result:
    """Easy and hard search, with the target in the field or opposite it."""
    rows = [
        designs.table(**designs.searching(target, similarity), search=name, in_field=shown)
        for name, (similarity, _) in monkeys.SEARCHES.items()
        for shown, target in {"target": FIELD, "distractor": -FIELD}.items()
    ]
    lights = [
        nengo_gaze.Light(
            name,
            "look" if name == "target" else "ignore",
            f"{name}_azimuth_deg",
            f"{name}_elevation_deg",
            similarity=0 if name == "target" else "similarity",
        )
        for name in ("target", "distractor", "third", "fourth")
    ]
    fixation = nengo_gaze.Light("fixation", "hold", on_ms=-500, off_ms=0)
    result = nengo_gaze.simulate(
        "colliculus",
        pd.concat(rows, ignore_index=True),
        task=nengo_gaze.Task(fixation, *lights, end_ms=500),
        params=monkeys.SEARCHER,
        repeats=repeats,
        network_seed=network_seed,
        firing=firing,
        record=["FRONTAL"],
        record_step=100,
    )
    # The monkey's file holds only its correct trials.
    goals = designs.place(result.trials, "target")
    result.trials["correct"] = designs.error(result.trials, goals) < 0.5
    return result


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("spikes", help="the table of spikes, with its table of trials beside it")
    parser.add_argument("out", type=Path, help="a new folder for the run")
    parser.add_argument("--figure", type=Path, help="copy the figure here")
    parser.add_argument("--repeats", type=int, default=100, help="trials in each condition")
    parser.add_argument("--network-seed", type=int, default=301)
    parser.add_argument("--firing", default="regular")
    given = parser.parse_args()
    warnings.filterwarnings("ignore", "Kept, but not read")  # the labels are for the comparison
    search(given.repeats, given.network_seed, given.firing).save(given.out)
    beside = ["--beside", str(given.out), "--unit", designs.site("FRONTAL", FIELD)]
    if status := main(["rates", given.spikes, *beside, *OPTIONS.split()]):
        raise SystemExit(status)
    if given.figure:
        shutil.copy(next((given.out / "rates").glob("*.png")), given.figure)
