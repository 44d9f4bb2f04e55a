"""Runs a model on the odd trials of a study of numbered items, and sets it beside the people."""

import argparse

import pandas as pd

import nengo_gaze
from nengo_gaze.models.choices.items import people as studies
from nengo_gaze.models.choices.items.plan import measures


def main() -> None:
    """Print each measure's means, and its curve's RMS gap, for each network seed."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("model", choices=["agent", "addm"])
    parser.add_argument("table")
    parser.add_argument("--fixations", help="a second file, if the table has none")
    parser.add_argument("--params", help="the params.json of a fit")
    parser.add_argument("--bins", type=int, nargs=2, default=(2, 7), help="of the best's lead")
    parser.add_argument("--seeds", type=int, nargs="+", default=(101, 102, 103))
    parser.add_argument("--backend", default="fast")
    arguments = parser.parse_args()
    options = {"columns": {"fixations": arguments.fixations} if arguments.fixations else {}}
    for seed in arguments.seeds:
        options |= {
            "params": arguments.params,
            "seed": seed,
            "network_seed": seed,
            "backend": arguments.backend,
        }
        numbers = pd.read_csv(arguments.table)["trial"].unique()
        odd = {"trial": numbers[numbers % 2 == 1].tolist()}
        result = nengo_gaze.simulate(arguments.model, arguments.table, where=odd, **options)
        trials = result.trials
        observed = trials.filter(regex="^observed_").rename(columns=lambda name: name[9:])
        bins = studies.bins(trials, *arguments.bins)
        people, model = (pd.DataFrame(measures(trials, each)) for each in (observed, trials))
        gaps = model.groupby(bins).mean() - people.groupby(bins).mean()
        table = {"people": people.mean(), "model": model.mean(), "RMS": (gaps**2).mean() ** 0.5}
        print(f"Seed {seed}: {result!r}, in {result.info['simulate_seconds']:.0f} s")
        print(pd.DataFrame(table).round(3), flush=True)


if __name__ == "__main__":
    main()
