"""A tape gives back what it was given, however that came in."""

import pickle

import numpy as np
import pandas as pd
from hypothesis import given
from hypothesis import strategies as st

from nengo_gaze import simulate
from nengo_gaze.backends.fast import backend
from nengo_gaze.recording.tape import Tape


@given(st.lists(st.tuples(st.integers(0, 2), st.integers(1, 9)), min_size=1), st.integers(1, 5))
def test_trials_may_come_in_pieces_and_in_turn(pieces, stride):
    trace = np.arange(2000.0).reshape(-1, 2)
    pieced, whole = Tape(3, 2, stride=stride), Tape(3, 2, stride=stride)
    for trial, n_steps in pieces:
        first = pieced.steps[trial]
        pieced.extend(trial, trial + trace[first : first + n_steps])
    for trial in range(3):
        whole.put(trial, trial + trace[: sum(n for own, n in pieces if own == trial)])
    np.testing.assert_array_equal(pickle.loads(pickle.dumps(pieced)).dense(), whole.dense())
    np.testing.assert_array_equal(pieced.only(1)[0], whole[1])


def test_a_long_trial_goes_to_its_tapes_while_it_runs(monkeypatch):
    def record():
        table = {"left_value": [1, 2], "right_value": [2, 2]}
        return simulate("addm", pd.DataFrame(table), record="RDV", record_step=3).recording

    whole = record()
    monkeypatch.setattr(backend, "_HELD_NUMBERS", 100)
    monkeypatch.setattr(backend, "_TAPE_NUMBERS", 1000)
    pieced = record()
    assert pieced.values.tapes["RDV"]._earlier
    np.testing.assert_array_equal(pieced["RDV"], whole["RDV"])
    np.testing.assert_array_equal(pieced.spikes["RDV"], whole.spikes["RDV"])
