"""Draws the stored pictures into ``docs/``, and renews the outputs of the tour.

To redo only some, give their functions' names.
"""

import io
import re
import sys
from pathlib import Path

import matplotlib.pyplot as plt
import nbformat
import numpy as np
from browser import playing, served
from matplotlib.cbook import get_sample_data
from matplotlib.figure import Figure
from nbclient import NotebookClient
from PIL import Image

import nengo_gaze
from nengo_gaze import style
from nengo_gaze.models.agent.parameters import NINE_ITEMS
from nengo_gaze.models.choices.items import columns, people
from nengo_gaze.models.choices.items.summary import draw_scan

DOCS = Path(__file__).parent.parent / "docs"


def scan() -> None:
    """One trial of the agent: its path, its map's bursts, and its evidence."""
    table = people.shelves(1, 9)
    result = nengo_gaze.simulate("agent", table, params=NINE_ITEMS, record=["BURST", "RDV"])
    recording, chosen = result.recording, result.trials["chosen_item"].item()
    figure, (path, bursts, evidence) = style.panels(1, 3, size=(3.7, 3.2))
    draw_scan(path, columns.places(table)[0], table.to_numpy()[0], result.fixations, chosen)
    steps, cells = np.nonzero(recording.spikes["BURST"][0])
    seconds, until = recording.time_ms / 1000, (0, result.trials["rt_ms"].item() / 1000)
    bursts.plot(seconds[steps], cells, "|", color=style.BLUE, markersize=5)
    bursts.set(xlabel="Time (s)", ylabel="Burst cell", xlim=until, yticks=[])
    evidence.plot(seconds, recording["RDV"][0], color="0.7", linewidth=0.7)
    evidence.plot(seconds, recording["RDV"][0, :, chosen - 1], color=style.RED, linewidth=1)
    evidence.set(xlabel="Time (s)", ylabel="Decoded evidence", xlim=until)
    titles = "It looks around nine snacks", "Its colliculus fires each saccade", "One snack wins"
    for ax, title in zip(figure.axes, titles, strict=True):
        ax.set_title(title)
    figure.savefig(DOCS / "scan.png", dpi=130)


def looking() -> None:
    """Matplotlib's sample photograph, seen whole and with one side of the map silenced."""
    photo, panels = get_sample_data("grace_hopper.jpg", asfileobj=False), []
    intact = nengo_gaze.look(photo, front_end="learned", repeats=15)
    silenced = nengo_gaze.look(photo, front_end="learned", repeats=15, lesion={"BUILDUP:left": 1})
    figures = {
        "Scan paths": intact.plot_scan_paths(),
        "Where the looks fell": intact.plot_heat_map(),
        "With leftward cells silenced": silenced.plot_heat_map(),
    }
    for title, figure in figures.items():
        figure.axes[0].set_title(title, fontsize=16)
        figure.savefig(file := io.BytesIO(), dpi=70)
        panels.append(np.asarray(Image.open(file).convert("RGB")))
    Image.fromarray(np.hstack(panels)).save(DOCS / "looking.jpg", quality=88)


def openings() -> None:
    """The picture at the top of each model's page, from the example that follows it."""
    (DOCS / "pictures").mkdir(exist_ok=True)
    for page in DOCS.glob("*.md"):
        opening = rf"\(pictures/{page.stem}\.png\)\s+```python\n(.*?)```"
        if found := re.search(opening, page.read_text("utf-8"), re.DOTALL):
            *steps, last = found[1].splitlines()
            exec("\n".join(steps), names := {})
            drawn = eval(last, names)
            figure = drawn if isinstance(drawn, Figure) else plt.gcf()
            figure.savefig(DOCS / "pictures" / f"{page.stem}.png", dpi=90, bbox_inches="tight")
            plt.close()


def tour() -> None:
    """Without timings or the like, so that the same code stores the same file."""
    path = DOCS.parent / "notebooks" / "tour.ipynb"
    notebook = nbformat.read(path, 4)
    metadata = dict(notebook.metadata)
    NotebookClient(notebook, record_timing=False).execute()
    notebook.metadata = nbformat.from_dict(metadata)
    nbformat.write(notebook, path)


def gui() -> None:
    """A page in mid-trial."""
    with served("audiovisual") as address, playing(address) as page:
        page.mouse.move(640, 15)  # off every button
        page.wait_for_function("sim.time > 2.05 && (sim.pause(), true)")
        page.wait_for_timeout(1000)
        page.screenshot(path=DOCS / "gui.png")


if __name__ == "__main__":
    for make in (scan, looking, openings, tour, gui):
        if make.__name__ in sys.argv[1:] or not sys.argv[1:]:
            make()
