"""Figs 8, 9 and 11: learning what a cue means, and where reward is."""

import numpy as np

from nengo_gaze.models.action_fields import layout
from nengo_gaze.models.action_fields.paper import designs, measures
from nengo_gaze.models.action_fields.paper.movement_claims import one_trial
from nengo_gaze.models.action_fields.training.learners import LearningTask, Training, learn
from nengo_gaze.models.action_fields.training.weights import ActionWeights
from nengo_gaze.models.parts import verdicts
from nengo_gaze.models.parts.claims import Claim, Finding, Lab, of_kind

_LEARNERS, _TRIALS, _QUICK_TRIALS = 8, 500, 200


def _train(lab: Lab, rule: str) -> Training:
    bench = lab.bench(LearningTask)
    start = ActionWeights.untrained(_LEARNERS, bench.options.seed)
    if rule == "reward":  # Fig 11 has no cue, so none may favour an effector
        start = ActionWeights(np.full_like(start.cue, 0.5), start.reward_map)
    return learn(bench, rule, start, _QUICK_TRIALS if lab.quick else _TRIALS)


def _success_claims(training: Training, quick: bool, precision: float) -> list[Claim]:
    last, trials = _QUICK_TRIALS if quick else 300, training.trials
    early, late = (
        trials["success"][trials["trial"].between(*span)] for span in ((1, 10), (last - 49, last))
    )
    return [
        verdicts.exceeds("Success gained since trials 1 to 10", late, early),
        verdicts.always(f"Success in trials {last - 49} to {last}", late, precision),
    ]


def _site(azimuth_deg: float) -> int:
    return int(np.abs(layout.SITES_DEG - azimuth_deg).argmin())


def untrained(lab: Lab) -> Finding:
    """Fig 8."""
    table = designs.early_cue(designs.TRIPLE[-1:]).assign(cue="hand")
    params, record = {"weights": "untrained", "learner": 0}, (*measures.RECORDED, *measures.SPATIAL)
    run = lab.run(table, 72, params, record)
    wrong = run.trials["effector"].isin(["eye"])
    claims = of_kind(
        "construction", [verdicts.positive("Share of saccades after a cue to reach", wrong)]
    )
    figure = one_trial(run, measures.example(run.trials, wrong))
    return Finding(
        "Fig 8", "Before training, the cue to reach may bring a saccade.", figure, claims
    )


def cue_learning(lab: Lab) -> Finding:
    """Fig 9."""
    training = _train(lab, "cue")
    sites = [_site(azimuth) for azimuth in designs.TRIPLE]
    matching = training.cue_history[:, [0, 1], [0, 1]][..., sites].mean(axis=(1, 2))
    growth = Claim.trend(
        "Weight from a cue to its effector, at the targets, after trials 1, 100 and 200",
        "rises",
        matching[[0, 99, 199]],
    )
    claims = [*_success_claims(training, lab.quick, 0.01), *of_kind("construction", [growth])]
    caption = "Learning the cues, with reward for a contact by the cued effector."
    return Finding("Fig 9", caption, training.plot(), claims)


def reward_learning(lab: Lab) -> Finding:
    """Fig 11."""
    training = _train(lab, "reward")
    by_hand = training.trials["effector"].dropna().isin(["hand"])
    fading = Claim.trend(
        "Expected reward of the right target after trials 1, 100 and 200",
        "falls",
        training.reward_history[[0, 99, 199], _site(designs.PAIR[1])],
    )
    claims = [
        *_success_claims(training, lab.quick, verdicts.SHARE_PRECISION),
        verdicts.half("Share of movements by the hand", by_hand),
        *of_kind("construction", [fading]),
    ]
    caption = "Learning that only the left target pays, with a free choice of effector."
    return Finding("Fig 11", caption, training.plot(), claims)
