"""What a stranger does: install without extras, and follow the README."""

import os
import re
import runpy
import shlex
import shutil
import subprocess
import sys
import urllib.request
from pathlib import Path

import pandas as pd
import pytest
from matplotlib.cbook import get_sample_data

from nengo_gaze.models import _BUILT_IN

ROOT = Path(__file__).parents[2]
PHOTO = get_sample_data("grace_hopper.jpg", asfileobj=False)


def commands_of(page):
    prose = re.sub(r"```.*?```", "", (ROOT / page).read_text("utf-8"), flags=re.DOTALL)
    lines = re.findall(r"^    (\S.*)", prose, re.MULTILINE)
    return [shlex.split(line, comments=True) for line in lines]


COMMANDS = [words for words in commands_of("docs/usage.md") if words[0] == "nengo-gaze"]
FILMED = COMMANDS[[words[1] for words in COMMANDS].index("movie") - 1]


def call(*command, cwd, status=0):
    inherited = ("PYTHONPATH", "PYTHONDONTWRITEBYTECODE", "MAKEFLAGS", "MAKELEVEL")
    env = {name: value for name, value in os.environ.items() if name not in inherited}
    done = subprocess.run(command, cwd=cwd, env=env, capture_output=True, text=True, check=False)
    assert done.returncode == status, done.stdout + done.stderr
    return done.stdout + done.stderr


def test_every_command_of_the_readme_is_run_here_or_by_the_gate():
    told = {" ".join(command) for command in commands_of("README.md")}
    gate = set((ROOT / ".ci" / "run").read_text().splitlines())
    assert told - gate == {"make demo"}


@pytest.mark.slow
@pytest.mark.parametrize("words", [w[1:] for w in COMMANDS if w != FILMED], ids=" ".join)
def test_a_command_of_the_guide_works(words, cli, tmp_path):
    if words[0] == "gui":
        pytest.importorskip("nengo_gui")
        direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        with runpy.run_path(ROOT / "scripts" / "browser.py")["served"](*words[1:]) as address:
            assert b"Nengo.Slider" in direct.open(address).read()
        return
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    if words[0] == "movie":
        assert cli(*FILMED[1:])[0] == 0
    status, output, _ = cli(*words)
    assert status == 0
    assert output


@pytest.mark.slow
def test_a_wheel_a_git_url_and_a_clone_work_without_extras(tmp_path):
    clone, home = tmp_path / "clone", tmp_path / "home"
    for folder in ("nengo_gaze", "networks", "examples"):
        shutil.copytree(ROOT / folder, clone / folder, ignore=shutil.ignore_patterns("__pycache__"))
    for file in ("setup.cfg", "pyproject.toml", "README.md", "LICENSE", "Makefile"):
        shutil.copy(ROOT / file, clone)
    git = ("git", "-c", "user.name=test", "-c", "user.email=test@example.invalid")
    for step in (["init"], ["add", "."], ["commit", "--no-gpg-sign", "-m", "Copy"]):
        call(*git, *step, cwd=clone)
    call(sys.executable, "-m", "venv", home / "env", cwd=tmp_path)
    pip, gaze = (home / "env" / "bin" / name for name in ("pip", "nengo-gaze"))

    def installed_files():
        (record,) = home.glob("env/lib/*/site-packages/nengo_gaze-*/RECORD")
        return {line for line in record.read_text().splitlines() if ".dist-info/" not in line}

    def looks_and_runs_a_task(out):
        call(gaze, "look", PHOTO, "--front-end", "classical", "--out", f"{out}-look", cwd=home)
        assert len(pd.read_csv(home / f"{out}-look" / "fixations.csv")) > 5
        (home / "table.csv").write_text("target_azimuth_deg\n10\n")
        call(gaze, "run", "colliculus", "table.csv", "--task", "prosaccade", "--out", out, cwd=home)
        assert pd.read_csv(home / out / "saccades.csv")["end_azimuth_deg"][0] > 5

    call(pip, "wheel", "--no-deps", clone, cwd=home)
    call(pip, "install", "--no-compile", *home.glob("*.whl"), cwd=home)
    looks_and_runs_a_task("wheel")
    (home / "reach.csv").write_text("target_1_azimuth_deg\n20\n")
    call(gaze, "run", "action-fields", "reach.csv", "--out", "reach", cwd=home)  # stored weights
    assert pd.read_csv(home / "reach" / "trials.csv")["target"].item() == 1
    assert set(_BUILT_IN) <= set(call(gaze, "models", cwd=home).split())
    for extra, command in {
        "gui": ["gui", "eye-head"],
        "dl": ["run", "eye-head", "--backend", "dl"],
        "cluster": ["run", "eye-head", "--scheduler", "local"],
    }.items():
        assert f"nengo-gaze[{extra}]" in call(gaze, *command, cwd=home, status=2)

    from_wheel = installed_files()
    again = ("install", "--no-compile", "--no-deps", "--force-reinstall")
    call(pip, *again, f"git+{clone.as_uri()}", cwd=home)
    assert installed_files() == from_wheel
    assert any("page.js" in line for line in from_wheel)
    looks_and_runs_a_task("git")

    # The same environment saves a second download. pip would leave Numba's cache behind in it.
    (package,) = home.glob("env/lib/*/site-packages/nengo_gaze")
    shutil.rmtree(package)
    (clone / ".venv").symlink_to(home / "env")
    call("bash", "-ec", "make demo; . .venv/bin/activate; nengo-gaze models", cwd=clone)
    assert list(clone.glob("**/summary.png"))
    assert list(clone.glob("**/*-scan-paths.png"))
