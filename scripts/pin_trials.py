"""Keep four trials of some models' equations, for ``tests/release/test_trials.py``.

Run it only for a model whose circuit or defaults were corrected on purpose.
"""

import argparse
from pathlib import Path

import pandas as pd

import nengo_gaze
from nengo_gaze.models import find_model

PINNED = Path(__file__).resolve().parents[1] / "tests" / "release" / "trials"
N_ROWS = 4


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("models", nargs="+")
    for name in parser.parse_args().models:
        model, path = find_model(name)(), PINNED / f"{name}.csv"
        design = model.design()
        inputs = design[[column.name for column in model.inputs if column.name in design]]
        inputs.sample(N_ROWS, replace=len(design) < N_ROWS, random_state=0).to_csv(
            path, index=False
        )
        table = pd.read_csv(path)  # as the test will see it
        trials = nengo_gaze.simulate(name, table, backend="equations", seed=1).trials
        table.join(trials[[column.name for column in model.outputs]]).to_csv(path, index=False)


if __name__ == "__main__":
    main()
