"""Figs 8, 9 and 11: learning what a cue means, and where reward is."""

import numpy as np

from nengo_gaze.models.action_fields import layout
from nengo_gaze.models.action_fields.learning import LearningTask, Training, learn
from nengo_gaze.models.action_fields.paper import designs, measures
from nengo_gaze.models.action_fields.paper.movement_claims import one_trial
from nengo_gaze.models.action_fields.weights import ActionWeights
from nengo_gaze.models.claims import Claim, Finding, Lab

_LEARNERS, _TRIALS, _QUICK_TRIALS = 8, 500, 200


def _train(lab: Lab, rule: str) -> Training:
    bench = lab.bench(LearningTask)
    start = ActionWeights.untrained(_LEARNERS, bench.options.seed)
    return learn(bench, rule, start, _QUICK_TRIALS if lab.quick else _TRIALS)


def _success_claims(training: Training, quick: bool) -> list[Claim]:
    last, tolerance = (_QUICK_TRIALS, 0.08) if quick else (300, 0.05)
    learned = training.success(last - 49, last)
    return [
        Claim.at_most("Success in trials 1 to 10", 0.8, training.success(1, 10)),
        Claim.near(f"Success in trials {last - 49} to {last}", 1, tolerance, learned),
    ]


def _site(azimuth_deg: float) -> int:
    return int(np.abs(layout.SITES_DEG - azimuth_deg).argmin())


def untrained(lab: Lab) -> Finding:
    """Fig 8."""
    table = designs.early_cue(designs.TRIPLE[-1:]).assign(cue="hand")
    params, record = {"weights": "untrained", "learner": 0}, (*measures.RECORDED, *measures.SPATIAL)
    run = lab.run(table, 24 if lab.quick else 48, params, record)
    wrong = run.trials["effector"].isin(["eye"])
    claims = [Claim.at_least("Share of saccades after a cue to reach", 0.1, wrong.mean())]
    figure = one_trial(run, measures.example(run.trials, wrong))
    return Finding(
        "Fig 8", "Before training, the cue to reach may bring a saccade.", figure, claims
    )


def cue_learning(lab: Lab) -> Finding:
    """Fig 9."""
    training = _train(lab, "cue")
    sites = [_site(azimuth) for azimuth in designs.TRIPLE]
    matching = training.cue_history[:, [0, 1], [0, 1]][..., sites].mean(axis=(1, 2))
    claims = [
        *_success_claims(training, lab.quick),
        Claim.trend(
            "Weight from a cue to its effector, at the targets, after trials 1, 100 and 200",
            "rises",
            matching[[0, 99, 199]],
        ),
    ]
    caption = "Learning the cues, with reward for a contact by the cued effector."
    return Finding("Fig 9", caption, training.plot(), claims)


def reward_learning(lab: Lab) -> Finding:
    """Fig 11."""
    training = _train(lab, "reward")
    by_hand = measures.share(training.trials["effector"].dropna(), "hand")
    claims = [
        *_success_claims(training, lab.quick),
        Claim.trend(
            "Expected reward of the right target after trials 1, 100 and 200",
            "falls",
            training.reward_history[[0, 99, 199], _site(designs.PAIR[1])],
        ),
        Claim.near("Share of movements by the hand", 0.5, 0.15, by_hand),
    ]
    caption = "Learning that only the left target pays, with a free choice of effector."
    return Finding("Fig 11", caption, training.plot(), claims)
