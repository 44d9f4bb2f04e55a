"""Adapts a page of Nengo GUI to our scripts. The browser's half is in ``page.js``."""

import contextlib
import json
from importlib.resources import files
from typing import Any

from nengo_gui import exec_env
from nengo_gui.components import AceEditor, HTMLView, NoEditor

from nengo_gaze.gui.controls import PULSE_LABEL
from nengo_gaze.gui.panes import LEGEND_ROWS
from nengo_gaze.models.parts.canvas import LINE_COLOURS

BACKEND = "nengo_gaze"

_SETTINGS = {
    "colours": LINE_COLOURS,
    "legend_rows": LEGEND_ROWS,
    "pulse": PULSE_LABEL,
    "waiting": {
        "paused": "Press the play button, at the bottom right, to start.",
        "building": "Building the network. The first time, this can take half a minute.",
        "build_error": "The network could not be built. The error is at the bottom left.",
    },
}


def _adapted(page: Any) -> str:
    """The editor is the one component that a script can choose, so it carries our JavaScript."""
    stage = page.model
    # A layout that an earlier release saved has no place for parts that were added since.
    if unplaced := [part for part in getattr(stage, "parts", ()) if page.config[part].pos is None]:
        places = stage.places()
        for part in unplaced:
            page.config[part].pos, page.config[part].size = places[part]
    script = files(__package__).joinpath("page.js").read_text("utf-8")
    return f"({script})({json.dumps(_SETTINGS)});"


class FoldedEditor(AceEditor):
    """Starts hidden, since our layouts need the whole window. The toolbar shows it."""

    def javascript(self) -> str:
        fold = "$(() => Nengo.ace.hidden || Nengo.ace.toggle_shown());"
        return f"{super().javascript()}; {fold} {_adapted(self.page)}"


class AbsentEditor(NoEditor):
    """For a temporary script, whose edits would be lost."""

    def javascript(self) -> str:
        return f"{super().javascript()} {_adapted(self.page)}"


def adapt(page: Any) -> None:
    """Choose our editor and the fast simulator, once. The user may then choose another."""
    ours = {AceEditor: FoldedEditor, NoEditor: AbsentEditor}.get(page.settings.editor_class)
    if ours is None:
        return
    page.settings.editor_class = ours
    if page.settings.backend == "nengo":
        page.settings.backend = BACKEND
    if BACKEND not in exec_env.known_modules:
        exec_env.known_modules.append(BACKEND)


def drop_frame(page: Any) -> None:
    """Take back the scene just queued. The GUI sends one on every step, which swamps a browser."""
    for component in page.components:
        if isinstance(component, HTMLView):
            with contextlib.suppress(IndexError):  # it has been sent already
                component.data.pop()
