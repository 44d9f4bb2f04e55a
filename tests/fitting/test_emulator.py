"""The emulator, on a user's own model whose likelihood is known."""

import dataclasses

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from nengo_gaze import Channels, InputError, Model, TrialProcess, compare, fit, noise, simulate
from nengo_gaze.fitting.methods import Method, emulated
from nengo_gaze.models import find_model
from nengo_gaze.models.parts.fit_plan import Range
from nengo_gaze.models.parts.table_plan import TablePlan
from nengo_gaze.parameters import Parameters, parameter
from nengo_gaze.tables import Column

OPTIONS = {"backend": "equations", "free": "sensitivity", "hold_out": False}


@dataclasses.dataclass(frozen=True)
class Sensitivity(Parameters):
    sensitivity: float = parameter(1.0, "ours", "signal for each unit of contrast", low=0)


class Passing(TrialProcess):
    def step(self, t, x, state, out, dt):
        out[0] = x[0]


class Judge(TrialProcess):
    def step(self, t, x, state, out, dt):
        out.done, out.seen = 1, x[1] > 0


class Detection(Model):
    name = title = citation = "detection"
    defaults = Sensitivity()
    inputs, outputs = (Column("contrast", ""),), (Column("seen", "", "truth"),)
    design = network = plot = None

    def settings(self, rows, keys):
        return self.params.sensitivity * rows[["contrast"]].to_numpy() + noise.normal(keys, 0)

    def time_limits(self, rows):
        return np.full(len(rows), 0.001)

    def world(self):
        return Passing(1, 1)

    equations = world

    def observer(self):
        return Judge(2, Channels(done=1, seen=1))

    def outcomes(self, rows, reports):
        return {"seen": reports[:, 1]}


class TwiceCounted(TablePlan):
    needs = ("seen",)

    def ranges(self):
        return {"sensitivity": Range(1, 0.2, 5)}

    def tallies(self, rows, outputs):
        return 2 * super().tallies(rows, outputs)


class Careless(Detection):
    fit_plan = TwiceCounted


def observer(sensitivity, seed=0):
    rng = np.random.default_rng(seed)
    contrast = rng.choice([-1, -0.3, 0.3, 1], 600)
    return pd.DataFrame({"contrast": contrast, "seen": rng.normal(sensitivity * contrast) > 0})


@pytest.mark.slow
@pytest.mark.parametrize("model", [Detection, Careless])
def test_the_interval_is_the_exact_one_even_if_trials_are_counted_twice(model):
    table, grid = observer(1.4), np.geomspace(0.2, 5, 2000)
    signed = (table["contrast"] * (2 * table["seen"] - 1)).to_numpy()
    posterior = np.exp(stats.norm.logcdf(np.outer(grid, signed)).sum(axis=1))
    exact = np.interp([0.025, 0.975], posterior.cumsum() / posterior.sum(), grid)
    fitted = fit(model, table, **OPTIONS)
    assert fitted.info["method"] == "emulator"
    found = fitted.groups["all"]["intervals"]["sensitivity"]
    assert found == pytest.approx(exact, abs=0.12 * np.ptp(exact))


def test_it_is_trained_once_for_everyone_and_outlasts_a_stop(tmp_path, monkeypatch):
    table = pd.concat(observer(s, n).assign(subject=n) for n, s in enumerate([0.5, 2]))
    trained, train, run = [], emulated.train_emulator, Method.fit
    monkeypatch.setattr(emulated, "train_emulator", lambda *a: trained.append(a) or train(*a))
    monkeypatch.setattr(Method, "fit", lambda *job: (_ for _ in ()).throw(KeyboardInterrupt))
    with pytest.raises(KeyboardInterrupt):
        fit(Detection, table, by="subject", out=tmp_path, **OPTIONS)
    monkeypatch.setattr(Method, "fit", run)
    fitted = fit(Detection, table, by="subject", out=tmp_path, **OPTIONS)
    assert len(trained) == 1
    found = [fitted.params_of(n)["sensitivity"] for n in (0, 1)]
    assert found == pytest.approx([0.5, 2], rel=0.3)


def test_fits_without_a_likelihood_are_compared_by_their_counts():
    table, options = observer(2.5), OPTIONS | {"hold_out": True}
    dull = fit(Detection, table, prior={"sensitivity": "uniform:0.3,0.5"}, **options)
    assert compare(dull, fit(Detection, table, method="counts", **options)).best == "fit 2"


def test_a_model_without_a_plan_needs_free():
    with pytest.raises(InputError, match="Name them in free"):
        fit(Detection, observer(1), backend="equations")


def test_one_person_does_not_move_what_times_the_agents_looks_together():
    plan = find_model("agent").fit_plan(None, None, None)
    assert plan.unfixed(300) == {"adaptation", "gaze_noise"}
    assert plan.unfixed(2000) == set()


@pytest.mark.slow
def test_a_deadline_does_not_bias_it_and_a_cluster_changes_nothing():
    pytest.importorskip("distributed")
    true = {"drift_gain": 0.0002, "noise": 0.02}
    values = np.random.default_rng(0).integers(0, 11, (800, 2))
    design = pd.DataFrame(values, columns=["left_value", "right_value"]).assign(deadline_ms=2000)
    trials = simulate("addm", design, backend="equations", seed=3).trials
    table = trials[[*design, "choice", "rt_ms"]].assign(subject=np.arange(800) // 400)
    options = OPTIONS | {"free": list(true), "by": "subject"}
    fitted = fit("addm", table, **options)
    for entry in fitted.groups.values():
        for name, value in true.items():
            assert abs(entry["estimates"][name] - value) < 0.75 * np.ptp(entry["intervals"][name])
    assert fit("addm", table, scheduler="local", **options).groups == fitted.groups
