import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import nengo_gaze


@pytest.fixture
def python(tmp_path):
    """Starts a program in the test's folder, on the package that is under test."""
    started = []

    def start(code, *arguments, **variables):
        environment = os.environ | {"PYTHONPATH": Path(nengo_gaze.__file__).parents[1]} | variables
        process = subprocess.Popen(
            [sys.executable, "-c", code, *arguments],
            cwd=tmp_path,
            env={name: str(value) for name, value in environment.items() if value is not None},
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            text=True,
        )
        started.append(process)
        return process

    yield start
    for process in started:
        with process:
            process.kill()


@pytest.fixture
def heads(tmp_path):
    """The command that fits two people's gaze shifts, which is quick."""
    targets = np.random.default_rng(0).uniform(-50, 50, (16, 2))
    table = pd.DataFrame(targets, columns=["target_azimuth_deg", "target_elevation_deg"])
    table["subject"] = ["a", "b"] * 8
    trials = nengo_gaze.simulate("eye-head", table, backend="equations").trials
    trials.drop(columns="repeat").to_csv(tmp_path / "heads.csv", index=False)
    return ("fit", "eye-head", "heads.csv", "--backend", "equations", "--by", "subject")


@pytest.fixture
def quick_run(tmp_path):
    """The command that simulates one trial."""
    (tmp_path / "in.csv").write_text("target_azimuth_deg,target_elevation_deg\n20,5\n")
    return ("run", "eye-head", "in.csv", "--backend", "equations")
