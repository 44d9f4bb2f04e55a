"""Imports point one way."""

import ast
import collections
import graphlib
import importlib
import re
import subprocess
import sys
from pathlib import Path

import pytest

import nengo_gaze
import nengo_gaze.cli
from nengo_gaze import released

PACKAGE = Path(__file__).parent.parent / "nengo_gaze"
MODULES = {".".join(p.relative_to(PACKAGE).with_suffix("").parts): p for p in PACKAGE.rglob("*.py")}

LAYERS = [
    "errors process version style markup released",
    "machine",
    "steps",
    "noise parameters",
    "units tables recording",
    "pictures",
    "tasks",
    "behaviour",
    "models backends",
    "running",
    "fitting report gui ephys",
    "cli",
    "__init__ __main__",
]
"""A part may import only from the lines above its own."""

BUILT_ON = {
    "colliculus": {"eye_head"},
    "audiovisual": {"eye_head", "colliculus"},
    "agent": {"eye_head", "audiovisual", "addm", "antisaccade", "action_fields", "colliculus"},
}
"""The other models that a model may import."""

LEVELS = {part: level for level, parts in enumerate(LAYERS) for part in parts.split()}
FOLDERS = {path.parent.name for path in PACKAGE.glob("models/*/model.py")}


def imported(source):
    """Each import from the package, as the names after ``nengo_gaze``."""
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import | ast.ImportFrom):
            assert not getattr(node, "level", 0), "imports are absolute"
            start = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
            for name in node.names:
                package, *rest = f"{start}{name.name}".split(".")
                if package == "nengo_gaze":
                    yield rest or ["__init__"]


def wrong_imports(module, source):
    own, *inner = module.split(".")
    for target in imported(source):
        if target[0] != own:
            allowed = LEVELS.get(target[0], len(LAYERS)) < LEVELS[own]
        elif own == "models" and target[1] in FOLDERS:
            allowed = target[1] in {inner[0], *BUILT_ON.get(inner[0], ())}
        else:
            allowed = True
        if not allowed:
            yield f"{module} imports {'.'.join(target)}"


def test_no_import_points_the_wrong_way():
    assert [
        w for name, path in MODULES.items() for w in wrong_imports(name, path.read_text("utf-8"))
    ] == []


def test_no_import_comes_back_round():
    def module_of(names):
        """The module that an import reads from, which for a package is its ``__init__``."""
        paths = (".".join(names[:end]) for end in range(len(names), 0, -1))
        return next((m for p in paths for m in (p, f"{p}.__init__") if m in MODULES), "__init__")

    needs = {
        name: set(map(module_of, imported(p.read_text("utf-8")))) for name, p in MODULES.items()
    }
    graphlib.TopologicalSorter(needs).prepare()


def test_only_a_model_and_the_exports_import_its_folder():
    assert [
        name
        for name, path in MODULES.items()
        for target in imported(path.read_text("utf-8"))
        if target[0] == "models" and FOLDERS & set(target[1:2])
        if name != "__init__" and not name.startswith("models.")
    ] == []


@pytest.mark.parametrize("model", sorted(FOLDERS))
def test_every_model_has_the_same_files(model):
    files = "parameters equations network model observer scene fit_plan paper.claims"
    assert {f"models.{model}.{file}" for file in files.split()} <= MODULES.keys()


@pytest.mark.parametrize(
    ("module", "source"),
    [
        ("units.gate", "from nengo_gaze.models import Model"),
        ("backends.base", "def late():\n    import nengo_gaze.models.base"),
        ("models.addm.task", "from nengo_gaze import simulate"),
        ("models.addm.task", "from nengo_gaze.backends import BACKENDS"),
        ("models.addm.task", "from nengo_gaze.models.agent import links"),
    ],
)
def test_a_wrong_import_is_found(module, source):
    assert len(list(wrong_imports(module, source))) == 1


def test_help_imports_nothing_heavy():
    program = (
        "import sys, nengo_gaze.cli\n"
        "nengo_gaze.cli.parser().format_help()\n"
        "print(*{'matplotlib', 'nengo', 'numba', 'numpy', 'pandas'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", program], text=True).split() == []


@pytest.mark.parametrize("old", released.MOVED)
def test_a_moved_module_is_still_found(old):
    assert importlib.import_module(old) is importlib.import_module(released.MOVED[old])


def test_every_export_is_found():
    assert all(hasattr(nengo_gaze, name) for name in nengo_gaze.__all__)
    assert not hasattr(nengo_gaze, "simulated")


def test_one_import_reaches_what_the_docs_name():
    program = (
        "import nengo_gaze as g; g.backends.dl.import_nengo_dl, g.units.Threshold, g.style.BLUE"
    )
    subprocess.run([sys.executable, "-c", program], check=True)


def test_no_folder_is_crowded():
    sizes = collections.Counter(path.parent.relative_to(PACKAGE) for path in MODULES.values())
    assert {folder: size for folder, size in sizes.items() if size > 16} == {}


def test_only_the_command_line_spells_its_flags():
    commands = nengo_gaze.cli.parser()._subparsers._group_actions[0].choices.values()
    flags = {flag for each in commands for flag in each._option_string_actions if len(flag) > 2}
    spelled = re.compile(rf"(?<![\w-])({'|'.join(flags)})(?![\w-])")
    assert [
        f"{name}: {flag}"
        for name, path in MODULES.items()
        if not name.startswith("cli.")
        for flag in spelled.findall(path.read_text("utf-8"))
    ] == []
