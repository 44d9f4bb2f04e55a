"""Each model gives the release's trials. Code that is only moved leaves them as they are."""

import io
from pathlib import Path

import pandas as pd
import pytest

RESULTS = sorted((Path(__file__).parent / "pinned" / "results").glob("*.csv"))


@pytest.mark.parametrize("backend", ["equations", pytest.param("fast", marks=pytest.mark.slow)])
@pytest.mark.parametrize("path", RESULTS, ids=lambda path: path.stem)
def test_a_model_gives_the_same_trials(path, backend, pin):
    pinned = pd.read_csv(path).query("backend == @backend").reset_index(drop=True)
    border = pinned.columns.get_loc("backend")
    table, expected = pinned.iloc[:, :border], pinned.iloc[:, border + 1 :]
    trials = pin.results_of(path.stem, table, backend)[list(expected)]
    as_stored = pd.read_csv(io.StringIO(trials.to_csv(index=False)))
    pd.testing.assert_frame_equal(as_stored, expected, check_dtype=False, rtol=0, atol=1e-5)
