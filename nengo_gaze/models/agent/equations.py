"""The loop without neurons, from the equations of the models that it is made of."""

from typing import Any

import numpy as np

from nengo_gaze import noise
from nengo_gaze.models.action_fields import layout as reach
from nengo_gaze.models.action_fields.equations import DRIVE, EffectorEquations
from nengo_gaze.models.addm import channels as choice
from nengo_gaze.models.addm.channels import LEFT, RIGHT
from nengo_gaze.models.addm.equations import AttentionalDDMEquations
from nengo_gaze.models.agent import links
from nengo_gaze.models.agent.channels import RESPONSE, VIEW, WORLD
from nengo_gaze.models.agent.links import COLLICULUS, ORIENTING
from nengo_gaze.models.agent.parameters import REACH, AgentParameters
from nengo_gaze.models.agent.retina import Retina
from nengo_gaze.models.antisaccade import layout as colliculus
from nengo_gaze.models.antisaccade.equations import ColliculusEquations
from nengo_gaze.models.audiovisual.equations import angle_between, similarity
from nengo_gaze.models.audiovisual.parameters import MAX_DISPARITY
from nengo_gaze.models.eye_head.equations import COMMAND, EyeHeadProcess, has_moved
from nengo_gaze.steps import TrialProcess
from nengo_gaze.steps.maths import clip, relaxed, sigmoid

SACCADE_DELAY, REACH_DELAY = 0.048, 0.079
"""Seconds from a wish to the eye's movement, and from the choice to the hand's, as measured in
`AgentEquations`."""

_REACH_STREAM = 4


class _Loop(TrialProcess):
    """Seeing, wishing to look, and choosing. A subclass moves the eye and the hand."""

    def __init__(self, params: AgentParameters, own_state: dict[str, Any]) -> None:
        self.params, self._orienting = params, ORIENTING
        self._noise_gain, self._habit = links.noise_gain(params), links.habit(params)
        self._retina = Retina(params.fovea_radius)
        self._body = EyeHeadProcess(params, trigger_time=links.GO_HOLD)
        self._choice = AttentionalDDMEquations(params.choice)
        state = {
            **{name: np.zeros(2) for name in ("SIM", "WHERE", "WISH", "disparity", "adaptation")},
            "gaze_noise": 0,
            "view": VIEW,
            "evidence": choice.STIMULUS + choice.CHANCES,
            "decision": choice.RESPONSE,
        }
        parts = self._retina.state | self._body.state | self._choice.state
        super().__init__(WORLD, RESPONSE, state | parts | own_state)

    def step(self, t: float, x: Any, state: Any, out: Any, dt: float) -> None:
        view, evidence = state.view, state.evidence
        self._retina.see(x, state.BODY, self._is_in_flight(t, state), state, view, dt)
        self._orient(x, state, dt)
        self._step_gaze_pair(x, state, dt)
        self._shift_gaze(t, x, state, out, dt)
        evidence.values, evidence.gaze, evidence.noise = x.values, view.fovea, view.noise[0]
        self._choice.step(t, evidence, state, state.decision, dt)
        self._act(t, x, state, out, dt)
        out.fovea, out.in_flight, out.chosen = view.fovea, view.in_flight, state.CHOICE

    def _orient(self, x: Any, state: Any, dt: float) -> None:
        if not x.sounding:
            state.SIM = 0
            return
        for item in range(2):
            apart = angle_between(state.view.places[item], state.view.sound_place)
            growth = dt * self._orienting.disparity_gain * x.sounding * apart
            state.disparity[item] = min(state.disparity[item] + growth, MAX_DISPARITY)
            state.SIM[item] = x.sounding * similarity(state.disparity[item], self._orienting)

    def _step_gaze_pair(self, x: Any, state: Any, dt: float) -> None:
        p, rates, adapted = self.params, state.WHERE, state.adaptation
        noise_input = self._noise_gain * state.view.noise[1]
        state.gaze_noise = relaxed(state.gaze_noise, noise_input, dt / links.NOISE_TIME)
        pull = state.gaze_noise + self._habit * x.fixation_point
        pull += p.feedback * state.RDV + p.sound_pull * (state.SIM[LEFT] - state.SIM[RIGHT])
        lead = rates[LEFT] - rates[RIGHT]
        for side in range(2):
            sign = 1.0 if side == LEFT else -1.0
            drive = links.PAIR_WEIGHT * sign * lead - p.adaptation * adapted[side] + sign * pull
            adapted[side] = relaxed(adapted[side], rates[side], dt / p.adaptation_time)
            rates[side] = relaxed(rates[side], links.saturation(drive), dt / links.PAIR_TIME)

    def _above_wish_level(self, side: int, x: Any, state: Any) -> float:
        """How far a side's rate is above the level at which it wishes for a look."""
        blocked = links.WISH_BLOCK * (state.view.fovea[side] + x.fixation_point)
        return state.WHERE[side] - blocked - links.WISH_LEVEL

    def _is_in_flight(self, t: float, state: Any) -> bool:
        raise NotImplementedError

    def _shift_gaze(self, t: float, x: Any, state: Any, out: Any, dt: float) -> None:
        raise NotImplementedError

    def _act(self, t: float, x: Any, state: Any, out: Any, dt: float) -> None:
        raise NotImplementedError


