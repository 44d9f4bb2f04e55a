"""Keep what a release offers in ``tests/release/pinned``, for the tests beside it.

git worktree add ../71279d7 71279d7
PYTHONPATH=../71279d7 python scripts/pin_release.py

The release's folder gives its name.
"""

import ast
import contextlib
import dataclasses
import hashlib
import inspect
import io
import json
import pkgutil
import re
import shutil
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import nengo
import numpy as np
import pandas as pd

import nengo_gaze
from nengo_gaze.cli import main as command_line
from nengo_gaze.models import find_model, model_names

CHECKOUT = Path(__file__).resolve().parents[1]
RELEASE = Path(nengo_gaze.__file__).resolve().parents[1]
PINNED = CHECKOUT / "tests" / "release" / "pinned" / RELEASE.name

PACKAGES = ("nengo_gaze", "nengo_gaze.units", "nengo_gaze.gui")
IN_PROSE = ("nengo_gaze.backends.dl.import_nengo_dl", "nengo_gaze.gui.layout")

SHARED = "--force --params given.json --seed 3 --network-seed 4"
LINES = {
    "run": f"run eye-head gaze.csv {SHARED} --backend nengo --repeats 2 --record all "
    "--column target_azimuth_deg=across --set head_share_horizontal=0.4",
    "spikes": "run closed-loop values.csv --neurons 0.2 --lesion {unit}=0.5 --record {unit}",
    "fit": f"fit eye-head heads.csv {SHARED} --backend equations --by subject --all-trials "
    "--free head_share_horizontal --column target_azimuth_deg=across",
    "train": "train action-fields --backend equations --rule both --trials 2 --learners 1",
    "reproduce": "reproduce eye-head --quick --backend equations",
}
"""Commands whose files are kept, by the name of their folder."""

POSTERIOR = "fit addm choices.csv --backend equations --free drift_gain"
"""One more, for a release whose fits have a posterior."""


def main() -> None:
    if RELEASE == CHECKOUT:
        raise SystemExit("This would pin the checkout itself. Put the release on PYTHONPATH.")
    shutil.rmtree(PINNED, ignore_errors=True)
    for folder in ("networks", "inputs"):
        (PINNED / folder).mkdir(parents=True)

    patterns = ("README.md", "docs/**/*.md", "docs/*.ipynb", "notebooks/new_model.ipynb")
    pages = [page for pattern in patterns for page in sorted(RELEASE.glob(pattern))]
    examples = {
        page.relative_to(RELEASE).as_posix(): blocks
        for page in pages
        if (blocks := examples_in(page))
    }
    scripts = sorted(RELEASE.glob("networks/*.py"))
    for script in scripts:
        shutil.copy(script, PINNED / "networks")
    programs = [
        *("\n".join(blocks) for blocks in examples.values()),
        *(script.read_text("utf-8") for script in scripts),
        *("\n".join(examples_in(path)) for path in RELEASE.glob("notebooks/*.ipynb")),
    ]
    paths = {*IN_PROSE, *(path for program in programs for path in _used_paths(program))}
    reference = "".join(page.read_text("utf-8") for page in RELEASE.glob("docs/reference/*.rst"))
    paths |= set(_documented_paths(reference))
    packages = sorted({*PACKAGES, *re.findall(r"gaze-names:: (\S+)", reference)})
    exports = {name: pkgutil.resolve_name(name).__all__ for name in packages}
    paths |= {f"{package}.{name}" for package, names in exports.items() for name in names}

    _write("examples.json", examples)
    _write("exports.json", exports)
    _write("names.json", {path: describe(pkgutil.resolve_name(path)) for path in sorted(paths)})
    _write("models.json", {name: describe_model(name) for name in model_names()})
    commands = re.findall(r"^    (\w+)", _help(), re.MULTILINE)
    _write("options.json", {command: options_of(command) for command in commands})
    _write("commands.json", _store_commands())
    runs = sorted(path.parent for path in PINNED.glob("stored/*/recording.npz"))
    _write("recordings.json", {run.name: describe_recording(run) for run in runs})


def examples_in(page: Path) -> list[str]:
    """The blocks of Python in a page or a notebook, which together are one program."""
    text = page.read_text("utf-8")
    if page.suffix == ".ipynb":
        return ["".join(c["source"]) for c in json.loads(text)["cells"] if c["cell_type"] == "code"]
    return re.findall(r"```(?:\{code-cell\} )?python\n(.*?)```", text, re.DOTALL)


def describe(thing: Any) -> dict[str, Any]:
    """How a function or a class is called, and what a class offers."""
    if not callable(thing):
        return {}
    if not inspect.isclass(thing):
        return {"signature": signature_of(thing)}
    members = {field.name: None for field in getattr(thing, "__dataclass_fields__", {}).values()}
    for kind in thing.__mro__:
        for name in vars(kind) if kind.__module__.startswith("nengo_gaze") else ():
            if not name.startswith("_"):
                member = getattr(thing, name)
                members[name] = signature_of(member) if inspect.isroutine(member) else None
    return {
        "signature": [] if issubclass(thing, Exception) else signature_of(thing),
        "members": members,
        "abstract": sorted(getattr(thing, "__abstractmethods__", ())),
        "bases": [k.__name__ for k in thing.__mro__ if not k.__module__.startswith("nengo_gaze")],
        "parts": _parts(thing),
    }


def signature_of(function: Any) -> list[str]:
    """Such as ``["a", "b=1", "*", "c=...", "**"]``, where ``...`` is an object."""
    words = []
    for each in inspect.signature(function).parameters.values():
        if each.kind is each.KEYWORD_ONLY and not {"*", "*args"} & set(words):
            words.append("*")
        if each.kind in (each.VAR_POSITIONAL, each.VAR_KEYWORD):
            words.append("*args" if each.kind is each.VAR_POSITIONAL else "**")
        elif each.default is each.empty:
            words.append(each.name)
        else:
            plain = isinstance(each.default, str | int | float | tuple | None)
            words.append(f"{each.name}={repr(each.default) if plain else '...'}")
    return words


