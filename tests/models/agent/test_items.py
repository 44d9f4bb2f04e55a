"""The agent in a scene of numbered items."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from nengo_gaze import InputError, Result, check, fit, simulate
from nengo_gaze.models.action_fields.layout import SITES_DEG
from nengo_gaze.models.agent.many import columns
from nengo_gaze.models.agent.parameters import NINE_ITEMS
from nengo_gaze.models.choices.items.columns import default_layout, names

GAZE_MATTERS = {"preview": 0, "unfixated_discount": 0.3, "adaptation_time": 1.0, "urgency": 0.3}
QUICK = GAZE_MATTERS | {"await_reach": False, "time_limit": 5}


def scene(*values, **more):
    return pd.DataFrame([dict(zip(names(len(values), "value"), values, strict=True)) | more])


SQUARE = scene(5, 5, 5, 5).assign(
    **dict(zip(names(4, "azimuth_deg"), (-12, 12, -12, 12), strict=True)),
    **dict(zip(names(4, "elevation_deg"), (9, 9, -9, -9), strict=True)),
)


def run(table, repeats=24, params=QUICK, **options):
    return simulate("agent", table, repeats=repeats, params=params, **options)


@pytest.fixture(scope="module")
def intact():
    return run(SQUARE, 48)


def test_its_own_saccades_bring_each_item_to_the_fovea():
    result = run(SQUARE, 2, record=["BODY", "IOR", "BURST"])
    recording, places = result.recording, np.array([[-12, 9], [12, 9], [-12, -9], [12, -9]])
    for look in result.fixations.itertuples():
        end = np.searchsorted(recording.time_ms, look.onset_ms + 1)
        assert np.hypot(*recording["BODY"][look.trial, end, :2] - places[look.fixated - 1]) < 5
    assert result.trials["n_items_seen"].min() >= 2
    # The first item's inhibition outlasts the saccade that leaves it.
    first, second = list(result.fixations.itertuples())[:2]
    landed = recording["IOR"][0, np.searchsorted(recording.time_ms, second.onset_ms)]
    assert landed.argmax() == first.fixated - 1
    assert landed.max() > 0.1


@pytest.mark.slow
def test_silencing_a_patch_of_the_map_makes_it_neglect_the_items_there(intact):
    lesioned = run(SQUARE, 48, lesion={"BUILDUP:left": 1})
    looks, choices = (
        [getattr(each, table)[name].dropna().isin([1, 3]).mean() for each in (intact, lesioned)]
        for table, name in [("fixations", "fixated"), ("trials", "chosen_item")]
    )
    assert looks[1] < 0.1 < 0.35 < looks[0]
    assert choices[1] < choices[0] - 0.15  # noise alone can still carry an unseen item


@pytest.mark.slow
def test_stimulating_a_site_draws_looks_and_choices_there():
    table = pd.concat([SQUARE.assign(tip_current=each, tip_duration_ms=90) for each in (0, 100)])
    hurried = QUICK | {"urgency": 1, "drift_gain": 0.0005}  # so that the first look matters
    trials = run(table, 120, hurried, electrode={"tip": "BUILDUP:12,-9"}).trials
    shares = trials[["first_item", "chosen_item"]].eq(4).groupby(trials["tip_current"]).mean()
    assert shares.loc[0, "first_item"] < 0.5 < 0.9 < shares.loc[100, "first_item"]
    assert shares.loc[100, "chosen_item"] > shares.loc[0, "chosen_item"] + 0.15


@pytest.mark.slow
@pytest.mark.parametrize(("unit", "most_looks"), [("IOR", 1.5), ("PRIORITY", 0), ("BURST", 0)])
def test_silencing_a_unit_stops_the_scan(intact, unit, most_looks):
    assert len(intact.fixations) > 2.5 * len(intact.trials)
    assert len(run(SQUARE, 8, lesion={unit: 1}).fixations) <= most_looks * 8


@pytest.mark.slow
@pytest.mark.parametrize("backend", ["equations", "fast"])
def test_a_sound_and_a_sudden_item_draw_gaze(backend):
    heard = SQUARE.assign(auditory_azimuth_deg=12, auditory_elevation_deg=-9)
    result = run(pd.concat([heard, SQUARE.assign(item_4_onset_ms=400)]), 12, backend=backend)
    assert (result.trials["first_item"][:12] == 4).all()
    later = (
        result.fixations.query("trial >= 12 and fixated == 4").groupby("trial")["onset_ms"].min()
    )
    assert later.min() > 400
    assert (later < 750).sum() >= 9


@pytest.mark.slow
def test_without_onset_cells_a_sudden_item_waits_its_turn():
    table, slow = SQUARE.assign(item_4_onset_ms=400), QUICK | {"adaptation_time": 4, "urgency": 0}
    intact, numb = (
        run(table, 16, slow, lesion=lesion).fixations.query("fixated == 4 and onset_ms < 700")
        for lesion in ({}, {"ONSET": 1})
    )
    assert len(numb) < 6 < 11 < len(intact)


@pytest.mark.slow
def test_the_hand_s_field_sees_every_item_and_a_current_in_it_turns_the_hand_from_the_choice():
    table = pd.concat([scene(0, 0, 10).assign(tip_current=each) for each in (0, 60)])
    options = {"electrode": {"tip": "HAND_MOTOR:-13,0"}, "record": ["HAND_SPATIAL"]}
    result = run(table, 3, {"drift_gain": 0.0004, "noise": 0.01}, **options)
    seen = result.recording["HAND_SPATIAL"][0, 150:200].mean(axis=0)
    assert np.interp([-13, 0, 13], SITES_DEG, seen).min() > 0.8 > seen[0]
    assert list(result.trials["chosen_item"]) == [3] * 6
    assert list(result.trials["reached_item"]) == [3] * 3 + [2] * 3  # between the two plans


@pytest.mark.slow
def test_rows_differ_in_their_items_and_the_hand_goes_where_it_can_tell_them_apart(tmp_path):
    table = pd.concat([scene(10, 0), scene(0, 0, 10), scene(0, 0, None, 10, 0)])
    result = run(table, 4, {"drift_gain": 0.0004, "noise": 0.01})
    trials = result.trials
    assert list(trials["chosen_item"]) == [1] * 4 + [3] * 4 + [4] * 4
    assert list(trials["reached_item"][:8]) == [1] * 4 + [3] * 4
    assert trials["reached_item"][8:].isna().all()  # another item stands above it
    assert trials["endpoint_error_deg"].max() < 5
    assert trials["item_3_dwell_ms"][8:].isna().all()
    result.save(tmp_path)
    stored = Result.load(tmp_path)
    pd.testing.assert_frame_equal(stored.fixations, result.fixations)
    assert "looks" in stored.plot().axes[0].get_title()


@given(st.integers(2, 25))
def test_every_default_layout_is_in_view_and_apart(count):
    places = default_layout(count)
    apart = np.linalg.norm(places[:, None] - places, axis=2)[np.triu_indices(count, 1)]
    assert apart.min() >= 2 * columns.LEAST_SEPARATION_DEG
    assert (np.abs(places) <= list(columns.VIEW_DEG.values())).all()


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (SQUARE.assign(item_2_azimuth_deg=-10), "items 1 and 2 overlap"),
        (SQUARE.assign(item_3_azimuth_deg=-70), "item_3_azimuth_deg: the item is out of view"),
        (SQUARE.assign(item_3_azimuth_deg=None), "every item in the trial, or for none"),
        (scene(*range(26)), "at most 25 items"),
        (scene(1, 2, item_2_onset_ms=50), "two or more from time zero"),
        (scene(1, 2, item_0_value=3), "numbered from 1"),
        (scene(1), "no column item_2_value"),
        (scene(1, 2, None, chosen_item=3), "no value in this trial"),
    ],
)
def test_a_bad_scene_is_refused(table, message):
    with pytest.raises(InputError, match=message):
        check("agent", table)


def test_a_parameter_of_numbered_items_is_not_ignored_for_left_and_right():
    with pytest.raises(InputError, match="urgency is for numbered items"):
        simulate("agent", params={"urgency": 0.1})


@pytest.mark.slow
def test_a_fit_finds_how_long_a_look_lasts_although_it_searches_without_the_map():
    values = np.random.default_rng(0).integers(-3, 4, (200, 9))
    table = pd.DataFrame(values, columns=names(9, "value"))
    trials = run(table, 1, NINE_ITEMS | {"await_reach": False}, backend="equations").trials
    options = {"params": NINE_ITEMS, "free": "adaptation_time", "backend": "equations"}
    fitted = fit("agent", trials.drop(columns="repeat"), **options)
    low, high = fitted.groups["all"]["intervals"]["adaptation_time"]
    assert low < NINE_ITEMS["adaptation_time"] < high < 8 * low
    # The estimate is known to be low, as the page says.
    assert 0.6 < fitted.params["adaptation_time"] / NINE_ITEMS["adaptation_time"] < 1.25
