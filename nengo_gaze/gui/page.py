"""Adapts a page of Nengo GUI to our scripts."""

import contextlib
from typing import Any

from nengo_gui import exec_env
from nengo_gui.components import AceEditor, HTMLView

BACKEND = "nengo_gaze"


class FoldedEditor(AceEditor):
    """Starts hidden, since our layouts need the whole window. The toolbar shows it."""

    def javascript(self) -> str:
        return f"{super().javascript()}; $(() => Nengo.ace.hidden || Nengo.ace.toggle_shown());"


def adapt(page: Any) -> None:
    """Fold the editor and choose the fast simulator, once; the user may then choose again."""
    if page.settings.editor_class is not AceEditor:
        return
    page.settings.editor_class = FoldedEditor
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
