"""A task by itself: its fields, its timeline, its TOML and its figure."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from nengo_gaze import Expectation, InputError, Light, Sound, Task, tasks
from nengo_gaze.tasks.timeline import NEVER

TEXT = st.text(min_size=1, max_size=8).filter(lambda text: text.strip() and text.isprintable())
COLUMN = TEXT.map("number {}".format)


@st.composite
def any_task(draw):
    parts = []
    for name in draw(st.lists(TEXT, min_size=1, max_size=5, unique=True)):
        kind = draw(st.sampled_from([Light, Sound] + [Expectation] * bool(parts)))
        fields = {"azimuth_deg": draw(st.floats(-180, 180) | COLUMN)}
        if kind is not Expectation:
            fields["role"] = draw(st.sampled_from([*tasks.ROLES, "condition"]))
            fields["on_ms"] = draw(st.integers(0, 100) | COLUMN)
            fields["off_ms"] = draw(st.none() | st.floats(100, 900) | COLUMN)
            fields["since"] = draw(st.sampled_from(["start", "saccade"]))
        parts.append(kind(name, **fields))
    return Task(*parts, end_ms=draw(st.integers(100, 5000) | COLUMN))


@given(any_task())
def test_any_task_comes_back_from_its_file(tmp_path_factory, task):
    path = tmp_path_factory.mktemp("task") / "task.toml"
    task.save(path)
    assert Task.load(path) == task
    assert all(part.name in str(task) for part in task.parts)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_a_file_opens_as_an_editor_saved_it(tmp_path, encoding):
    task = Task(Light("cible à droite", "look", 10))
    (tmp_path / "t.toml").write_bytes(task.to_toml().replace("\n", "\r\n").encode(encoding))
    assert Task.load(tmp_path / "t.toml") == task


def test_a_name_is_any_one_line():
    assert Light("\N{EYE}\N{ZERO WIDTH JOINER}\N{LEFT SPEECH BUBBLE}", "look").role == "look"
    with pytest.raises(InputError, match="a light's name must be a line of text"):
        Light("two\nlines", "look")


def test_only_force_replaces_a_file(tmp_path):
    tasks.prosaccade.save(tmp_path / "t.toml")
    with pytest.raises(InputError, match="force=True"):
        tasks.search.save(tmp_path / "t.toml")
    assert Task.load(tmp_path / "t.toml") == tasks.prosaccade
    tasks.search.save(tmp_path / "t.toml", force=True)
    assert Task.load(tmp_path / "t.toml") == tasks.search


def test_an_empty_entry_leaves_a_stimulus_out_but_an_empty_end_leaves_it_on():
    task = Task(Light("a", "role", "x", on_ms="on", off_ms="off"))
    rows = pd.DataFrame(
        [[0, 5, 10.4, 200], [0, 5, 10, None], [0, 5, None, 200], [0, None, 0, 9], [None, 5, 0, 9]],
        columns=["role", "x", "on", "off"],
    )
    timeline = task.timeline(rows)
    assert timeline.shown[:, 0].tolist() == [True, True, False, False, False]
    np.testing.assert_allclose(timeline.events.on[:2, 0], 0.01)
    np.testing.assert_allclose(timeline.events.off[:2, 0], [0.2, NEVER])


LIGHT = '[[light]]\nname = "spot"\nrole = "look"\n'


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (LIGHT + "azimuth = 3", "light 'spot': unknown key 'azimuth'. Did you mean 'azimuth_deg'"),
        (LIGHT + "on_ms = 50\noff_ms = 10", "light 'spot', off_ms: it ends at 10 ms, before"),
        ("end_ms = 40\n" + LIGHT + "on_ms = 50", "light 'spot', on_ms: it starts at 50 ms, after"),
        (LIGHT + "on_ms = 5 0", "light 'spot': the line 'on_ms = 5 0' is not valid TOML"),
        (LIGHT + "on_ms = nan", "light 'spot', on_ms: it must be a number"),
        (LIGHT + "on_ms = 1" + "0" * 400, "light 'spot', on_ms: it must be a number"),
        (LIGHT + "on_ms = [1]", "light 'spot', on_ms: give a number or a column's name"),
        (LIGHT + "intensity = true", "light 'spot', intensity: give a number"),
        (LIGHT + 'since = "go"', "light 'spot', since: unknown time 'go'"),
        (
            LIGHT + "similarity = 0.5",
            "light 'spot', similarity: this applies only to a stimulus with the role ignore",
        ),
        (LIGHT + "end_ms = 500", "light 'spot', end_ms: this key belongs to the whole task"),
        (LIGHT + 'on_ms = "soa"', "light 'spot', on_ms: the table has no column 'soa'"),
        (LIGHT + 'on_ms = "rt_ms"', "light 'spot', on_ms: colliculus has its own column"),
        (LIGHT + 'on_ms = "x"\noff_ms = 1', "line 2, column x: light 'spot', off_ms: it ends"),
        (LIGHT + 'intensity = "word"', "light 'spot', intensity: t.csv, line 2, column word"),
        (LIGHT + "on_ms = \"open('ran', 'w')\"", "light 'spot', on_ms: the table has no column"),
        (LIGHT.replace("look", "lok"), "light 'spot', role: 'lok' is neither a role"),
        ('[[light]]\nname = "spot"', "light 'spot', role: it is missing"),
        (LIGHT * 2, "two stimuli have the name 'spot'"),
        ("".join(LIGHT.replace("spot", f"s{n}") for n in range(65)), "at most 64 stimuli, not 65"),
        (LIGHT.replace("[[light]]", "[light]"), "begin each light with a line [[light]]"),
        (LIGHT.replace("light", "lights"), "unknown key 'lights'"),
        ("format_version = 2\n" + LIGHT, "newer nengo_gaze"),
        ("x = " + "[" * 5000, "nested too deeply"),
        ("", "the task has no stimulus"),
    ],
    ids=lambda value: value[-30:],
)
def test_a_bad_task_is_refused_by_name(cli, tmp_path, text, said):
    (tmp_path / "t.toml").write_text(text)
    (tmp_path / "t.csv").write_text("x,word\n5,bright\n")
    status, _, errors = cli("run", "colliculus", "t.csv", "--task", "t.toml", "--backend=equations")
    assert (status, said in errors) == (2, True), errors
    assert {path.name for path in tmp_path.rglob("*") if path.is_file()} == {"t.toml", "t.csv"}


@pytest.mark.parametrize("name", tasks.STOCK)
def test_a_stock_task_is_listed_printed_and_drawn(cli, tmp_path, name):
    assert name in cli("tasks")[1]
    (tmp_path / "mine.toml").write_text(cli("tasks", name)[1])
    task = Task.load("mine.toml")
    assert task == getattr(tasks, name.replace("-", "_"))
    labels = task.plot().axes[0].get_yticklabels()
    names = [each.name for each in task.stimuli] + [f"{p.name} (picture)" for p in task.pictures]
    assert [label.get_text() for label in labels] == names


def test_a_figure_shows_one_trial_and_takes_names_as_text(tmp_path):
    task = Task(Light(r"$\no$", "look", "x", on_ms=r"$\on$"), Light("b", "ignore", "y"), end_ms=300)
    task.plot().savefig(tmp_path / "task.png")
    (bar,) = task.plot({"x": 3, r"$\on$": 100, "y": None}).axes[0].patches
    assert (bar.get_x(), bar.get_width()) == (100, 200)
