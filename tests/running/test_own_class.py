"""A user's own class is what runs, and what the result names."""

import dataclasses
import json

import numpy as np
import pandas as pd
import pytest

from nengo_gaze import InputError, InputRemark, Result, fit, simulate, train
from nengo_gaze.models.action_fields.model import ActionFieldsModel
from nengo_gaze.models.addm.equations import AttentionalDDMEquations
from nengo_gaze.models.addm.model import AttentionalDDMModel, ManyChoiceModel
from nengo_gaze.models.addm.network import AttentionalDDM

PAIRS = pd.DataFrame({"left_value": [8, 1] * 3, "right_value": [1, 8] * 3})
ITEMS = pd.DataFrame({"item_1_value": [1], "item_2_value": 2, "item_3_value": 9})
QUICK = {"backend": "equations"}


class Renamed(AttentionalDDMModel):
    name = "renamed"
    defaults = dataclasses.replace(AttentionalDDMModel.defaults, noise=0.03)


class OwnNetwork(AttentionalDDMModel):
    def network(self, seed):
        return AttentionalDDM(self.params, seed=seed)


class Hasty(AttentionalDDMModel):
    def equations(self):
        return AttentionalDDMEquations(self.params.updated({"noise": 2 * self.params.noise}))


def test_a_subclass_is_not_swapped_for_the_stock_model_of_numbered_items():
    with pytest.raises(InputError, match=r"OwnNetwork changes network .*ManyChoiceModel"):
        simulate(OwnNetwork, ITEMS, **QUICK)
    result = simulate(Renamed, ITEMS, **QUICK)
    assert type(result.model) is Renamed
    info = result.info
    assert (info["model"], info["class"]) == ("renamed", f"{__name__}.Renamed")
    assert info["parameters"]["noise"] == 0.03


def test_the_subclass_that_the_refusal_offers_sees_every_item():
    class Mine(ManyChoiceModel):
        pass

    result = simulate(Mine, ITEMS, **QUICK)
    assert (type(result.model), result.model.n_items) == (Mine, 3)


def test_its_own_attributes_and_methods_are_in_force():
    class Mine(ManyChoiceModel):
        title = "mine"

        def time_limits(self, rows):
            return np.full(len(rows), 0.01)

    result = simulate(Mine, ITEMS, **QUICK)
    assert result.model.title == "mine"
    assert result.trials["chosen_item"].isna().all()


def test_a_subclass_s_read_is_given_the_columns_as_a_plain_mapping():
    class Costly(AttentionalDDMModel):
        def read(self, source, renames):
            return super().read(source, renames | {"values": "costs"})

    rows = PAIRS.rename(columns={"left_value": "L"})
    trials = simulate(Costly, rows, columns={"left_value": "L"}, **QUICK).trials
    assert list(trials["left_value"]) == list(-PAIRS["left_value"])


def test_a_change_to_only_the_network_or_the_equations_is_remarked_on():
    with pytest.warns(InputRemark, match=r"changes network\(\) but not equations\(\)"):
        simulate(OwnNetwork, PAIRS, **QUICK)
    with pytest.warns(InputRemark, match=r"changes equations\(\) but not network\(\)"):
        simulate(Hasty, PAIRS)
    assert simulate(OwnNetwork, PAIRS).remarks == simulate(Hasty, PAIRS, **QUICK).remarks == []


def test_the_stock_likelihood_is_not_used_for_other_equations():
    looks = PAIRS.loc[PAIRS.index.repeat(3)].assign(aoi=[1, 2, 1] * 6, fix_dur=300, choice="left")
    with pytest.raises(
        InputError, match="Hasty changes the model, so the exact likelihood no longer applies"
    ):
        fit(Hasty, looks.assign(trial=looks.index), method="likelihood", **QUICK)


def test_train_runs_a_subclass_or_says_why_not():
    class Slow(ActionFieldsModel):
        def faults(self, rows):
            raise InputError("this is Slow")

    class Rewired(ActionFieldsModel):
        def network(self, seed):
            return super().network(seed)

    with pytest.raises(InputError, match="this is Slow"):
        train(Slow, trials=1, **QUICK)
    with pytest.raises(InputError, match="Rewired changes network"):
        train(Rewired, trials=1, **QUICK)


@pytest.fixture(scope="module")
def stored(tmp_path_factory):
    folder = tmp_path_factory.mktemp("own")
    result = simulate(Renamed, PAIRS.assign(tip_current=1), record="RDV", electrode={"tip": "RDV"})
    result.save(folder)
    return result, folder


@pytest.mark.parametrize("changes", [{}, {"class": "elsewhere.Mine"}, {"parent": None}])
def test_its_result_loads_with_or_without_the_class(stored, changes):
    result, folder = stored
    info = result.info | ({"class": "elsewhere.Mine"} if changes else {})
    (folder / "run.json").write_text(
        json.dumps(info | {"description": info["description"] | changes})
    )
    loaded = Result.load(folder)
    assert isinstance(loaded.model, Renamed) == (not changes)
    pd.testing.assert_frame_equal(loaded.trials, result.trials.astype({"repeat": "Int64"}))
    pd.testing.assert_frame_equal(loaded.fixations, result.fixations)
    align = "stimulus" if "parent" in changes else "response"
    pd.testing.assert_frame_equal(loaded.rates("RDV:left", align), result.rates("RDV:left", align))
    assert len(loaded.plot().axes) > 1
    if changes:
        with pytest.raises(InputError, match=r"elsewhere\.Mine is not defined here"):
            loaded.model.network(0)


def test_so_does_one_from_before_the_class_was_stored(stored):
    result, folder = stored
    info = {key: each for key, each in result.info.items() if key not in ("class", "description")}
    (folder / "run.json").write_text(json.dumps(info | {"model": "unheard-of"}))
    loaded = Result.load(folder)
    assert loaded.trials["choice"].tolist() == result.trials["choice"].tolist()
    np.testing.assert_array_equal(loaded.spike_times("RDV"), result.spike_times("RDV"))
    assert len(loaded.plot_trial().axes) > 0
