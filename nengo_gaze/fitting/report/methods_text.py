"""A paragraph that says how a fit was made, for a paper's methods, and what it cites."""

from collections.abc import Iterable, Mapping
from importlib import metadata
from typing import Any

_LIBRARIES = {"nengo": "Nengo", "emcee": "emcee", "numpy": "NumPy", "scipy": "SciPy"}

_REFERENCES = {
    "Bekolay et al., 2014": "Bekolay and colleagues (2014). Nengo: a Python tool for building "
    "large-scale functional brain models. Frontiers in Neuroinformatics 7, 48.",
    "Foreman-Mackey et al., 2013": "Foreman-Mackey, Hogg, Lang and Goodman (2013). emcee: the MCMC "
    "hammer. Publications of the Astronomical Society of the Pacific 125, 306-312.",
    "Huang and Wand, 2013": "Huang and Wand (2013). Simple marginally noninformative prior "
    "distributions for covariance matrices. Bayesian Analysis 8, 439-452.",
    "Vehtari et al., 2021": "Vehtari, Gelman, Simpson, Carpenter and Bürkner (2021). "
    "Rank-normalization, folding, and localization: an improved R-hat for assessing convergence "
    "of MCMC. Bayesian Analysis 16, 667-718.",
}

_METHODS = {
    "likelihood": "The likelihood was the exact density of each choice and its time, given the "
    "trial's own fixations, with a lapse rate of 0.1%.",
    "emulator": (
        "The likelihood was learned by small neural networks from binned simulations of the same "
        "design, and was tempered until no interval was narrower than its sandwich (robust) "
        "estimate."
    ),
    "counts": "Parameters minimised the Hellinger distance between observed and simulated counts "
    "of trials, and their 95% intervals are sandwich estimates.",
}


def versions() -> dict[str, str]:
    """Those of the libraries that a fit depends on."""
    return {name: metadata.version(name) for name in _LIBRARIES}


def methods(info: Mapping[str, Any], people: list[Any], population: Any) -> tuple[str, list[str]]:
    """The paragraph and its references, from `Fit.info` and the groups' entries."""
    known = ", ".join(f"{_LIBRARIES[n]} {v}" for n, v in info.get("versions", {}).items())
    cited = info.get("citation", "")
    source = f" ({cited})" if cited else ""
    sentences = [
        f"We fitted the model {info['model']}{source} with nengo_gaze {info['version']}"
        + f" ({known})" * bool(known)
        + ".",
        _trials(info, people),
        _parameters(info, people),
        _METHODS[info.get("method", "counts")],
        _sampling(info, [population] if population else people),
        _spikes(info),
    ]
    text = " ".join(filter(None, sentences))
    own = f"The nengo_gaze developers. nengo_gaze, version {info['version']} (software)."
    others = [entry for name, entry in _REFERENCES.items() if name in text]
    return text, [*[cited] * bool(cited), own, *others]


def listed(words: Iterable[str]) -> str:
    """As in "a, b and c"."""
    *first, last = words
    return f"{', '.join(first)} and {last}" if first else last


def _trials(info: Mapping[str, Any], people: list[Any]) -> str:
    fitted, scored = (sum(each[key] for each in people) for key in ("n_fitted", "n_scored"))
    text = f"The fit used {fitted:,} trials"
    if info["by"]:
        how = "that shared a population" if info.get("pool") else "that were fitted separately"
        text += f", in {len(people)} groups by {info['by']} {how}"
    return text + (f"; another {scored:,} were held out to score it." if info["held_out"] else ".")


def _parameters(info: Mapping[str, Any], people: list[Any]) -> str:
    priors = people[0].get("priors", {})
    alike = all(each.get("priors") == priors for each in people)
    names = dict.fromkeys(name.partition("[")[0] for each in people for name in each["intervals"])
    free = listed(f"{name} ({_prior(priors[name])})" if alike else name for name in names)
    text = f"The free parameters were {free}."
    if priors and not alike:
        text += " Each group's priors were scaled to the values and times in its own trials."
    for name, column in info.get("vary", {}).items():
        text += f" The parameter {name} took a separate value for each level of {column}."
    if held := [f"{k} = {v}" for k, v in info.get("given", {}).items() if k not in names]:
        return f"{text} We set {listed(held)}, and the others kept their defaults."
    return text + " The others kept their defaults." * ("given" in info)


def _prior(text: str) -> str:
    family, _, numbers = text.partition(":")
    is_flat = family.endswith("uniform")
    return f"{family} prior from {numbers.replace(',', ' to ')}" if is_flat else f"prior {text}"


def _sampling(info: Mapping[str, Any], entries: list[Any]) -> str:
    checks = [each["convergence"] for each in entries if "convergence" in each]
    if not checks:
        return ""
    sampler = (
        "a Gibbs sampler, under half-t priors on the population's spreads (Huang and Wand, 2013)"
        if info.get("pool")
        else "emcee (Foreman-Mackey et al., 2013)"
    )
    return (
        f"We report medians and 95% intervals of posteriors that were drawn with {sampler}. "
        f"R-hat (Vehtari et al., 2021) was at most {max(c['r_hat'] for c in checks):.3f}, with at "
        f"least {min(c['ess'] for c in checks):,} effective draws."
    )


def _spikes(info: Mapping[str, Any]) -> str:
    if info["backend"] == "equations":
        return f"All simulations used the model's equations, with the seed {info['seed']}."
    changes = [f"{info['firing']} firing"] if "firing" in info else []
    changes += [f"{info['neurons']:g} times the usual neurons"] * (info["neurons"] != 1)
    changes += [f"{share:.0%} of {unit} silenced" for unit, share in info["lesion"].items()]
    setup = listed(
        [f"the seed {info['seed']}", f"the network seed {info['network_seed']}", *changes]
    )
    return (
        "The estimates from the model's equations were then adjusted for its spiking network, "
        f"which was built in Nengo (Bekolay et al., 2014) with {setup}."
    )