class AgentEquations(_Loop):
    """From `WORLD` to `RESPONSE`, with each unit in the state under its label."""

    def __init__(self, params: AgentParameters) -> None:
        self._colliculus = ColliculusEquations(COLLICULUS)
        self._hand = EffectorEquations("hand", REACH)
        state = {
            "GOAL": np.zeros(2),
            "HOLD": np.zeros(1),
            "ONSET": np.zeros(2),
            "familiar": np.zeros(2),
            "VALUE": np.zeros(reach.N_TARGETS),
            "planned": np.zeros(2),
            "to_colliculus": colliculus.STIMULUS,
            "bursts": colliculus.RESPONSE,
            "command": COMMAND,
            "to_hand": DRIVE,
        }
        super().__init__(params, state | self._colliculus.state | self._hand.labelled_state)

    def _is_in_flight(self, t: float, state: Any) -> bool:
        return has_moved(state.BODY, state)

    def _shift_gaze(self, t: float, x: Any, state: Any, out: Any, dt: float) -> None:
        planned, stimulus, command = state.planned, state.to_colliculus, state.command
        for side in range(2):
            present, familiar = x.shown + state.SIM[side], state.familiar
            familiar[side] = relaxed(familiar[side], present, dt / links.ONSET_TIME)
            state.ONSET[side] = clip(present - familiar[side], 0.0, 1.0)
            stimulus.reactive[side] = COLLICULUS.reactive_ceiling * state.ONSET[side]
            state.WISH[side] = sigmoid(links.WISH_SLOPE * self._above_wish_level(side, x, state))
            planned[side] = relaxed(planned[side], state.WISH[side], dt / links.SYNAPSE)
            stimulus.planned[side] = COLLICULUS.planned_ceiling * planned[side]
            if planned[side] < 0.5 or state.view.in_flight:
                state.since_criterion[side] = 0  # which arms that side's gate again
        stimulus.fixation = COLLICULUS.fixation_input * (1 - (planned[LEFT] + planned[RIGHT]))
        stimulus.key = x.key
        self._colliculus.step(t, stimulus, state, state.bursts, dt)

        state.GOAL = 0
        for item in range(2):
            if _dot(links.TO_GOAL[item], state.BUILDUP) > 0.5:
                for axis in range(2):
                    state.GOAL[axis] += state.view.places[item, axis]
        command.goal, command.go = state.GOAL, _dot(links.TO_GO[0], state.BURST)
        self._body.step(t, command, state, out.body, dt)

    def _act(self, t: float, x: Any, state: Any, out: Any, dt: float) -> None:
        chosen, drive, step = state.CHOICE, state.to_hand, round(t / dt)
        state.HOLD = 1 - (chosen[LEFT] + chosen[RIGHT])
        for item in range(2):
            target, sign = drive.targets[item], 1.0 if item == LEFT else -1.0
            target.value = links.NEUTRAL_DESIRE + links.EVIDENCE_DESIRE * state.RDV * sign
            target.value += links.CHOICE_DESIRE * (chosen[item] - chosen[1 - item])
            target.shown, state.VALUE[item] = x.shown, target.value
            target.x, target.y = state.view.targets[item, 0], state.view.targets[item, 1]
        draw_hand_noise(x.key, step, drive)
        drive.motor = -links.HOLD_STRENGTH * state.HOLD
        self._hand.step(t, drive, state.hand, out.hand, dt)


class DelayedAgentEquations(_Loop):
    """The coarser loop on which a fit searches. It ends as the hand starts.

    The colliculus and the reach field are replaced by the delays that they take, and the body
    jumps to where a shift ends, and is blind for as long as gaze would take to get there.
    """

    def __init__(self, params: AgentParameters) -> None:
        clocks = dict.fromkeys(("wished_for", "lands_at", "chosen_for"), 0)
        super().__init__(params, clocks | {"aimed_at": -1})

    def _is_in_flight(self, t: float, state: Any) -> bool:
        return t < state.lands_at

    def _shift_gaze(self, t: float, x: Any, state: Any, out: Any, dt: float) -> None:
        side = LEFT if state.WHERE[LEFT] > state.WHERE[RIGHT] else RIGHT
        is_wished = self._above_wish_level(side, x, state) > 0 and side != state.aimed_at
        state.wished_for = state.wished_for + dt if is_wished else 0.0
        if state.wished_for > SACCADE_DELAY - dt / 2 and not state.view.in_flight:
            self._body.jump(state.view.places[side, 0], state.view.places[side, 1], state)
            state.aimed_at, state.wished_for = side, 0
            state.lands_at, state.seen.fresh = t + state.plan.vor_onset, False
            out.body = state.BODY

    def _act(self, t: float, x: Any, state: Any, out: Any, dt: float) -> None:
        if state.chosen_for > REACH_DELAY - dt / 2:
            out.hand.onset = t
        state.chosen_for += dt * (state.CHOICE[LEFT] + state.CHOICE[RIGHT])


def draw_hand_noise(key: Any, step: int, drive: Any) -> None:
    """Fill in that of the command and of the motor field."""
    for axis in range(2):
        drive.noise[axis] = noise.normal_at(key, step, axis, _REACH_STREAM)
    for site in range(reach.N_SITES):
        drive.white[site] = noise.normal_at(key, step, 2 + site, _REACH_STREAM)


def _dot(weights: Any, values: Any) -> float:
    result = 0.0
    for i in range(len(weights)):
        result += weights[i] * values[i]
    return result
