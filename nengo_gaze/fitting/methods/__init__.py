"""One class for each way to fit, and the choice among them."""

from nengo_gaze.errors import InputError, option, unknown_name
from nengo_gaze.fitting.methods.base import Method
from nengo_gaze.fitting.methods.bayesian import BayesianMethod
from nengo_gaze.fitting.methods.counts import Counts
from nengo_gaze.fitting.methods.emulated import EmulatedLikelihood
from nengo_gaze.fitting.methods.exact import ExactLikelihood
from nengo_gaze.fitting.methods.pooled import Pooled
from nengo_gaze.fitting.study import Study

AUTO = "auto"
METHODS: dict[str, type[Method]] = {
    kind.name: kind for kind in (ExactLikelihood, EmulatedLikelihood, Counts)
}
"""`AUTO` takes the first that serves."""


def choose_method(study: Study) -> tuple[Method, str]:
    """The method, and a remark that says which it is and, for `AUTO`, why."""
    asked, why = study.asked.method, ""
    if asked not in (known := [AUTO, *METHODS]):
        raise unknown_name(option("method"), asked, known)
    for kind in METHODS.values() if asked == AUTO else [METHODS[asked]]:
        if not (obstacle := kind.obstacle(study)):
            method = kind()
            if study.asked.pool and isinstance(method, BayesianMethod):
                method = Pooled(method)
            return method, f"Fitted by {method.description}{f', since {why}' * bool(why)}."
        why = obstacle
    instead = Counts.name if asked == EmulatedLikelihood.name else AUTO
    raise InputError(f"{option('method', asked)}: {why}. Use {option('method', instead)}.")
