"""A step that is written for one trial."""

import os
import subprocess
import sys
from dataclasses import dataclass

import nengo
import numpy as np
import pytest

import nengo_gaze
from nengo_gaze import Channels, InputError, TrialProcess

PLACE = Channels(right=1, up=1)


@dataclass
class Gains:
    kind: str
    half: float

    @property
    def whole(self):
        return 2 * self.half


def nearest(targets):
    best = 0
    for i in range(len(targets)):
        if abs(targets[i].right) < abs(targets[best].right):
            best = i
    return best


class Pursuit(TrialProcess):
    """Uses each kind of part, attribute and assignment."""

    def __init__(self, gains):
        super().__init__(
            Channels(targets=(2, PLACE), go=1),
            Channels(goal=PLACE, pair=2, steps=1, total=1),
            {"pair": [1.0, 2.0], "grid": np.eye(2), "inner": {"total": 5}},
        )
        self.gains, self.order, self.unused = gains, np.array([1, 0]), object()

    def step(self, t, x, state, out, dt):
        out.goal = x.targets[nearest(x.targets)]
        state.pair = state.pair[::-1]
        out.pair = state.pair[self.order[0]], t
        state.grid[0, 1] += self.gain() * dt
        if x.go > 0.5:
            out.steps += 1
        out.total = state.inner.total + state.grid.sum() + out.goal.flat[1]

    def gain(self):
        return self.gains.whole if self.gains.kind == "on" else 0.0


def pursue(process, simulator):
    with nengo.Network() as network:
        node = nengo.Node(process)
        nengo.Connection(nengo.Node([3, 4, -1, 7, 1]), node, synapse=None)
        probe = nengo.Probe(node)
    with simulator(network, progress_bar=False) as sim:
        sim.run_steps(3)
    return sim.data[probe][-1]


@pytest.mark.parametrize("simulator", [nengo.Simulator, nengo_gaze.Simulator])
def test_a_step_does_what_it_says_and_a_changed_attribute_is_seen(simulator):
    process = Pursuit(Gains("on", 50))
    np.testing.assert_allclose(pursue(process, simulator), [-1, 7, 1, 0.003, 3, 14.3])
    process.gains.kind = "off"
    assert pursue(process, simulator)[-1] == 14


def test_a_subclass_may_wrap_advance_or_start_elsewhere():
    class Doubled(Pursuit):
        def advance(self, t, x, state, dt):
            return 2 * super().advance(t, x, state, dt)

    class Ahead(Pursuit):
        def initial_state(self):
            return super().initial_state() | {"inner": [105]}

    totals = [pursue(kind(Gains("", 0)), nengo_gaze.Simulator)[-1] for kind in (Doubled, Ahead)]
    assert totals == [28, 114]


def run_source(body, level=0.0, **names):
    """Like a notebook's cell, it has no file."""
    exec(f"def step(self, t, x, state, out, dt):\n    {body}", names)
    kind = type("Cell", (TrialProcess,), {"step": names["step"]})
    with nengo.Network() as network:
        node = nengo.Node(kind(Channels(level=1), Channels(pair=2)))
        nengo.Connection(nengo.Node(level), node, synapse=None)
        probe = nengo.Probe(node)
    with nengo_gaze.Simulator(network, progress_bar=False) as sim:
        sim.step()
    return sim.data[probe][0, 0]


def test_a_cell_that_is_run_again_sees_a_new_global_of_its_helper():
    scope = {}
    exec("def helper():\n    return GAIN", scope)
    for scope["GAIN"] in (2, 3):
        assert run_source("out.pair = helper()", helper=scope["helper"]) == scope["GAIN"]


@pytest.mark.parametrize(
    ("body", "error", "message"),
    [
        ("out.pair = x.levl", InputError, "Cell: 'levl' is not among the names here: level"),
        ("x.level = 1", InputError, "only state and output may change"),
        ("out.pair = 1, 2, 3", InputError, "holds 2 numbers, and is given 3"),
        ("out.pair[int(x.level)] = 1", IndexError, "out of bounds"),
        ("if x.level: raise ValueError('level', x.level)", ValueError, "level.*2"),
    ],
)
def test_a_mistake_is_named(body, error, message):
    with pytest.raises(error, match=message):
        run_source(body, level=2.0)


SCRIPT = """
import numpy as np
from nengo_gaze import Channels, TrialProcess
from helpers import gain

class Scale(TrialProcess):
    def step(self, t, x, state, out, dt):
        out.pair = gain() * x[0], self.offset

process = Scale(1, Channels(pair=2))
process.offset = np.random.rand()
print(process.advance(np.ones(1), np.ones((1, 1)), {}, 0.001)[0, 0])
"""


def test_a_script_compiles_once_until_what_it_calls_changes(tmp_path):
    (tmp_path / "script.py").write_text(SCRIPT)

    def run(gain):
        (tmp_path / "helpers.py").write_text(f"def gain():\n    return {gain}\n")
        environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}
        command = [sys.executable, "-B", tmp_path / "script.py"]
        output = subprocess.check_output(command, env=environment, text=True)
        return float(output), [path.stat().st_mtime_ns for path in tmp_path.rglob("*.nbc")]

    first, again, changed = run(2), run(2), run(3)
    assert first == again
    assert (first[0], len(first[1]), changed[0], len(changed[1])) == (2, 1, 3, 2)


def test_as_plain_python_a_model_gives_the_same_trials():
    code = (
        "import nengo_gaze, pandas\n"
        "table = pandas.DataFrame({'left_value': [9, 2], 'right_value': 4})\n"
        "print(nengo_gaze.simulate('addm', table, backend='equations').trials.to_csv())"
    )
    plain, compiled = (
        subprocess.check_output(
            [sys.executable, "-c", code], env=os.environ | {"NUMBA_DISABLE_JIT": off}
        )
        for off in "10"
    )
    assert plain == compiled
