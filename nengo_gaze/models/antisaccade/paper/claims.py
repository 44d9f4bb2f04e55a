"""Every experiment, in the order of the report."""

from nengo_gaze.models.antisaccade.paper import (
    behaviour_claims,
    cortex_claims,
    field_claims,
    person,
)

EXPERIMENTS = (
    field_claims.cell_classes,
    *behaviour_claims.RAMPS,
    person.distributions,
    behaviour_claims.criterion,
    behaviour_claims.no_stop_signal,
    cortex_claims.climbing,
    cortex_claims.currents,
    cortex_claims.persistent_sodium,
    *behaviour_claims.CORTEX,
)
