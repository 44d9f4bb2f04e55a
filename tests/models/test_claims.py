from nengo_gaze.models import find_model
from nengo_gaze.report.reproduce import Lab
from nengo_gaze.running.options import Options


def failures(model, quick=False, **options):
    with Lab(find_model(model), Options(**options), quick) as lab:
        claims = [claim for finding in lab.findings() for claim in finding.claims]
    assert claims
    return [claim for claim in claims if not (claim.holds or claim.known_miss)]


def test_wrong_parameters_fail_claims():
    failed = failures("audiovisual", True, backend="equations", params={"disparity_gain": 0.2})
    assert any("at the flip" in claim.claim for claim in failed)
