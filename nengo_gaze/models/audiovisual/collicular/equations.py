"""The equations, with the collicular map in place of WIN, GO and GOAL."""

from typing import Any

import numpy as np

from nengo_gaze.models.audiovisual.collicular import mapping
from nengo_gaze.models.audiovisual.equations import AudioVisualEquations
from nengo_gaze.models.audiovisual.parameters import AudioVisualParameters
from nengo_gaze.models.colliculus.layout import N_MOVING, N_SITES, PLACES, SACCADE
from nengo_gaze.models.colliculus.parameters import ColliculusParameters
from nengo_gaze.models.colliculus.read_out import GO_HOLD
from nengo_gaze.models.colliculus.simple_map.equations import MapEquations
from nengo_gaze.models.eye_head.equations import EyeHeadProcess
from nengo_gaze.steps.maths import relaxed


class MappedEquations(AudioVisualEquations):
    """``WIN`` is the buildup cells, and ``GOAL`` the burst cells."""

    def __init__(self, params: AudioVisualParameters) -> None:
        self._map, self._gain = MapEquations(ColliculusParameters()), mapping.drive_gain(params)
        self._places, self._scales = PLACES, mapping.MM_PER_DEG
        state = {name: np.zeros(N_MOVING) for name in ("WIN", "GOAL")}
        state |= {"PLACE": np.zeros(N_SITES), "drive": np.zeros(N_SITES), "aim": np.zeros(2)}
        super().__init__(params, {**self._map.state, **state, "saccade": SACCADE})
        self.body = EyeHeadProcess(params, trigger_time=GO_HOLD, once=True)

    def _command(self, t: float, state: Any, dt: float) -> None:
        confidence = state.EX_V.confidence + state.EX_A.confidence + state.EX_AV.confidence
        for axis in range(2):
            place = state.EX_V.place[axis] + state.EX_A.place[axis] + state.EX_AV.place[axis]
            state.aim[axis] = relaxed(state.aim[axis], place, dt / mapping.PLACE_SYNAPSE)
        for site in range(N_SITES):
            across, up = state.aim[0] - self._places[site, 0], state.aim[1] - self._places[site, 1]
            squared = (across**2 + up**2) * self._scales[site] ** 2
            state.PLACE[site] = min(squared, mapping.FARTHEST_MM**2)
            state.drive[site] = self._gain * confidence - mapping.FALL * state.PLACE[site]
        self._map.step(t, state.drive, state, state.saccade, dt)
        state.WIN, state.GOAL = state.BUILDUP, state.BURST
        state.command.goal, state.command.go = state.saccade.goal, state.saccade.go
