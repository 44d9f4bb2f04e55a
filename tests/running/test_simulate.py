"""What every model gets for free, shown on a small model of a user's own."""

import importlib.util
import json
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import ClassVar

import nengo
import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

import nengo_gaze
from nengo_gaze import InputError, Result, simulate
from nengo_gaze.parameters import Parameters, parameter
from nengo_gaze.process import BatchProcess
from nengo_gaze.running.interventions.surgery import scale_neurons
from nengo_gaze.tables import Column

STORED = Path(__file__).parents[1] / "stored" / "format-1"


@dataclass(frozen=True)
class RampParameters(Parameters):
    gain: float = parameter(1.0, "ours", "scales the rate", low=0)


class Pass(BatchProcess):
    def advance(self, t, x, state, dt):
        return x


class Integrate(BatchProcess):
    def __init__(self, gain):
        super().__init__(1, 1)
        self.gain = gain

    def initial_state(self):
        return {"total": [0]}

    def advance(self, t, x, state, dt):
        state["total"] += dt * self.gain * x
        return state["total"]


class Stopwatch(BatchProcess):
    def advance(self, t, x, state, dt):
        return np.column_stack([x[:, 1] > 0.5, t])


class Ramp(nengo_gaze.Model):
    name, title, citation = "ramp", "a ramp to threshold", "none"
    defaults = RampParameters()
    inputs = (Column("rate", "per second"),)
    outputs = (Column("rt_ms", "time to reach a half"),)
    signals: ClassVar = {"total": ["total"]}

    def design(self):
        return pd.DataFrame({"rate": [2, 5]})

    def settings(self, rows, keys):
        return rows[["rate"]].to_numpy()

    def time_limits(self, rows):
        return np.full(len(rows), 0.6)

    def world(self):
        return Pass(1, 1)

    def network(self, seed):
        with nengo.Network(seed=seed) as network:
            total = nengo_gaze.units.Accumulator(gain=self.params.gain)
            network.input, network.output = total.input, nengo.Node(size_in=1)
            nengo.Connection(total.output, network.output)
        network.units = {"total": total}
        return network

    def equations(self):
        return Integrate(self.params.gain)

    def observer(self):
        return Stopwatch(2, 2)

    def outcomes(self, rows, reports):
        return {"rt_ms": np.where(reports[:, 0] > 0.5, np.rint(1000 * reports[:, 1]), np.nan)}

    def plot(self, trials, rows):
        return Figure()


@pytest.mark.parametrize("backend", ["nengo", "equations"])
def test_a_registered_model_runs_its_design(backend, monkeypatch):
    monkeypatch.setattr(nengo_gaze.models, "_registered", {})
    nengo_gaze.register(Ramp)
    trials = simulate("ramp", backend=backend, params={"gain": 0.5}).trials
    np.testing.assert_allclose(trials["rt_ms"], [500, 200], rtol=0.1)


def spikes(**options):
    return simulate(Ramp, record="TOTAL", **options).recording.spikes["total"][:, :90]


def test_seeds_decide_the_spikes():
    first = spikes(repeats=2)
    assert np.array_equal(first, spikes(repeats=2))
    assert not np.array_equal(first[0], first[1])
    assert not np.array_equal(first, spikes(repeats=2, seed=1))
    assert not np.array_equal(first, spikes(repeats=2, network_seed=1))


def test_recording_and_an_empty_lesion_change_no_trial():
    plain = simulate(Ramp, repeats=3).trials
    assert plain.equals(simulate(Ramp, repeats=3, record="all", lesion={"total": 0}).trials)


def test_a_lesion_silences_its_share():
    firing = [spikes(lesion={"total": share}).any(axis=(0, 1)) for share in (0, 0.3, 1)]
    assert firing[1].sum() / firing[0].sum() == pytest.approx(0.7, abs=0.1)
    assert not firing[2].any()


@pytest.mark.parametrize("factor", [0.5, 2])
def test_neurons_scales_every_ensemble(factor):
    result = simulate(Ramp, neurons=factor)
    assert result.info["units"] == {"total": 270 * factor}
    np.testing.assert_allclose(result.trials["rt_ms"], [250, 100], rtol=0.15)


def test_neurons_can_resize_the_whole_audiovisual_network():
    network = nengo_gaze.AudioVisual()
    full = network.n_neurons
    scale_neurons(network, 0.1)
    assert network.n_neurons == pytest.approx(full / 10, rel=0.02)
    with nengo.Simulator(network, progress_bar=False, optimize=False) as simulator:
        simulator.step()


