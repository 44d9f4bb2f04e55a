"""What a first run waits for, and what a long one holds: ``python benchmarks/start_up.py``."""

import os
import subprocess
import sys
import tempfile
import time

from matplotlib.cbook import get_sample_data

_FIRST_RESULT = """
import nengo
import nengo_gaze

with nengo.Network(seed=0) as network:
    first, second = nengo.Ensemble(500, 2), nengo.Ensemble(500, 2)
    nengo.Connection(nengo.Node(lambda t: [t, 0.5]), first)
    nengo.Connection(first, second)
    nengo.Probe(second, synapse=0.01)
with nengo_gaze.Simulator(network, progress_bar=False) as simulator:
    simulator.run(1)
"""
_WITHOUT_JUPYTER = "import sys; sys.modules['IPython'] = None"
"""Nengo imports Jupyter's tools if they are installed, which can take longer than all the rest."""

_LAUNCHER = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL, check=True)
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
"""
"""A process's peak starts from its parent's size, so a small one starts it."""


def _python(cache: str, *arguments: str) -> tuple[float, float]:
    """The seconds that a new Python takes with its caches in a folder, and its most gigabytes."""
    folders = dict.fromkeys(["HOME", "NUMBA_CACHE_DIR", "NENGO_GAZE_CACHE"], cache)
    started = time.perf_counter()
    command = [sys.executable, "-c", _LAUNCHER, sys.executable, *arguments]
    kilobytes = int(subprocess.check_output(command, env=os.environ | folders))
    return time.perf_counter() - started, kilobytes * 1024 / 1e9


def figures() -> dict[str, float]:
    """Each is of a whole process, from its start to its end."""
    found = {}
    for label, first_line in ("", _WITHOUT_JUPYTER), (", with any Jupyter imported", ""):
        with tempfile.TemporaryDirectory() as cache:
            for state in "empty", "filled":
                seconds, _ = _python(cache, "-c", first_line + _FIRST_RESULT)
                found[f"small network, {state} cache{label} (s)"] = seconds
    with tempfile.TemporaryDirectory() as cache:
        picture = str(get_sample_data("grace_hopper.jpg", asfileobj=False))
        look = ["-m", "nengo_gaze", "look", picture, "--front-end", "classical"]
        look += ["--out", f"{cache}/results", "--force"]
        for state in "empty", "filled":
            found[f"look, {state} cache (s)"] = _python(cache, *look)[0]
        long = ["--duration-ms", "30000", "--record", "all"]
        found["look for 30 s, all recorded (GB)"] = _python(cache, *look, *long)[1]
    return found


if __name__ == "__main__":
    for name, value in figures().items():
        print(f"{name:60}{value:6.2f}")
