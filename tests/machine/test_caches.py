"""A home or an install that cannot be written only slows the start."""

import shutil
from pathlib import Path

import pytest

import nengo_gaze

PROGRAM = """
import nengo_gaze, pandas
nengo_gaze.Simulator
table = pandas.DataFrame({"left_value": [9], "right_value": [1], "duration_ms": [20]})
for _ in range(2):
    nengo_gaze.simulate("closed-loop", table, backend="nengo", neurons=0.1)
"""
UNSET = dict.fromkeys(["XDG_CACHE_HOME", "XDG_CONFIG_HOME", "MPLCONFIGDIR", "NUMBA_CACHE_DIR"])


@pytest.mark.slow
@pytest.mark.parametrize("read_only_install", [False, True])
def test_it_runs_without_the_caches_and_says_so_once(read_only_install, python, tmp_path):
    # A file in a folder's place stops root too, which permissions would not.
    (tmp_path / "home").touch()
    (tmp_path / "temp").mkdir()
    if read_only_install:
        copy, caches = tmp_path / "nengo_gaze", shutil.ignore_patterns("__pycache__")
        shutil.copytree(Path(nengo_gaze.__file__).parent, copy, ignore=caches)
        for module in list(copy.rglob("__init__.py")):
            module.with_name("__pycache__").touch()
    process = python(PROGRAM, HOME=tmp_path / "home", TMPDIR=tmp_path / "temp", **UNSET)
    _, errors = process.communicate()
    assert (process.returncode, errors.count("\n")) == (0, 1), errors
    assert "decoders" in errors
    assert ("NUMBA_CACHE_DIR" in errors) == read_only_install
    assert not list((tmp_path / "temp").iterdir())
