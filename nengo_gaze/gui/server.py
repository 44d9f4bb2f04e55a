"""Serves a model's script in Nengo GUI, to this machine alone."""

import contextlib
import importlib.metadata
import importlib.util
import json
import shutil
import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from nengo_gaze.errors import InputError, option
from nengo_gaze.machine.files import staged
from nengo_gaze.tasks import Task

_CHECKOUT = Path(__file__).parents[2] / "networks"
_ITEMS_PAGE, USUAL_ITEMS = "agent-items", 9


def script_name(model: str) -> str:
    """The file name of a model's script."""
    return model.replace("-", "_") + ".py"


def copy_script(model: str, folder: Path, preset: str | None = None) -> Path:
    """Copy a script and its layout, which the GUI rewrites, to ``folder``. Earlier copies stay."""
    script = folder / script_name("-".join(filter(None, [model, preset])))
    if not script.exists():
        layout = Path(f"{script}.cfg")
        names = [script.name, layout.name][: 1 if layout.exists() else 2]
        with staged(folder, names, force=False) as scratch:
            (scratch / script.name).write_text(_text(model, preset=preset), "utf-8")
            if layout.name in names:
                shutil.copyfile(f"{_shipped(model)}.cfg", scratch / layout.name)
    return script


def items_script(n_items: int, folder: Path, preset: str | None = None) -> Path:
    """The script in which the agent chooses among so many items. An earlier script is kept."""
    if n_items == USUAL_ITEMS:
        return copy_script(_ITEMS_PAGE, folder, preset)
    script = folder / script_name(f"{_ITEMS_PAGE}-{n_items}")
    if not script.exists():
        text = _text(_ITEMS_PAGE, preset=preset)
        _write(script, text.replace(f"N_ITEMS = {USUAL_ITEMS}", f"N_ITEMS = {n_items}"), {})
    return script


def task_script(
    model: str, task: Task, folder: Path, preset: str | None = None, params: Mapping[str, str] = {}
) -> Path:
    """Write a GUI script that runs a task, and the task beside it. An earlier script is kept."""
    script = folder / script_name("-".join(filter(None, [model, preset, "task"])))
    stored = script.with_suffix(".toml")
    if script.exists():
        if Task.load(stored) != task:
            raise InputError(f"{stored} holds another task. Choose another folder.")
        return script
    text = _text(model, task=stored.name, preset=preset)
    text = text.replace("params={}", f"params={json.dumps(dict(params))}", 1)
    _write(script, text, {stored.name: task.to_toml()})
    return script


def _write(script: Path, text: str, beside: Mapping[str, str]) -> None:
    """A script, a new layout for it, and the files that it reads."""
    _require_gui()
    from nengo_gaze.gui.layout import write_layout

    texts = {script.name: text, **beside}
    with staged(script.parent, [*texts, f"{script.name}.cfg"], force=False) as scratch:
        for name, each in texts.items():
            (scratch / name).write_text(each, "utf-8")
        with contextlib.chdir(scratch):  # where the script looks for its files
            write_layout(Path(script.name))


def _text(model: str, **keywords: str | None) -> str:
    """A model's script, with more arguments for its `Stage`."""
    added = "".join(f'    {name}="{value}",\n' for name, value in keywords.items() if value)
    return _shipped(model).read_text("utf-8").replace("    page=", f"{added}    page=", 1)


def _require_gui() -> None:
    if not importlib.util.find_spec("nengo_gui"):
        raise InputError('the GUI needs Nengo GUI. Run: pip install "nengo-gaze[gui]"')


def _shipped(model: str) -> Path:
    name = script_name(model)
    if (_CHECKOUT / name).exists():
        return _CHECKOUT / name
    for file in importlib.metadata.files("nengo-gaze") or ():
        if file.parts[-2:] == ("networks", name):
            return Path(str(file.locate()))
    raise InputError(f"{model} has no GUI script. See docs/gui.md on writing one.")


def make_server(script: Path, port: int, editor: bool = False) -> Any:
    """A server that is listening on ``port``, or on a free one for 0, but not yet answering."""
    _require_gui()
    from nengo_gui import components, exec_env, guibackend, page

    # The GUI imports each of these for every page, and TensorFlow takes many seconds.
    exec_env.known_modules[:] = ["nengo", "nengo_gaze"]
    editor_class = components.AceEditor if editor else components.NoEditor
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Cannot bind")
            return guibackend.GuiServer(
                guibackend.ModelContext(filename=str(script)),
                guibackend.GuiServerSettings(("127.0.0.1", port), auto_shutdown=0),
                page.PageSettings(backend="nengo_gaze", editor_class=editor_class),
            )
    except (RuntimeError, PermissionError) as error:
        state = "not allowed" if isinstance(error, PermissionError) else "in use"
        raise InputError(
            f"{option('port', port)} is {state}. Choose another, or leave it out."
        ) from None