def describe_model(name: str) -> dict[str, Any]:
    model = find_model(name)()
    units = model.network(seed=0).units
    return {
        "inputs": {c.name: [c.kind, c.default, *c.choices] for c in model.inputs},
        "outputs": {c.name: [c.kind, *c.choices] for c in model.outputs},
        "required": [c.name for c in model.inputs if c.required],
        "parameters": dataclasses.asdict(model.params),
        "recordable": {unit: len(labels) for unit, labels in model.signals.items()},
        "lesionable": [unit for unit, part in units.items() if getattr(part, "n_neurons", 0)],
    }


def describe_recording(folder: Path) -> dict[str, str]:
    """A digest of each array that a stored run gives."""
    recording = nengo_gaze.Result.load(folder).recording
    return {
        f"{group} {unit}": hashlib.sha256(
            str(np.asarray(array, float).tolist()).encode()
        ).hexdigest()
        for group in ("values", "equations", "spikes")
        for unit, array in getattr(recording, group).items()
    }


def options_of(command: str) -> list[str]:
    """Those that ``--help`` lists."""
    return re.findall(r"^  (?:-\w, )?(--[\w-]+)", _help(command), re.MULTILINE)


def _help(*command: str) -> str:
    with contextlib.redirect_stdout(io.StringIO()) as text, contextlib.suppress(SystemExit):
        command_line([*command, "--help"])
    return text.getvalue()


def _parts(kind: type) -> list[str]:
    """The Nengo objects that a network's docstring names, which programs connect to."""
    if not issubclass(kind, nengo.Network) or kind.__name__ == "Stage":
        return []
    required = [word for word in signature_of(kind) if word.isidentifier()]
    network = kind(*[np.eye(2) if name == "kernel" else 2 for name in required])
    named = {"input", "output", *re.findall(r"\w+", inspect.getdoc(kind) or "")}
    objects = (nengo.Node, nengo.Ensemble, nengo.Network)
    return sorted(name for name in named if isinstance(getattr(network, name, None), objects))


def _used_paths(program: str) -> Iterator[str]:
    """What a program imports from the package, and what it takes from the modules among that."""
    nodes, imported = list(ast.walk(ast.parse(program))), {"nengo_gaze": "nengo_gaze"}
    for node in nodes:
        if isinstance(node, ast.ImportFrom) and str(node.module).startswith("nengo_gaze"):
            imported |= {a.asname or a.name: f"{node.module}.{a.name}" for a in node.names}
    yield from imported.values()
    for node in nodes:
        if isinstance(node, ast.Attribute) and isinstance(node.value, ast.Name):
            owner = imported.get(node.value.id)
            if owner and inspect.ismodule(pkgutil.resolve_name(owner)):
                yield f"{owner}.{node.attr}"


def _documented_paths(reference: str) -> Iterator[str]:
    """What the reference's ``autoclass`` and ``automodule`` directives show."""
    yield from re.findall(r"autoclass:: (\S+)", reference)
    for module, listed in re.findall(r"automodule:: (\S+)\n +:members:(.*)", reference):
        own = vars(pkgutil.resolve_name(module)).items()
        public = [n for n, each in own if n[0] != "_" and getattr(each, "__module__", "") == module]
        yield from (f"{module}.{name}" for name in re.findall(r"\w+", listed) or public)


def _store_commands() -> dict[str, Any]:
    inputs, commands = PINNED / "inputs", {}
    (inputs / "given.json").write_text('{"head_share_vertical": 0.3}\n')
    (inputs / "gaze.csv").write_text("across,target_elevation_deg\n20,5\n")
    (inputs / "values.csv").write_text("left_value,right_value,duration_ms\n9,1,50\n")
    places = {"target_azimuth_deg": range(-45, 50, 12), "target_elevation_deg": 10}
    table = pd.DataFrame(places).assign(subject="a")
    heads = nengo_gaze.simulate("eye-head", table, backend="equations", seed=1).trials
    heads = heads[[*places, "subject", "head_azimuth_deg"]]
    heads.rename(columns={"target_azimuth_deg": "across"}).to_csv(inputs / "heads.csv", index=False)

    lines = dict(LINES)
    if "--method" in options_of("fit"):
        lines["posterior"] = POSTERIOR
        values = pd.DataFrame({"left_value": range(11), "right_value": 5})
        made = nengo_gaze.simulate("addm", values, backend="equations", repeats=4, seed=1).trials
        made[[*values, "choice", "rt_ms"]].to_csv(inputs / "choices.csv", index=False)

    unit = describe_model("closed-loop")["lesionable"][0]
    with tempfile.TemporaryDirectory() as scratch, contextlib.chdir(scratch):
        shutil.copytree(inputs, ".", dirs_exist_ok=True)
        for name, template in lines.items():
            line = f"{template.format(unit=unit)} --out {name}"
            if command_line(line.split()) != 0:
                raise SystemExit(f"The release fails: {line}")
            files = sorted(p.relative_to(name).as_posix() for p in Path(name).rglob("*.*"))
            commands[name] = {"line": line, "files": files}
            pictures = shutil.ignore_patterns("*.png", "*.html")
            shutil.copytree(name, PINNED / "stored" / name, ignore=pictures)
    return commands


def _write(name: str, data: object) -> None:
    (PINNED / name).write_text(json.dumps(data, indent=1) + "\n", "utf-8")


if __name__ == "__main__":
    main()
