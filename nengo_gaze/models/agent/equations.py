"""The loop without neurons, from the equations of the models that it is made of."""

from types import SimpleNamespace

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import expit

from nengo_gaze import noise
from nengo_gaze.models.action_fields import layout as reach
from nengo_gaze.models.action_fields.equations import DRIVE, EffectorEquations
from nengo_gaze.models.addm import channels as choice
from nengo_gaze.models.addm.equations import AttentionalDDMEquations
from nengo_gaze.models.agent import links
from nengo_gaze.models.agent.channels import RESPONSE, SIGNALS, STIMULUS, VIEW
from nengo_gaze.models.agent.links import COLLICULUS, OPPOSED, ORIENTING
from nengo_gaze.models.agent.parameters import REACH, AgentParameters
from nengo_gaze.models.agent.retina import Retina
from nengo_gaze.models.antisaccade import layout as colliculus
from nengo_gaze.models.antisaccade.equations import AntisaccadeEquations
from nengo_gaze.models.audiovisual.equations import separation, similarity
from nengo_gaze.models.audiovisual.parameters import MAX_DISPARITY
from nengo_gaze.models.eye_head.node import COMMAND, EyeHeadProcess
from nengo_gaze.process import Array, BatchProcess, Channels, State, relax

WORLD = STIMULUS + Channels(key=noise.KEY_SIZE)
"""The key seeds the fields' noise, which the network draws for itself."""

_REACH_STREAM = 4


class AgentEquations(BatchProcess):
    """From `WORLD` to `RESPONSE`, with each unit in the state under its label."""

    def __init__(self, params: AgentParameters) -> None:
        super().__init__(WORLD.size, RESPONSE.size)
        self.params = params
        self._retina = Retina(params.fovea_radius)
        self._colliculus = AntisaccadeEquations(COLLICULUS)
        self._body = EyeHeadProcess(params, trigger_time=links.GO_HOLD)
        self._choice = AttentionalDDMEquations(params.choice)
        self._hand = EffectorEquations("hand", REACH)

    def initial_state(self) -> dict[str, ArrayLike]:
        state: dict[str, ArrayLike] = {unit: np.zeros(len(each)) for unit, each in SIGNALS.items()}
        for stage in (self._retina, self._colliculus, self._body, self._choice, self._hand):
            state |= stage.initial_state()
        pairs = dict.fromkeys(("disparity", "adaptation", "planned"), np.zeros(2))
        return state | pairs | {"gaze noise": 0}

    def advance(self, t: Array, x: Array, state: State, dt: float) -> Array:
        world = WORLD.split(x)
        situation = np.hstack([x[:, : STIMULUS.size], state["BODY"]])
        view = VIEW.split(self._retina.advance(t, situation, state, dt))
        self._orient(world, view, state, dt)
        self._favour(world, view, state, dt)
        body = self._shift_gaze(t, world, view, state, dt)
        evidence = (choice.STIMULUS + choice.CHANCES).join(
            len(t), values=world.values, gaze=view.fovea, noise=view.noise[:, 0]
        )
        self._choice.advance(t, evidence, state, dt)
        return RESPONSE.join(
            len(t),
            fovea=view.fovea,
            in_flight=view.in_flight,
            chosen=state["CHOICE"],
            body=body,
            hand=self._act(t, world, view, state, dt),
        )

    def _orient(
        self, world: SimpleNamespace, view: SimpleNamespace, state: State, dt: float
    ) -> None:
        sounding, disparity = world.sounding[:, None], state["disparity"]
        apart = separation(view.places.reshape(-1, 2, 2), view.sound_place[:, None])
        disparity += dt * ORIENTING.disparity_gain * sounding * apart
        np.minimum(disparity, MAX_DISPARITY, out=disparity)
        state["SIM"][...] = sounding * similarity(disparity, ORIENTING)

    def _favour(
        self, world: SimpleNamespace, view: SimpleNamespace, state: State, dt: float
    ) -> None:
        p, rates, sim = self.params, state["WHERE"], state["SIM"]
        relax(state["gaze noise"], links.noise_gain(p) * view.noise[:, 1], dt / links.NOISE_TIME)
        pull = state["gaze noise"] + links.habit(p) * world.fixation_point
        pull += p.feedback * state["RDV"][:, 0] + p.sound_pull * (sim[:, 0] - sim[:, 1])
        drive = links.PAIR_WEIGHT * (rates - rates[:, ::-1]) - p.adaptation * state["adaptation"]
        relax(state["adaptation"], rates, dt / p.adaptation_time)
        relax(rates, links.saturation(drive + pull[:, None] * OPPOSED.T), dt / links.PAIR_TIME)
        blocked = links.WISH_BLOCK * (view.fovea + world.fixation_point[:, None])
        state["WISH"][...] = expit(links.WISH_SLOPE * (rates - blocked - links.WISH_LEVEL))

    def _shift_gaze(
        self, t: Array, world: SimpleNamespace, view: SimpleNamespace, state: State, dt: float
    ) -> Array:
        planned = state["planned"]
        relax(planned, state["WISH"], dt / links.SYNAPSE)
        stimulus = colliculus.STIMULUS.join(
            len(t),
            planned=COLLICULUS.planned_ceiling * planned,
            fixation=COLLICULUS.fixation_input * (1 - planned.sum(axis=1)),
            key=world.key,
        )
        state["since_criterion"][(planned < 0.5) | (view.in_flight[:, None] > 0.5)] = 0
        bursts = self._colliculus.advance(t, stimulus, state, dt)
        is_open = np.einsum("ts,ks->tk", state["BUILDUP"], links.TO_GOAL) > 0.5
        state["GOAL"][...] = (is_open[..., None] * view.places.reshape(-1, 2, 2)).sum(axis=1)
        go = (bursts * links.TO_GO).sum(axis=1)
        return self._body.advance(t, COMMAND.join(len(t), goal=state["GOAL"], go=go), state, dt)

    def _act(
        self, t: Array, world: SimpleNamespace, view: SimpleNamespace, state: State, dt: float
    ) -> Array:
        chosen = state["CHOICE"]
        state["HOLD"][:, 0] = 1 - chosen.sum(axis=1)
        desire = links.NEUTRAL_DESIRE + links.EVIDENCE_DESIRE * state["RDV"] * OPPOSED.T
        desire += links.CHOICE_DESIRE * (chosen - chosen[:, ::-1])
        targets = np.zeros((len(t), reach.N_TARGETS, reach.TARGET.size))
        items = reach.TARGET.split(targets[:, :2])
        items.shown[...], items.value[...] = world.shown[:, None], desire
        items.x[...], items.y[...] = view.targets[:, 0::2], view.targets[:, 1::2]
        draws = noise.normal(world.key, np.rint(t / dt), 2 + reach.N_SITES, _REACH_STREAM)
        drive = DRIVE.join(
            len(t),
            targets=targets.reshape(len(t), -1),
            noise=draws[:, :2],
            white=draws[:, 2:],
            motor=-links.HOLD_STRENGTH * state["HOLD"],
        )
        return self._hand.advance(t, drive, state, dt)