def test_the_network_is_built_once_for_a_table(monkeypatch):
    builds, build = [], nengo.Simulator.__init__
    monkeypatch.setattr(nengo.Simulator, "__init__", lambda *a, **k: builds.append(build(*a, **k)))
    assert len(simulate(Ramp, repeats=3, backend="nengo").trials) == 6
    assert len(builds) == 1


@pytest.mark.parametrize("extras", [True, False])
def test_a_trial_plot_has_values_equations_and_a_raster(extras, monkeypatch):
    if extras:
        if importlib.util.find_spec("nengo_extras") is None:
            pytest.skip("nengo-extras is not installed")
    else:
        monkeypatch.setitem(sys.modules, "nengo_extras.plot_spikes", None)
    values, raster = simulate(Ramp, record="total").plot_trial(1).axes
    assert [line.get_linestyle() for line in values.lines] == ["-", "--"]
    assert raster.images if extras else raster.collections


def test_a_raster_starts_no_tensorflow():
    script = (
        "import sys, nengo_gaze; nengo_gaze.Result.load(sys.argv[1]).plot_trial();"
        "print({'tensorflow', 'nengo_extras'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script, STORED], text=True) == "set()\n"


def test_a_trial_plot_ends_with_its_own_trial():
    result = simulate(Ramp, backend="equations", record="total")
    ends = [result.plot_trial(trial).axes[0].get_xlim()[1] for trial in (0, 1)]
    assert ends == pytest.approx([250, 100], abs=1.5)


def test_plotting_a_trial_needs_a_recording():
    with pytest.raises(InputError, match="nothing was recorded"):
        simulate(Ramp, backend="equations").plot_trial()


def test_a_saved_result_loads_whole(tmp_path):
    table = pd.DataFrame({"id": ["007", "b"], "visual_azimuth_deg": [5, 9], "rt_ms": [201, None]})
    saved = simulate("audiovisual", table, backend="equations", record="GOAL")
    saved.save(tmp_path)
    loaded = Result.load(tmp_path)
    pd.testing.assert_frame_equal(loaded.trials, saved.trials, check_dtype=False)
    assert loaded.info == saved.info
    np.testing.assert_array_equal(loaded.recording["goal"], saved.recording["goal"])

    (tmp_path / "run.json").write_text(json.dumps(saved.info | {"format_version": 99}))
    with pytest.raises(InputError, match="newer"):
        Result.load(tmp_path)


def test_a_result_stored_in_format_1_still_opens():
    result = Result.load(STORED)
    assert list(result.trials["winner"][:3]) == ["audiovisual", "visual", "auditory"]
    assert result.model.params.threshold == 0.45
    assert result.recording.spikes["GO"].shape[::2] == (6, 100)
    assert result.plot().axes


def test_a_recording_stored_in_format_2_still_opens():
    result = Result.load(STORED.with_name("format-2"))
    assert result.trials["tip_current"].tolist() == [0, 1.5]
    assert len(result.spike_times("RDV:left")) == 469
    assert len(result.fixations) == 13
    assert result.recording.spikes["RDV"].shape[::2] == (2, 12)


def test_people_stand_beside_the_model(people):
    result = simulate("audiovisual", people("mohl2020.csv"), backend="equations")
    model, observed = (bars.lines[0] for bars in result.plot().axes[0].containers)
    assert list(observed.get_xdata()) == [0, 6, 12, 18, 24, 36]
    assert list(model.get_ydata()) == [1, 1, 0, 0, 0, 0]
    published = [0.91, 0.69, 0.20, 0.12, 0.04, 0.04]
    assert list(observed.get_ydata()) == pytest.approx(published, abs=0.006)


class WideRamp(Ramp):
    def scales(self, rows):
        return np.where(rows["rate"] > 3, 2.0, 1.0)

    def network(self, seed):
        return Ramp(self.params.updated({"gain": self.scale})).network(seed)


def test_each_row_runs_on_the_network_for_its_scale():
    table = pd.DataFrame({"rate": [2, 5, 3]})
    mixed = simulate(WideRamp, table, record="total")
    narrow, wide = (simulate(Ramp, table, params={"gain": gain}).trials for gain in (1, 2))
    assert mixed.trials["rt_ms"].tolist() == [narrow.rt_ms[0], wide.rt_ms[1], narrow.rt_ms[2]]
    assert mixed.recording.spikes["total"].any(axis=(1, 2)).all()
