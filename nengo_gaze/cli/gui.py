"""The ``gui`` command."""

import contextlib
import tempfile
import threading
import webbrowser
from argparse import Namespace
from pathlib import Path

from nengo_gaze.errors import check_count
from nengo_gaze.gui.server import copy_script, make_server, task_script
from nengo_gaze.models import find_model
from nengo_gaze.running.options import read_params
from nengo_gaze.tasks import find_task


def gui(arguments: Namespace) -> int:
    """Serve a copy of a model's script until Ctrl-C."""
    kind, task = find_model(arguments.model), arguments.task and find_task(arguments.task)
    if task:
        kind().with_task(task)  # which refuses what the model cannot sense
    read_params(None, kind, arguments.preset)  # which refuses a preset that it lacks
    preset = arguments.preset and arguments.preset.lower()
    name = kind.name + "-items" * arguments.items
    check_count("--port", arguments.port, 0, 65535)
    with contextlib.ExitStack() as stack:
        folder = arguments.out or Path(stack.enter_context(tempfile.TemporaryDirectory()))
        script = (
            task_script(name, task, folder, preset) if task else copy_script(name, folder, preset)
        )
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
