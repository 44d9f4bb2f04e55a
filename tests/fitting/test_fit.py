"""`fit` to counts and in groups, on made-up people whose parameters are known."""

import functools
import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import nengo_gaze
from nengo_gaze import Fit, InputError, simulate
from nengo_gaze.fitting.methods import Method

fit = functools.partial(nengo_gaze.fit, method="counts")
STORED = Path(__file__).parents[1] / "stored" / "fit-1"
TRUE = {"drift_gain": 0.0006, "unfixated_discount": 0.3, "noise": 0.035}


@pytest.fixture(scope="module")
def person():
    ratings = np.random.default_rng(0).integers(0, 11, (600, 2))
    table = pd.DataFrame(ratings, columns=["left_value", "right_value"])
    trials = simulate("addm", table, backend="equations", params=TRUE, seed=7).trials
    return trials.drop(columns="repeat")


@pytest.fixture(scope="module")
def two_heads():
    """Eye-head trials are quick to fit."""
    targets = np.random.default_rng(0).uniform(-50, 50, (24, 2))
    table = pd.DataFrame(targets, columns=["target_azimuth_deg", "target_elevation_deg"])
    people = [
        simulate("eye-head", table.assign(subject=name), params={"head_share_horizontal": share})
        for name, share in [("007", 0.2), ("=A/b", 0.7)]
    ]
    return pd.concat([each.trials.drop(columns="repeat") for each in people], ignore_index=True)


def test_parameters_come_back_within_their_intervals(person):
    entry = fit("addm", person, backend="equations", hold_out=False).groups["all"]
    for name, value in TRUE.items():
        low, high = entry["intervals"][name]
        assert abs(entry["parameters"][name] - value) < high - low < (value if value < 0.1 else 0.5)


@pytest.mark.slow
def test_the_search_follows_the_tables_scale(person):
    choices = person[["left_value", "right_value", "choice"]]
    scaled = choices.assign(
        left_value=100 * choices.left_value, right_value=100 * choices.right_value
    )
    small, large = (fit("addm", each, backend="equations") for each in (choices, scaled))
    assert list(small.groups["all"]["intervals"]) == ["drift_gain"]
    assert small.params["drift_gain"] == pytest.approx(100 * large.params["drift_gain"], rel=0.15)


def test_lapses_and_missed_responses_do_not_drag_the_fit(person):
    clean = person[["left_value", "right_value", "choice", "rt_ms"]]
    spoiled = clean.copy()
    spoiled.loc[::30, "rt_ms"] = 60_000
    spoiled.loc[1::30, ["choice", "rt_ms"]] = None
    options = {"backend": "equations", "free": "noise", "params": TRUE, "hold_out": False}
    before, after = (fit("addm", each, **options).params["noise"] for each in (clean, spoiled))
    assert after == pytest.approx(before, rel=0.05)


def test_held_out_trials_do_not_move_the_fit(two_heads):
    trials = two_heads[:24].assign(trial=range(24))
    changed = trials.copy()
    changed.loc[1::2, "head_azimuth_deg"] *= 3
    first, second = (fit("eye-head", each, backend="equations") for each in (trials, changed))
    assert first.params == second.params
    errors = [each.scores.query("kind == 'error'")["value"].iloc[0] for each in (first, second)]
    assert errors[0] < 0.5 < errors[1]


def test_a_group_is_fitted_as_if_alone_and_run_takes_its_file(two_heads, cli):
    two_heads.to_csv("heads.csv", index=False)
    status, printed, _ = cli("fit", "eye-head", "heads.csv", "--by", "subject", "--out", "fit")
    assert status == 0
    assert "too few" in printed
    groups = Fit.load("fit").groups
    alone = fit("eye-head", two_heads[24:])
    assert groups["=A/b"]["parameters"] == alone.params
    assert alone.params["head_share_horizontal"] == pytest.approx(0.7, abs=0.01)
    scores = Path("fit/scores.csv").read_text("utf-8-sig")
    assert "\n007," in scores
    assert "\n=" not in scores

    assert (
        cli("run", "eye-head", "--params", f"fit/{groups['007']['file']}", "--out", "run")[0] == 0
    )
    used = json.loads(Path("run/run.json").read_text())["parameters"]
    assert used["head_share_horizontal"] == pytest.approx(0.2, abs=0.01)
    assert "a fit for each group" in cli("run", "eye-head", "--params", "fit/params.json")[2]


