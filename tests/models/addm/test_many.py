"""`addm` with numbered items, and the tables that hold them."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from nengo_gaze import InputError, Result, check, simulate
from nengo_gaze.models.choices.items.columns import names
from nengo_gaze.models.choices.items.plan import measures


def ratings(n_trials, n_items):
    values = np.random.default_rng(0).integers(0, 11, (n_trials, n_items))
    return pd.DataFrame(values, columns=names(n_items, "value"))


def test_two_numbered_items_are_the_papers_model():
    table, options = ratings(4000, 2), {"backend": "equations", "params": {"left_first": 0.5}}
    numbered = simulate("addm", table, **options).trials
    pair = simulate("addm", table.set_axis(["left_value", "right_value"], axis=1), **options).trials
    assert numbered["rt_ms"].mean() == pytest.approx(pair["rt_ms"].mean(), rel=0.05)
    at_last = (pair["choice"] == pair["last_fixation"]).mean()
    assert (numbered["chosen_item"] == numbered["last_item"]).mean() == pytest.approx(
        at_last, abs=0.03
    )


@pytest.mark.parametrize("params", [{}, {"urgency": 0.2, "preview": 0, "unseen_value": 5}], ids=str)
def test_the_spikes_follow_the_equations(params):
    table = ratings(400, 5)
    spikes, equations = (
        pd.DataFrame(measures(table, simulate("addm", table, backend=each, params=params).trials))
        for each in ("fast", "equations")
    )
    np.testing.assert_allclose(spikes.mean(), equations.mean(), rtol=0.12)


def test_an_unseen_item_counts_for_its_own_value_only_with_preview():
    table = pd.DataFrame([[0, 0, 10]], columns=names(3, "value"))
    stare = {"first_fixation": 20, "fixation_spread": 0, "noise": 0, "unfixated_discount": 1}

    def chosen(lesion=None, **params):
        params = stare | {"time_limit": 2} | params
        trials = simulate("addm", table, repeats=9, params=params, lesion=lesion).trials
        return trials["chosen_item"].notna().groupby(trials["first_item"].eq(3).fillna(False)).sum()

    assert chosen().sum() == 9
    blind = chosen(preview=0)
    assert blind.get(False, 0) == 0 < blind[True] < 9
    assert chosen({"SEEN": 1}, preview=0).sum() == 0


@pytest.mark.slow
def test_silencing_each_unit_changes_the_choice():
    table = pd.DataFrame([[2, 10, 2]], columns=names(3, "value"))

    def run(*units):
        params, lesion = {"urgency": 0.5, "time_limit": 4}, dict.fromkeys(units, 1)
        return simulate("addm", table, repeats=60, params=params, lesion=lesion).trials

    intact = run()
    assert (run("DRIFT")["chosen_item"] == 2).mean() < 0.55 < (intact["chosen_item"] == 2).mean()
    assert run("URGENCY")["rt_ms"].mean() > 1.2 * intact["rt_ms"].mean()
    assert all(run(unit)["chosen_item"].isna().all() for unit in ("RDV", "CHOICE"))


def test_a_table_of_fixations_is_summed_up_and_sampled_from():
    looks = pd.DataFrame({"trial": np.repeat(range(30), 4), "fixated": [2, 3, 2, 1] * 30})
    table = looks.assign(fixation_ms=200, item_1_value=4, item_2_value=3, item_3_value=1)
    result = simulate("addm", table.assign(chosen_item=1, rt_ms=1000), backend="equations")
    observed = result.trials.filter(like="observed_").iloc[0]
    assert list(observed) == [1, 1000, 4, 3, 2, 1, 200, 400, 200]
    assert set(result.trials["first_item"]) == {2}
    assert result.fixations["fixation_ms"].median() == 200
    with pytest.raises(InputError, match="no value in this trial"):
        check("addm", table.assign(item_3_value=None))


def test_a_stored_run_of_numbered_items_opens_whole():
    folder = Path(__file__).parents[2] / "stored" / "items-1"
    result = Result.load(folder)
    assert result.model.n_items == 3
    for table, file in [(result.trials, "trials.csv"), (result.fixations, "fixations.csv")]:
        np.testing.assert_array_equal(table.astype(float), pd.read_csv(folder / file))


def test_glam_s_items_are_renumbered(tmp_path):
    (path := tmp_path / "glam.csv").write_text(
        "trial,choice,rt,item_value_0,item_value_1,item_value_2\n0,0,1.4,7,3,2\n1,2,1.1,2,4,6\n"
    )
    trials = check("agent", path).trials
    assert list(trials["observed_chosen_item"]) == [1, 3]
    assert list(trials["item_3_value"]) == [2, 6]
    assert list(trials["observed_rt_ms"]) == [1400, 1100]


def test_a_lab_s_own_names_are_mapped():
    table = pd.DataFrame({"a": [1], "b": 2, "c": 3, "picked": 2})
    columns = dict(zip([*names(3, "value"), "chosen_item"], table, strict=True))
    assert check("addm", table, columns=columns).trials["observed_chosen_item"].item() == 2


@pytest.mark.parametrize("name", ["fixation_ms", "fixated", "fix_num"])
def test_mapping_one_column_of_fixations_alone_has_no_effect(name):
    table = ratings(4, 3).assign(mine=[1, 2, 3, 1])
    plain = simulate("addm", table, backend="equations")
    mapped = simulate("addm", table, backend="equations", columns={name: "mine"})
    pd.testing.assert_frame_equal(mapped.trials, plain.trials)
    assert any(name in line and "has no effect" in line for line in mapped.info["remarks"])
