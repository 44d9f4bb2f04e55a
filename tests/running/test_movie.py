"""Films of one trial, from whatever a run kept."""

import dataclasses

import numpy as np
import pandas as pd
import pytest
from matplotlib.colors import to_rgb
from PIL import Image, ImageSequence

from nengo_gaze import InputError, InputRemark, Light, Result, Task, simulate
from nengo_gaze.models.parts.canvas import ELECTRODE_COLOUR
from nengo_gaze.recording import Recording
from nengo_gaze.running import movie
from nengo_gaze.running.movie.frames import Film
from nengo_gaze.running.movie.trial import Trial
from nengo_gaze.tasks.drawing import ROLE_COLOURS

TASK = Task(
    Light("fixation", role="hold", on_ms=-500, off_ms=0),
    Light(r"$\not_{maths$", role="look", azimuth_deg="target_azimuth_deg"),
    Light("flash", role="ignore", elevation_deg=9, on_ms=61, off_ms=63, since="saccade"),
    end_ms=500,
)


@pytest.fixture(scope="module")
def kept():
    table = pd.DataFrame({"target_azimuth_deg": [12, -12]})
    return simulate("colliculus", table, task=TASK, backend="equations", record="all", trace=True)


@pytest.fixture
def bare(kept):
    return dataclasses.replace(kept, recording=Recording(), gaze=kept.gaze[:0])


@pytest.fixture(scope="module")
def shift():
    table = pd.DataFrame({"target_azimuth_deg": [30], "target_elevation_deg": 5})
    return simulate("eye-head", table, backend="equations")


def count(frame, colour):
    apart = np.abs(np.asarray(frame.convert("RGB")) - 255 * np.array(to_rgb(colour)))
    return int((apart.max(axis=2) < 10).sum())


def test_gaze_is_the_same_from_the_trace_the_body_and_the_saccades(kept, bare):
    traced = Trial(kept, 1).gaze
    assert traced[-1, 1] < -8
    for result, most_deg in ((dataclasses.replace(kept, gaze=bare.gaze), 1e-3), (bare, 2)):
        times, azimuths, _ = Trial(result, 1).gaze.T
        assert times[-1] == pytest.approx(traced[-1, 0], abs=1)
        np.testing.assert_allclose(
            np.interp(traced[:, 0], times, azimuths), traced[:, 1], 0, most_deg
        )


def test_the_burst_is_on_the_side_of_the_saccade_and_just_before_it(kept):
    trial = Trial(kept, 1)
    assert trial.panels[0] == ["FIXATION", "BUILDUP"]
    frame, site = np.unravel_index(trial.maps["BURST"].argmax(), trial.maps["BURST"].shape)
    assert trial.places["BURST"][site, 0] < 0
    assert np.abs(kept.saccades.query("trial == 1")["onset_ms"] - trial.frames_ms[frame]).min() < 30


def test_a_flash_between_two_frames_is_shown_once_and_counts_from_the_saccade(bare):
    trial = Trial(bare, 0)
    assert trial.stimuli[2].on_ms == bare.trials["rt_ms"][0] + 61
    onset = trial.stimuli[2].on_ms
    trial.frames_ms = onset + np.array([-15, -5, 5, 15])
    grey = [count(frame, ROLE_COLOURS["ignore"]) for frame in Film(trial).frames()]
    assert np.argmax(grey) == 2
    assert grey[2] > max(grey[1], grey[3]) + 40


def test_the_command_films_a_stored_run(kept, cli, tmp_path):
    kept.save("run")
    status, said, errors = cli("movie", "run", "one.gif", "--trial", 1)
    assert (status, errors) == (0, "")
    assert said == (
        "The film has no spikes. Run again on a spiking backend with --record all.\nFilm: one.gif\n"
    )
    with Image.open("one.gif") as film:
        orange = [count(film.seek(n) or film, ROLE_COLOURS["look"]) for n in (0, film.n_frames - 1)]
        assert 50 < film.n_frames <= 152
    assert orange[0] < orange[1]
    assert (tmp_path / "one.gif").stat().st_size < 1e6


