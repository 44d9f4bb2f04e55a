"""The ``gui`` command."""

import contextlib
import dataclasses
import sys
import tempfile
import threading
import webbrowser
from argparse import Namespace
from pathlib import Path

from nengo_gaze.errors import InputError, check_count
from nengo_gaze.gui.server import copy_script, items_script, make_server, task_script
from nengo_gaze.models import find_model
from nengo_gaze.models.choices.items.columns import MOST_ITEMS
from nengo_gaze.pictures.front_ends import size_of
from nengo_gaze.running.looking import chosen_front_end
from nengo_gaze.running.options import read_params
from nengo_gaze.tasks import Picture, Task, find_task, free_viewing
from nengo_gaze.tasks.stimuli import FILES


def gui(arguments: Namespace) -> int:
    """Serve a copy of a model's script until Ctrl-C."""
    kind, task = find_model(arguments.model), _task(arguments)
    if task:
        kind().with_task(task)  # which refuses what the model cannot sense
    read_params(None, kind, arguments.preset)  # which refuses a preset that it lacks
    preset = arguments.preset and arguments.preset.lower()
    if arguments.items is not None:
        if kind.name != "agent":
            raise InputError(
                f"only agent has a page with many items. Run 'nengo-gaze gui agent --items', "
                f"or leave out --items for the page of {kind.name}."
            )
        check_count("--items", arguments.items, 2, MOST_ITEMS)
    check_count("--port", arguments.port, 0, 65535)
    params = {}
    if task and any(each.priority is None for each in task.pictures):
        params["front_end"], remark = chosen_front_end()
        print(remark, file=sys.stderr)
    with contextlib.ExitStack() as stack:
        folder = arguments.out or Path(stack.enter_context(tempfile.TemporaryDirectory()))
        if arguments.items:
            script = items_script(arguments.items, folder, preset)
        elif task:
            script = task_script(kind.name, task, folder, preset, params)
        else:
            script = copy_script(kind.name, folder, preset)
        stack.enter_context(contextlib.chdir(folder))  # the page's title is the script's path
        server = make_server(Path(script.name), arguments.port, editor=arguments.out is not None)
        print(f"Open {server.get_url()} and press play. Ctrl-C stops the server.", flush=True)
        if not arguments.no_browser:
            once = str(server.get_url(token="one-time"))  # others can see a command's arguments
            threading.Thread(target=webbrowser.open, args=(once,), daemon=True).start()
        with contextlib.suppress(KeyboardInterrupt):
            server.serve_forever(poll_interval=0.05)
        server.shutdown()
        server.wait_for_shutdown(0.1)
    return 0


def _task(arguments: Namespace) -> Task | None:
    """With each picture's whole path, since the page is served from another folder."""
    if not (arguments.task or arguments.picture):
        return None
    task = find_task(arguments.task or free_viewing)
    if arguments.picture:
        if not task.pictures:
            raise InputError(f"--task {arguments.task} shows no picture. Leave out --picture.")
        parts = [
            dataclasses.replace(part, file=arguments.picture, priority=None)
            if isinstance(part, Picture)
            else part
            for part in task.parts
        ]
        task = Task(*parts, end_ms=task.end_ms)
    for owner, field, column in task.uses():
        if field in FILES:
            raise InputError(
                f"{owner}, {field}: the task reads a file name from the column {column}, and a "
                "slider cannot set a file name. Give --picture FILE."
            )
    task = task.with_paths(lambda each: str(Path(each).expanduser().absolute()))
    for each in task.pictures:
        size_of(each.file)  # which refuses what is no picture
    return task
