"""A seed's trials change only where a model is corrected. ``scripts/pin_trials.py`` keeps them."""

import io
from pathlib import Path

import pandas as pd
import pytest

from nengo_gaze import simulate
from nengo_gaze.models import _BUILT_IN, find_model


@pytest.mark.parametrize("name", _BUILT_IN)
def test_a_model_gives_the_same_trials(name):
    pinned = pd.read_csv(Path(__file__).parent / "trials" / f"{name}.csv")
    inputs = [column.name for column in find_model(name).inputs if column.name in pinned]
    expected = pinned.drop(columns=inputs)
    trials = simulate(name, pinned[inputs], backend="equations", seed=1).trials[list(expected)]
    as_stored = pd.read_csv(io.StringIO(trials.to_csv(index=False)))
    pd.testing.assert_frame_equal(as_stored, expected, check_dtype=False, rtol=0, atol=1e-5)
