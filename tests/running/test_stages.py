"""A model's default stages, and channels that are matched by name."""

import nengo
import pandas as pd
import pytest

from nengo_gaze import Channels, InputError, Model, TrialProcess, simulate, units
from nengo_gaze.tables import Column

TABLE = pd.DataFrame({"rate": [2.0, 0.0], "start": [0.1, 0.1]})
GIVEN = Channels(rate=1, start=1)


class Rise(TrialProcess):
    def step(self, t, x, state, out, dt):
        out.go = x.start + t * x.rate > 0.5005


class Copy(TrialProcess):
    def step(self, t, x, state, out, dt):
        out.flat = x


class Button(TrialProcess):
    def step(self, t, x, state, out, dt):
        out.done, out.rt_ms = x.go > 0.5, 1000 * t


class Plain(Model):
    name, inputs, outputs = (
        "plain",
        [Column("start", ""), Column("rate", "")],
        [Column("rt_ms", "")],
    )

    def equations(self):
        return Rise(GIVEN, Channels(go=1))

    def network(self, seed):
        with nengo.Network(seed=seed) as network:
            rise, go = units.Accumulator(), units.Threshold(0.5)
            network.input, network.output = nengo.Node(size_in=2), go.output
            nengo.Connection(network.input[0], rise.input, synapse=None)
            nengo.Connection(rise.output, go.input)
            nengo.Connection(network.input[1], go.input)
        network.units = {}
        return network


def changed(**stages):
    return type("Changed", (Plain,), {k: lambda *_, v=v: v for k, v in stages.items()})


@pytest.mark.parametrize(("backend", "within"), [("equations", 0), ("fast", 40)])
def test_a_network_and_its_equations_are_a_whole_model(backend, within):
    result = simulate(Plain, TABLE, backend=backend)
    assert result.trials["rt_ms"][0] == pytest.approx(201, abs=within)
    assert pd.isna(result.trials["rt_ms"][1])
    assert result.plot().axes


REPORT = Channels(done=1, rt_ms=1)


@pytest.mark.parametrize("backend", ["equations", "fast"])
@pytest.mark.parametrize(
    ("stages", "said"),
    [
        (
            {"world": Copy(*[Channels(start=1, rate=1)] * 2)},
            "equations take the channel rate at position 0",
        ),
        (
            {"observer": Button(Channels(go=1) + GIVEN, REPORT)},
            "observer takes the channel go at position 0",
        ),
        (
            {"observer": Button(GIVEN + Channels(go=1), Channels(rt_ms=1, done=1))},
            "done must be the first",
        ),
        (
            {"observer": Button(Channels(go=1), REPORT)},
            "must take the world's 2 numbers followed by the 1",
        ),
        ({"settings": {"rate": 1, "strat": 0}}, "unknown channel 'strat'. Did you mean 'start'"),
        ({"settings": {"rate": 1}}, "nothing gives a value for the channel start"),
    ],
)
def test_a_channel_out_of_place_is_an_error(stages, said, backend):
    with pytest.raises(InputError, match=said):
        simulate(changed(**stages), TABLE, backend=backend)


def test_a_stage_may_have_its_own_names_and_groups():
    observer = Button(Channels(shown=Channels(speed=1, start=1), go=1), REPORT)
    assert (
        simulate(changed(observer=observer), TABLE, backend="equations").trials["rt_ms"][0] == 201
    )


def test_a_model_with_no_equations_still_runs_in_spikes():
    class Spikes(
        changed(world=Copy(GIVEN, GIVEN), observer=Button(GIVEN + Channels(go=1), REPORT))
    ):
        def equations(self):
            raise RuntimeError("there are none")

    assert simulate(Spikes, TABLE).trials["rt_ms"].notna().tolist() == [True, False]
