"""The releases' commands do what they did, and the files that they stored still open."""

import json
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from releases import RELEASES, each_entry, each_release, pinned

from nengo_gaze import ActionWeights, Fit, Result, simulate
from nengo_gaze.recording import Recording

SETTINGS = "model backend seed network_seed neurons lesion repeats n_trials by held_out"


@each_entry("options")
def test_a_command_keeps_its_options(key, old, pin):
    assert set(old) <= set(pin.options_of(key))


def test_version_is_printed(cli, capsys):
    with pytest.raises(SystemExit, match="0"):
        cli("--version")
    assert capsys.readouterr().out.startswith("nengo-gaze ")


@pytest.mark.parametrize("name", pinned(RELEASES[-1], "commands"))
def test_a_command_line_writes_what_it_wrote(name, cli):
    """The releases were given the same line and inputs, so one run serves for all."""
    commands = {r: each[name] for r in RELEASES if name in (each := pinned(r, "commands"))}
    (line,) = {command["line"] for command in commands.values()}
    shutil.copytree(RELEASES[-1] / "inputs", ".", dirs_exist_ok=True)
    assert cli(*line.split())[0] == 0
    for release, command in commands.items():
        assert [file for file in command["files"] if not Path(name, file).exists()] == []
        assert_alike(release / "stored", name)


def assert_alike(stored, name):
    for old in (stored / name).rglob("*.*"):
        new = old.relative_to(stored)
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
        elif old.suffix == ".nc":
            before, after = (Fit.load(path.parent).posterior["posterior"] for path in (old, new))
            assert set(before) <= set(after)
        else:
            before, after = (json.loads(path.read_text()) for path in (old, new))
            assert set(before) <= set(after)
            assert all(after[key] == before[key] for key in SETTINGS.split() if key in before)
            sampled = before["groups"]["all"]["intervals"] if name == "posterior" else {}
            for key, was in before["parameters"].items():
                close = pytest.approx(was, rel=0.01) if isinstance(was, float) else was
                if key in sampled:  # another release's chains draw other numbers
                    close = pytest.approx(was, abs=0.05 * np.ptp(sampled[key]))
                assert after["parameters"][key] == close, key


@each_release
@pytest.mark.parametrize("name", ["run", "spikes"])
def test_a_stored_run_opens(release, name, pin):
    stored = release / "stored" / name
    result, written = Result.load(stored), pd.read_csv(stored / "trials.csv")
    numbers = written.select_dtypes("number")
    np.testing.assert_array_equal(result.trials[list(numbers)].astype(float), numbers)
    assert pin.describe_recording(stored) == pinned(release, "recordings")[name]
    if name == "spikes":
        assert all(result.recording.spikes[unit].sum() > 0 for unit in result.info["record"])
    assert result.plot().axes
    assert result.plot_trial().axes


@pytest.mark.parametrize(
    "stored",
    [path.parent for release in RELEASES for path in sorted(release.glob("stored/*/scores.csv"))],
    ids=lambda path: f"{path.parts[-3]}-{path.name}",
)
def test_a_stored_fit_opens(stored):
    fitted, written = Fit.load(stored), pd.read_csv(stored / "scores.csv")
    assert list(fitted.scores["name"]) == list(written["name"])
    np.testing.assert_allclose(fitted.scores["value"], written["value"], atol=1e-6)
    assert fitted.plot().axes
    if (stored / "posterior.nc").exists():
        assert fitted.plot_posterior().axes


@each_release
@pytest.mark.parametrize("file", ["run/run.json", "fit/params.json", "fit/groups/a.json"])
def test_stored_parameters_serve_a_run(release, file):
    result = simulate("eye-head", params=release / "stored" / file, backend="equations")
    written = json.loads((release / "stored" / file).read_text())["parameters"]
    assert {name: getattr(result.model.params, name) for name in written} == written


@each_release
def test_stored_weights_open(release):
    weights = ActionWeights.load(release / "stored" / "train" / "weights.npz")
    with np.load(release / "stored" / "train" / "weights.npz") as arrays:
        np.testing.assert_array_equal(weights.cue, arrays["cue"])
        np.testing.assert_array_equal(weights.reward_map, arrays["reward_map"])
    assert weights.n_trials == 2