def test_a_stopped_fit_goes_on_unless_its_trials_changed(two_heads, tmp_path, monkeypatch):
    calls, run = [], Method.fit

    def counted(*job):
        calls.append(job)
        if len(calls) == 2:
            raise KeyboardInterrupt
        return run(*job)

    monkeypatch.setattr(Method, "fit", counted)
    options = {"by": "subject", "backend": "equations", "out": tmp_path}
    with pytest.raises(KeyboardInterrupt):
        fit("eye-head", two_heads, **options)
    assert not (tmp_path / "params.json").exists()
    assert len(fit("eye-head", two_heads, **options).groups) == 2
    assert len(calls) == 3
    fit("eye-head", two_heads[2:], **options, force=True)
    assert len(calls) == 4


@pytest.mark.slow
def test_a_cluster_gives_the_same_fits(two_heads):
    pytest.importorskip("distributed")
    options = {"by": "subject", "backend": "equations"}
    spread = fit("eye-head", two_heads, scheduler="local", **options)
    assert spread.groups == fit("eye-head", two_heads, **options).groups


def test_a_persons_fixations_are_sampled_from_their_rows_alone():
    looks = [
        (who, n, ms) for who, ms in [("a", 200), ("b", 900)] for n in range(8) for _ in range(4)
    ]
    table = pd.DataFrame(looks, columns=["subject", "trial", "fixation_ms"])
    table = table.assign(fixated=["left", "right"] * 32, left_value=3, right_value=1, choice="left")
    _, informed = nengo_gaze.models.find_model("addm")().read(table, {})
    assert set(informed.narrowed(np.arange(8, 16)).recorded.later.lengths) == {900}


def test_a_bound_and_a_trade_off_are_warned_of(person, two_heads):
    plain = TRUE | {"unfixated_discount": 1}  # choices then show only drift over variance
    table = person[["left_value", "right_value"]]
    choices = simulate("addm", table, backend="equations", params=plain).trials[[*table, "choice"]]
    tangled = fit("addm", choices, backend="equations", free="drift_gain,noise", params=plain)
    assert any("drift_gain and noise trade off" in warning for warning in tangled.warnings)
    all_the_way = two_heads.assign(head_azimuth_deg=two_heads["target_azimuth_deg"])
    turned = fit("eye-head", all_the_way, backend="equations")
    assert any("head_share_horizontal is at its upper bound" in each for each in turned.warnings)


@pytest.mark.parametrize(
    ("change", "options", "message"),
    [
        (lambda trials: trials, {"free": "nois"}, "noise"),
        (lambda trials: trials, {"free": "variant"}, "not a continuous quantity"),
        (lambda trials: trials, {"by": "subjet"}, "^by: unknown column"),
        (lambda trials: trials.drop(columns="choice"), {}, "no choice"),
        (lambda trials: trials[:3], {}, "3 responses"),
        (lambda trials: trials.assign(choice=[0, 1] * 300), {}, "left=1"),
    ],
)
def test_bad_input_is_named(person, change, options, message):
    with pytest.raises(InputError, match=message):
        fit("addm", change(person), **options)


def test_a_stored_fit_opens_whole():
    stored = Fit.load(STORED)
    pd.testing.assert_series_equal(
        stored.scores["value"], pd.read_csv(STORED / "scores.csv")["value"]
    )
    used = simulate("eye-head", params=STORED / "params.json").model.params
    assert used.head_share_horizontal == stored.params["head_share_horizontal"] != 0.5
    assert len(stored.plot().axes) == 2
