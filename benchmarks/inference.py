"""Checks conditions, populations and comparisons on made-up people, and fits recorded ones."""

import argparse
import time

import numpy as np
import pandas as pd
import walkers

import nengo_gaze

DISCOUNT = "unfixated_discount"
EVERY_TRIAL = {"backend": "equations", "hold_out": False}


def person(count: int, seed: int, **params: float) -> pd.DataFrame:
    """Fixations, with the paper's parameters but for these."""
    values = np.random.default_rng(seed).integers(0, 11, (count, 2))
    table = pd.DataFrame(values, columns=["left_value", "right_value"])
    return walkers.fixations(table, seed, **params)


def vary(_: argparse.Namespace) -> None:
    """How often the interval of a difference leaves out 0, and how often it holds the truth."""
    for gap in (0.4, 0):
        found = []
        for seed in range(0, 40, 2):
            table = pd.concat(
                person(200, seed + block, unfixated_discount=0.3 + gap * block).assign(block=block)
                for block in (0, 1)
            )
            fitted = nengo_gaze.fit("addm", table, vary={DISCOUNT: "block"}, **EVERY_TRIAL)
            found += fitted.groups["all"]["differences"].values()
        middle, low, high = np.transpose(found)
        print(
            f"True gap {gap}: mean {middle.mean():.3f}; of {len(found)} intervals, "
            f"{np.sum(low * high > 0)} leave out 0 and {np.sum((low < gap) & (gap < high))} hold it"
        )


def pool(_: argparse.Namespace) -> None:
    """A population's mean and spread, beside those that its 30 people were drawn with."""
    rng = np.random.default_rng(0)
    true = {"drift_gain": (2e-4, 4e-5), DISCOUNT: (0.5, 0.18), "noise": (0.022, 0.003)}
    people = pd.DataFrame({name: rng.normal(*each, 30) for name, each in true.items()}).clip(0, 1)
    table = pd.concat(person(100, n, **own).assign(subject=n) for n, own in people.iterrows())
    fitted = nengo_gaze.fit("addm", table, by="subject", pool=True, **EVERY_TRIAL)
    print(true, people.agg(["mean", "std"]), _population(fitted), sep="\n")


def compare(_: argparse.Namespace) -> None:
    """Which of three models is picked, for five people of 1,000 trials from each."""
    truths = {"discount": {}, "none": {DISCOUNT: 1}, "bonus": {DISCOUNT: 1, "gaze_bonus": 3.5}}
    fits = {
        "discount": {},
        "none": {"params": {DISCOUNT: 1}},
        "bonus": {"params": {DISCOUNT: 1}, "free": "drift_gain,noise,gaze_bonus"},
    }
    for truth, params in truths.items():
        for seed in range(5):
            table = person(1000, seed, **params)
            made = {n: nengo_gaze.fit("addm", table, backend="equations", **fits[n]) for n in fits}
            print(f"{truth}: {nengo_gaze.compare(made).verdict.partition('. ')[0]}", flush=True)


def recorded(arguments: argparse.Namespace) -> None:
    """The discount by person and for the population, at each motor delay."""
    for delay in (0, 0.1, 0.2, 0.3):
        options = {"by": "subject", "params": {"motor_delay": delay}, **EVERY_TRIAL}
        for pooled in (False, True):
            started = time.perf_counter()
            fitted = nengo_gaze.fit("addm", arguments.table, pool=pooled, **options)
            each = pd.Series(
                {g: entry["estimates"][DISCOUNT] for g, entry in fitted.groups.items()}
            )
            print(f"Delay {delay}, pool={pooled}: {time.perf_counter() - started:.0f} s")
            by_person = f"mean {each.mean():.3f}, s.d. {each.std():.3f}"
            print(_population(fitted) if pooled else by_person)
            for warning in ("cannot produce", "not converged"):
                print(warning, sum(warning in each for each in fitted.warnings), flush=True)


def _population(fitted: nengo_gaze.Fit) -> str:
    rows = fitted.scores.query("group == 'population' and kind == 'parameter'")
    return f"{rows[['name', 'value', 'low', 'high']]}\n{fitted.groups['population']['convergence']}"


if __name__ == "__main__":
    checks = {each.__name__: each for each in (vary, pool, compare, recorded)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("check", choices=list(checks))
    parser.add_argument("table", nargs="?", help="for recorded: a table of fixations")
    chosen = parser.parse_args()
    checks[chosen.check](chosen)
