"""The colliculus on pictures, from Python and from the command line."""

from pathlib import Path

import huggingface_hub
import nengo
import numpy as np
import pandas as pd
import pytest
from PIL import Image

import nengo_gaze
from nengo_gaze import InputError, Picture, Result, Task, look, simulate
from nengo_gaze.models import find_model
from nengo_gaze.models.colliculus import layout
from nengo_gaze.models.colliculus.circuit import ior
from nengo_gaze.pictures import dinov2
from nengo_gaze.running.movie.frames import Film
from nengo_gaze.running.movie.trial import Trial

QUICK = ("--backend", "equations", "--duration-ms", 1500)
SPOTS_PX = np.array([[40, 30], [120, 40], [90, 95]])


@pytest.fixture(scope="module")
def spots(tmp_path_factory):
    """Three red discs, which serve as their own priority map."""
    down, across = np.mgrid[:120, :160]
    discs = sum(np.hypot(across - x, down - y) < 7 for x, y in SPOTS_PX)
    path = tmp_path_factory.mktemp("pictures") / "spots $x_{$.png"
    Image.fromarray(np.uint8(discs[..., None] * [255, 0, 0])).save(path)
    return path


@pytest.fixture(scope="module")
def viewed(spots):
    return look(spots, priority=spots, backend="equations", repeats=3, record="IOR")


def nearest_spot(result):
    looks = result.fixations.query("fix_num > 1")
    apart = np.linalg.norm(looks[["x_px", "y_px"]].to_numpy(float)[:, None] - SPOTS_PX, axis=2)
    return looks.assign(spot=apart.argmin(axis=1), off_px=apart.min(axis=1))


def test_gaze_starts_in_the_middle_and_goes_round_the_objects(viewed):
    assert viewed.fixations.loc[0, ["onset_ms", "x_px", "y_px"]].tolist() == [0, 80, 60]
    looks = nearest_spot(viewed)
    assert looks["off_px"].median() < 10
    assert looks.groupby("trial")["spot"].nunique().min() >= 2
    assert looks["spot"].nunique() == 3


def test_the_memory_stays_on_the_screen_while_the_eye_moves(viewed):
    memory = viewed.recording["IOR"][0, -1]
    site_px = layout.SCREEN_PLACES * [1, -1] * 160 / 33.3 + [80, 60]
    near = np.linalg.norm(site_px[:, None] - SPOTS_PX, axis=2) < 18
    assert (memory[:, None] * near).max(axis=0).min() > 3 * memory[~near.any(axis=1)].mean()


def test_a_result_opens_whole_and_is_drawn_without_its_picture(viewed, spots, tmp_path):
    viewed.save(tmp_path)
    loaded = Result.load(tmp_path)
    pd.testing.assert_frame_equal(loaded.fixations, viewed.fixations, atol=0.01)
    loaded.info["pictures"] = {"gone.png": loaded.info["pictures"][str(spots)] | {"path": "gone"}}
    assert loaded.picture() is None


def test_a_film_shows_the_picture_while_it_is_on(viewed):
    frames = Film(Trial(viewed, 0)).frames()
    first, *_, later = (np.asarray(next(frames).convert("RGB")) for _ in range(6))
    red = (240, 0, 0)  # a film dims a picture's brightest colours
    assert [(each == red).all(axis=2).sum() > 500 for each in (first, later)] == [0, 1]


def test_a_table_names_each_trial_s_picture_beside_itself(spots, tmp_path):
    (tmp_path / "a.png").write_bytes(spots.read_bytes())
    (tmp_path / "t.csv").write_text("picture,block\na.png,1\n,1\n")
    result = simulate("colliculus", tmp_path / "t.csv", task="free-viewing", backend="equations")
    assert (result.trials["n_saccades"] > 0).tolist() == [True, False]
    assert result.fixations["picture"].dropna().unique().tolist() == ["a.png"]
    (tmp_path / "t.csv").write_text("picture\na.png\nb.png\n")
    with pytest.raises(InputError, match=r"line 3.*no file b\.png"):
        nengo_gaze.check("colliculus", tmp_path / "t.csv", task="free-viewing")


def test_other_models_and_fits_refuse_a_picture(spots):
    task = Task(Picture("scene", spots))
    with pytest.raises(InputError, match="scene"):
        simulate("audiovisual", task=task)
    with pytest.raises(InputError, match="a task with a picture cannot be fitted"):
        nengo_gaze.fit("colliculus", pd.DataFrame({"rt_ms": [200] * 50}), task=task)


def test_with_no_network_look_says_so_once_and_scores_the_classical_paths(
    cli, spots, viewed, monkeypatch
):
    def offline(*_):
        raise ConnectionError

    monkeypatch.setattr(dinov2, "weights", dinov2.weights.__wrapped__)
    monkeypatch.setattr(huggingface_hub, "try_to_load_from_cache", lambda *_: None)
    monkeypatch.setattr(huggingface_hub, "hf_hub_download", offline)
    viewed.fixations.rename(columns={"trial": "subject"}).to_csv("people.csv")
    status, *said = cli("look", spots.parent, *QUICK, "--fixations", "people.csv", "--out", "out")
    assert (status, "".join(said).count("Front end: classical, since")) == (0, 1)
    assert {"spots_x_-scan-paths.png", "spots_x_-heat-map.png", "fixations.csv"} < {
        path.name.replace("__", "_") for path in Path("out").iterdir()
    }
    scores = pd.read_csv("out/scores.csv", index_col="measure")
    assert (scores.loc["AUC", ["model", "sampler", "people", "priority_map"]] > 0.7).all()
    status, _, errors = cli("look", spots, *QUICK, "--front-end", "learned")
    assert (status, "Check the network" in errors) == (2, True)


@pytest.mark.parametrize("command", [("look",), ("gui", "colliculus", "--picture")])
def test_what_is_no_picture_exits_2_with_its_name(cli, command):
    Path("notes.jpg").write_text("not a picture")
    status, _, errors = cli(*command, "notes.jpg")
    assert (status, "notes.jpg is not a picture" in errors, Path("results").exists()) == (2, 1, 0)


def test_the_memory_s_neurons_follow_their_equation(probe):
    params, gazed = find_model("colliculus").defaults, np.arange(ior.N_PLACES) < 20
    with nengo.Network(add_to_container=False):
        unit = ior.ReturnInhibition(params)
    times, rates = probe(unit, 0.6, gazed=lambda t: 3 * gazed * (t <= 0.1))
    rise = np.exp(-(times - 0.1).clip(0) / params.ior_time) - np.exp(-times / params.ior_time)
    leak = ior.THRESHOLD * (1 - np.exp(-times / params.ior_time))
    expected = params.ior_time / ior.TIME * (3 * ior.CHARGE * rise - leak)
    # In windows of 50 ms, since the spikes' noise differs between runs of Nengo's simulator.
    gaps = (rates[:, gazed].mean(axis=1) - expected)[150:].reshape(-1, 50).mean(axis=1)
    assert np.abs(gaps).max() < 0.08 * expected.max()
    assert rates[:, ~gazed].max() == 0


@pytest.mark.slow
def test_in_spikes_it_needs_its_memory_to_move_on_and_each_side_to_look_at_the_other(spots):
    def looks(lesion):
        return nearest_spot(look(spots, priority=spots, repeats=2, lesion=lesion, network_seed=101))

    assert looks({}).groupby("trial")["spot"].nunique().min() >= 2
    assert looks({"IOR": 1}).groupby("trial")["spot"].nunique().max() == 1
    assert (looks({"BUILDUP:right": 1})["azimuth_deg"] < 0).all()