def test_with_nothing_recorded_one_line_says_how_to_get_the_rest(tmp_path):
    table = pd.DataFrame({"target_azimuth_deg": [10], "duration_ms": 20})
    result = simulate("colliculus", table, backend="equations")
    with pytest.warns(InputRemark, match=r"no map and no spikes\. .* record='all'\.$"):
        result.movie(tmp_path / "bare.gif")
    trial = Trial(result, 0)
    assert [each.name for each in trial.stimuli] == ["fixation", "target"]
    assert (trial.frames_ms[-1], trial.gaze[:, 1:].any()) == (20, False)


def test_a_task_with_no_columns_is_filmed():
    task = Task(Light("spot", role="look", azimuth_deg=10), end_ms=20)
    trial = Trial(simulate("colliculus", task=task, backend="equations"), 0)
    assert [(each.name, each.place) for each in trial.stimuli] == [("spot", (10, 0))]


def test_spikes_an_electrode_and_a_lesion_are_shown(tmp_path):
    table = pd.DataFrame({"task": ["anti"], "stimulus_side": "left"})
    simulate(
        "antisaccade",
        table.assign(tip_current=5, tip_onset_ms=50, tip_duration_ms=30),
        record=["FIXATION", "BUILDUP"],
        electrode={"tip": "BURST:right"},
        lesion={"BUILDUP:left": 0.5},
    ).save(tmp_path)
    trial = Trial(Result.load(tmp_path), 0)
    assert trial.lacking() == ("", "")
    assert all(any(map(len, trains)) for trains in trial.rasters.values())
    silenced = trial.lesions["BUILDUP:left"].reached
    np.testing.assert_array_equal(silenced, trial.places["BUILDUP"][:, 0] < 0)
    trial.frames_ms = np.array([40, 60, 90])
    before, during, after = (count(frame, ELECTRODE_COLOUR) for frame in Film(trial).frames())
    assert during > max(before, after) + 40


def test_a_model_with_nothing_to_show_names_the_remedy(tmp_path):
    result = simulate(
        "addm", pd.DataFrame({"left_value": [3], "right_value": 1}), backend="equations"
    )
    with pytest.raises(
        InputError, match=r"nothing to film.* on a spiking backend with record='all'"
    ):
        result.movie(tmp_path / "none.gif")
    assert not any(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        (["run", "new.gif", "--trial", 1], "--trial must be a whole number from 0 to 0"),
        (["run", "new.gif", "--trial", -1], "--trial must be"),
        (["run", "new.mp4"], "ends in .gif"),
        (["run", "old.gif"], "use --force"),
        (["run", "nowhere/new.gif"], "no folder nowhere"),
        (["nowhere", "new.gif"], "nowhere"),
    ],
)
def test_bad_input_gets_one_message(shift, cli, tmp_path, arguments, said):
    shift.save("run")
    (tmp_path / "old.gif").write_text("mine")
    status, _, errors = cli("movie", *arguments)
    assert (status, errors.count("\n")) == (2, 1)
    assert said in errors
    assert sorted(path.name for path in tmp_path.iterdir()) == ["old.gif", "run"]


def test_a_file_is_replaced_whole_or_not_at_all(shift, tmp_path, monkeypatch):
    def fail(trial, path):
        path.write_text("half")
        raise InputError("stopped")

    path = tmp_path / "old.gif"
    path.write_text("mine")
    with monkeypatch.context() as patch, pytest.raises(InputError, match="stopped"):
        patch.setattr(movie, "save_gif", fail)
        shift.movie(path, force=True)
    assert [each.read_text() for each in tmp_path.iterdir()] == ["mine"]
    shift.movie(path, force=True)
    with Image.open(path) as film:
        assert len(list(ImageSequence.Iterator(film))) > 10
