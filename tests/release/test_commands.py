"""The release's commands do what they did, and the files that they stored still open."""

import json
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from nengo_gaze import ActionWeights, Fit, Result, simulate
from nengo_gaze.recording import Recording

PINNED = Path(__file__).parent / "pinned"
STORED = PINNED / "stored"
OPTIONS = json.loads((PINNED / "options.json").read_text())
COMMANDS = json.loads((PINNED / "commands.json").read_text())
SETTINGS = "model backend seed network_seed neurons lesion repeats n_trials by held_out"


@pytest.mark.parametrize("command", OPTIONS)
def test_a_command_keeps_its_options(command, pin):
    assert set(OPTIONS[command]) <= set(pin.options_of(command))


def test_version_is_printed(cli, capsys):
    with pytest.raises(SystemExit, match="0"):
        cli("--version")
    assert capsys.readouterr().out.startswith("nengo-gaze ")


@pytest.mark.parametrize("name", COMMANDS)
def test_a_command_line_writes_what_it_wrote(name, cli):
    shutil.copytree(PINNED / "inputs", ".", dirs_exist_ok=True)
    assert cli(*COMMANDS[name]["line"].split())[0] == 0
    assert [file for file in COMMANDS[name]["files"] if not Path(name, file).exists()] == []
    for old in (STORED / name).rglob("*.*"):
        new = old.relative_to(STORED)
        if old.suffix == ".csv":
            assert set(pd.read_csv(old)) <= set(pd.read_csv(new))
        elif old.name == "recording.npz":  # its format has changed, and what it gives has not
            then, now = Recording.load(old), Recording.load(new)
            for group in ("values", "equations", "spikes"):
                sizes = [
                    {u: each.shape[::2] for u, each in getattr(r, group).items()}
                    for r in (then, now)
                ]
                assert sizes[0] == sizes[1]
        elif old.suffix == ".npz":
            with np.load(old) as before, np.load(new) as after:
                assert set(before) <= set(after)
        else:
            before, after = (json.loads(path.read_text()) for path in (old, new))
            assert set(before) <= set(after)
            assert all(after[key] == before[key] for key in SETTINGS.split() if key in before)
            parameters = {key: after["parameters"][key] for key in before["parameters"]}
            assert parameters == pytest.approx(before["parameters"], rel=0.01)


@pytest.mark.parametrize("name", ["run", "spikes"])
def test_a_stored_run_opens(name):
    result, written = Result.load(STORED / name), pd.read_csv(STORED / name / "trials.csv")
    numbers = written.select_dtypes("number")
    np.testing.assert_array_equal(result.trials[list(numbers)].astype(float), numbers)
    with np.load(STORED / name / "recording.npz") as arrays:
        for unit in result.info["record"]:
            np.testing.assert_array_equal(result.recording[unit], arrays[unit])
            np.testing.assert_array_equal(
                result.recording.equations[unit], arrays[f"{unit}.equation"]
            )
            if name == "spikes":
                assert result.recording.spikes[unit].sum() == arrays[f"{unit}.spikes"].sum() > 0
    assert result.plot().axes
    assert result.plot_trial().axes


def test_a_stored_fit_opens():
    fitted, written = Fit.load(STORED / "fit"), pd.read_csv(STORED / "fit" / "scores.csv")
    assert list(fitted.scores["name"]) == list(written["name"])
    np.testing.assert_allclose(fitted.scores["value"], written["value"], atol=1e-6)
    assert fitted.plot().axes


@pytest.mark.parametrize("file", ["run/run.json", "fit/params.json", "fit/groups/a.json"])
def test_stored_parameters_serve_a_run(file):
    result = simulate("eye-head", params=STORED / file, backend="equations")
    written = json.loads((STORED / file).read_text())["parameters"]
    assert {name: getattr(result.model.params, name) for name in written} == written


def test_stored_weights_open():
    weights = ActionWeights.load(STORED / "train" / "weights.npz")
    with np.load(STORED / "train" / "weights.npz") as arrays:
        np.testing.assert_array_equal(weights.cue, arrays["cue"])
        np.testing.assert_array_equal(weights.reward_map, arrays["reward_map"])
    assert weights.n_trials == 2
