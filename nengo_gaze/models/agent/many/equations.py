"""The loop over a scene, without neurons."""

from typing import Any

import numpy as np

from nengo_gaze.models.action_fields.equations import EffectorEquations, drive_for
from nengo_gaze.models.action_fields.layout import place
from nengo_gaze.models.addm.many import channels as choice
from nengo_gaze.models.addm.many.equations import ManyChoiceEquations
from nengo_gaze.models.agent.channels import n_targets, response
from nengo_gaze.models.agent.equations import draw_hand_noise
from nengo_gaze.models.agent.links import HOLD_STRENGTH, NOISE_TIME
from nengo_gaze.models.agent.many import channels, links
from nengo_gaze.models.agent.many.retina import Projection, Retina
from nengo_gaze.models.agent.parameters import REACH, AgentParameters
from nengo_gaze.models.agent.retina import REACH_CM
from nengo_gaze.models.colliculus.layout import N_SITES, SACCADE
from nengo_gaze.models.colliculus.read_out import GO_HOLD
from nengo_gaze.models.colliculus.simple_map.equations import MapEquations
from nengo_gaze.models.eye_head.equations import COMMAND, EyeHeadProcess, has_moved
from nengo_gaze.steps import TrialProcess
from nengo_gaze.steps.maths import clip, relaxed, total
from nengo_gaze.units.arithmetic.budget import CEILING, SETTLING

BUILD_UP_TIME, LAUNCH_SHARE, LAUNCH_DELAY, REFRACTORY, REACH_DELAY = 0.028, 0.56, 0.02, 0.08, 0.09
"""How `SceneEquations` turns priority into a saccade, and a choice into a reach, as measured."""


class _Loop(TrialProcess):
    """Seeing, bidding for a look, and choosing. A subclass moves the eye and the hand."""

    def __init__(self, params: AgentParameters, count: int, own_state: dict[str, Any]) -> None:
        self.params, self._habit = params, links.habit(params)
        self._retina = Retina(count, params.fovea_radius)
        self._body = EyeHeadProcess(params, trigger_time=GO_HOLD)
        self._choice = ManyChoiceEquations(params.choice, count)
        of_items = ("ONSET", "IOR", "PRIORITY", "familiar", "wandering", "bids", "marks")
        state: dict[str, Any] = {name: np.zeros(count) for name in of_items}
        state |= {"view": channels.view(count), "evidence": choice.stimulus(count), "level": 0}
        parts = self._retina.state | self._body.state | self._choice.state
        super().__init__(channels.world(count), response(count), state | parts | own_state)

    def step(self, t: float, x: Any, state: Any, out: Any, dt: float) -> None:
        view, evidence = state.view, state.evidence
        self._retina.see(x, state.BODY, self._is_in_flight(t, state), state, view, dt)
        if total(x.shown):
            self._bid(x, state, dt)
            self._share(x, state, dt)
        self._shift_gaze(t, x, state, out, dt)
        evidence.present, evidence.values = x.shown, x.values
        evidence.gaze, evidence.noise = view.fovea, view.noise
        self._choice.step(t, evidence, state, state.marks, dt)
        self._act(t, x, state, out, dt)
        out.fovea, out.in_flight, out.chosen = view.fovea, view.in_flight, state.marks

    def _bid(self, x: Any, state: Any, dt: float) -> None:
        p, view, noise_scale = self.params, state.view, links.noise_gain(self.params.gaze_noise, dt)
        fading = relaxed(0.0, 1.0, dt / links.ONSET_TIME)
        drifting, tiring = (
            relaxed(0.0, 1.0, dt / NOISE_TIME),
            relaxed(0.0, 1.0, dt / p.adaptation_time),
        )
        for item in range(len(x.shown)):
            state.familiar[item] += fading * (x.shown[item] - state.familiar[item])
            state.ONSET[item] = max(x.shown[item] - state.familiar[item], 0.0)
            random_pull = noise_scale * x.gaze_noise[item] + self._habit * view.leftness[item]
            state.wandering[item] += drifting * (random_pull - state.wandering[item])
            state.IOR[item] += tiring * (state.PRIORITY[item] - state.IOR[item])
            state.bids[item] = links.SHARPNESS * (
                links.LOYALTY * view.fovea[item]
                - links.TIRING * p.adaptation * state.IOR[item]
                + p.feedback * state.RDV[item]
                + links.ONSET_PULL * state.ONSET[item]
                - p.distance_cost * view.eccentricity[item] / links.COST_DEG
                + state.wandering[item]
            )

    def _share(self, x: Any, state: Any, dt: float) -> None:
        for item in range(len(x.shown)):
            state.PRIORITY[item] = x.shown[item] * clip(
                state.bids[item] - state.level, 0.0, CEILING
            )
        state.level += dt * SETTLING * (total(state.PRIORITY) - 1)

    def _is_in_flight(self, t: float, state: Any) -> bool:
        raise NotImplementedError

    def _shift_gaze(self, t: float, x: Any, state: Any, out: Any, dt: float) -> None:
        raise NotImplementedError

    def _act(self, t: float, x: Any, state: Any, out: Any, dt: float) -> None:
        raise NotImplementedError


