"""Where a step of the fast simulator spends its time: ``python benchmarks/routines.py --help``.

The network runs until it is under way. Each routine is then timed alone, with the caches to
itself, so the parts add up to a little less than the whole.
"""

import argparse
import time

import nengo
import numpy as np
import other_networks
import pandas as pd
from model_cases import NAMES, case

import nengo_gaze
from nengo_gaze.backends.fast.backend import FastBackend
from nengo_gaze.backends.fast.runtime import kernel
from nengo_gaze.backends.fast.runtime.engine import Engine
from nengo_gaze.steps.simd import LANES

_UNDER_WAY = 600


def microseconds(engine: Engine, code: np.ndarray, n_steps: int = 200) -> float:
    """Of some lines of code, for one step of one trial. The best of three runs counts."""
    program, times = engine.program, []
    records = np.zeros((program.width, 1, program.listing.n_recorded))
    unfed = np.zeros((0, 0, 0)), np.full(100, -1)
    for _ in range(3):
        started = time.perf_counter()
        engine._run_kernel(code, *unfed, records, program.width, n_steps)
        times.append(time.perf_counter() - started)
    return 1e6 * min(times) / n_steps / program.width


def names_of(engine: Engine) -> np.ndarray:
    """What each line of an engine's code calls."""
    (code,), known = engine.program.stages, engine.program.routines
    own = np.where(code[:, 0] == kernel.CALL, "compiled steps", "in and out")
    names = [known.get(address, other) for address, other in zip(code[:, 5], own, strict=True)]
    return np.array(["whole_ensembles" if "whole" in name else name for name in names])


def under_way(name: str, n_trials: int) -> Engine:
    """An engine in the midst of its trials."""
    if name in other_networks.CASES:
        network, _ = other_networks.chain(name)
        network.nodes[0].output = [0.4, 0.4]
        simulator = nengo_gaze.Simulator(network, minibatch_size=n_trials, threads=1)
        simulator.run_steps(_UNDER_WAY, progress_bar=False)
        return simulator._engines[0][0]
    rig, make_trials = case(name)
    backend, trials = FastBackend(rig), make_trials(n_trials)
    engine = Engine(backend.program(n_trials == 1), n_trials, list(backend.voltages.values()))
    engine.start(0, np.array(trials.keys, float), np.array(trials.settings, float))
    records = np.zeros((n_trials, 1, backend.listing.n_recorded))
    engine.run_block(n_trials, records, _UNDER_WAY, False)
    return engine


def profile(name: str) -> pd.DataFrame:
    """Microseconds for one step of one trial, when it is alone and in a batch."""
    columns = {}
    for label, n_trials in ("alone", 1), ("in a batch", LANES):
        engine = under_way(name, n_trials)
        code, names = engine.program.stages[0], names_of(engine)
        parts = {"all": code} | {each: code[names == each] for each in dict.fromkeys(names)}
        columns[label] = {each: microseconds(engine, own) for each, own in parts.items()}
    return pd.DataFrame(columns).rename_axis(columns=name)


def bare_lif_rate() -> float:
    """Updates a second of the LIF step alone, on one core and within its nearest cache."""
    size = 2048 // LANES
    with nengo.Network(seed=0) as network:
        # So many inputs are encoded by a routine of their own.
        nengo.Connection(nengo.Node(np.zeros(8)), nengo.Ensemble(size, 8))
    options = {"minibatch_size": LANES, "threads": 1, "progress_bar": False}
    with nengo_gaze.Simulator(network, **options) as simulator:
        engine, times = simulator._engines[0][0], []
        step = engine.program.stages[0][names_of(engine) == "lif"]
        # With no input the voltages decay to subnormal numbers, which are slow, so runs are short.
        for _ in range(200):
            simulator.reset()
            times.append(microseconds(engine, step, 400))
    return 1e6 * size / min(times)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("networks", nargs="+", choices=[*NAMES, *other_networks.CASES])
    nengo.rc["progress"]["progress_bar"] = "False"
    for chosen in parser.parse_args().networks:
        print(profile(chosen).to_string(float_format="{:.2f}".format, na_rep=""), end="\n\n")
