import pytest

from nengo_gaze.models import find_model
from nengo_gaze.models.agent.paper import claims as agent_claims
from nengo_gaze.models.antisaccade.paper import behaviour_claims, cortex_claims, field_claims
from nengo_gaze.report.reproduce import Lab
from nengo_gaze.running.options import Options


def failures(model, quick=False, **options):
    with Lab(find_model(model), Options(**options), quick) as lab:
        claims = [claim for finding in lab.findings() for claim in finding.claims]
    assert claims
    return [claim for claim in claims if not (claim.holds or claim.known_miss)]


@pytest.mark.slow
def test_the_agent_s_claims_hold_in_spikes(monkeypatch):
    """The claims on sound and body have quick tests of their own."""
    experiments = agent_claims.like_people, agent_claims.feedback
    monkeypatch.setattr(find_model("agent"), "experiments", experiments)
    assert failures("agent", quick=True, network_seed=101, params={"time_limit": 8}) == []


def test_wrong_parameters_fail_claims():
    failed = failures("audiovisual", True, backend="equations", params={"disparity_gain": 0.2})
    assert any("at the flip" in claim.claim for claim in failed)


@pytest.mark.slow
def test_the_antisaccade_claims_hold_in_spikes(monkeypatch):
    """The ten groups and the currents need forty builds, so they are left to `reproduce`."""
    averages = behaviour_claims.RAMPS[0], behaviour_claims.CORTEX[0]
    others = field_claims.cell_classes, behaviour_claims.no_stop_signal, cortex_claims.climbing
    monkeypatch.setattr(find_model("antisaccade"), "experiments", averages + others)
    assert failures("antisaccade", quick=True, network_seed=101) == []