class SceneEquations(_Loop):
    """From the world to the response, with each unit in the state under its label."""

    def __init__(self, params: AgentParameters, count: int) -> None:
        self._projection, self._map = Projection(count, params), MapEquations(links.MAP)
        self._hand = EffectorEquations("hand", REACH, n_targets(count))
        state = {"sources": self._projection.sources, "drive": np.zeros(N_SITES)}
        state |= {"saccade": SACCADE, "command": COMMAND}
        state |= {"to_hand": drive_for(n_targets(count)), "VALUE": np.zeros(n_targets(count))}
        state |= {"HOLD": 1}
        parts = self._projection.state | self._map.state | self._hand.labelled_state
        super().__init__(params, count, state | parts)

    def _is_in_flight(self, t: float, state: Any) -> bool:
        return has_moved(state.BODY, state)

    def _shift_gaze(self, t: float, x: Any, state: Any, out: Any, dt: float) -> None:
        sources = state.sources
        sources.view, sources.priority = state.view, state.PRIORITY
        sources.point, sources.sounding = x.fixation_point, x.sounding
        self._projection.step(t, sources, state, state.drive, dt)
        self._map.step(t, state.drive, state, state.saccade, dt)
        state.command.goal, state.command.go = state.saccade.goal, state.saccade.go
        self._body.step(t, state.command, state, out.body, dt)

    def _act(self, t: float, x: Any, state: Any, out: Any, dt: float) -> None:
        drive = state.to_hand
        state.HOLD = 1 - state.has_chosen
        for item in range(len(x.shown)):
            target = drive.targets[item]
            target.x, target.y = place(x.places[item, 0], REACH_CM)
            target.value = links.EVIDENCE_DESIRE * state.RDV[item]
            target.value += links.CHOICE_DESIRE * state.marks[item]
            target.shown, state.VALUE[item] = x.shown[item], target.value
        drive.motor = -HOLD_STRENGTH * state.HOLD
        draw_hand_noise(x.key, round(t / dt), drive)
        self._hand.step(t, drive, state.hand, out.hand, dt)


class DelayedSceneEquations(_Loop):
    """The coarser loop on which a fit searches. It ends as the hand starts, and hears nothing.

    In place of the map, an item is looked at once it has had most of the priority for a while.
    The body jumps there, and is blind for as long as gaze would take. Steps may be of 5 ms.
    """

    def __init__(self, params: AgentParameters, count: int) -> None:
        clocks = dict.fromkeys(("leaves_at", "lands_at", "ready_at", "chosen_for", "aimed_at"), 0)
        super().__init__(params, count, clocks | {"built_up": np.zeros(count)})

    def _share(self, x: Any, state: Any, dt: float) -> None:
        """The level at which the pool would settle: drop those below it until none is left."""
        level, count = -1e9, 0
        for _ in range(len(x.shown)):
            before, above, count = count, 0.0, 0
            for item in range(len(x.shown)):
                if x.shown[item] and state.bids[item] > level:
                    above, count = above + state.bids[item], count + 1
            level = (above - 1) / count
            if count == before:
                break
        for item in range(len(x.shown)):
            state.PRIORITY[item] = x.shown[item] * max(state.bids[item] - level, 0.0)

    def _is_in_flight(self, t: float, state: Any) -> bool:
        return t < state.lands_at

    def _shift_gaze(self, t: float, x: Any, state: Any, out: Any, dt: float) -> None:
        view, pace = state.view, relaxed(0.0, 1.0, dt / BUILD_UP_TIME)
        if state.leaves_at and t >= state.leaves_at:
            item = int(state.aimed_at)
            self._body.jump(view.places[item, 0], view.places[item, 1], state)
            state.lands_at, state.leaves_at = t + state.plan.vor_onset, 0
            state.ready_at, state.built_up = max(state.lands_at, t + REFRACTORY), 0
            state.seen.fresh, out.body = False, state.BODY
        if state.leaves_at or t < state.ready_at or x.fixation_point:
            return
        for item in range(len(x.shown)):
            state.built_up[item] += pace * (state.PRIORITY[item] - state.built_up[item])
            if state.built_up[item] > LAUNCH_SHARE and not view.fovea[item]:
                state.aimed_at, state.leaves_at = item, t + LAUNCH_DELAY - dt / 2

    def _act(self, t: float, x: Any, state: Any, out: Any, dt: float) -> None:
        if state.chosen_for > REACH_DELAY - dt / 2:
            out.hand.onset = t
        state.chosen_for += dt * state.has_chosen
