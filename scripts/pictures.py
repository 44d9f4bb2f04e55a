"""Draws the README's two pictures into ``docs/``."""

from pathlib import Path

import pandas as pd
from browser import playing, served

import nengo_gaze

DOCS = Path(__file__).parent.parent / "docs"


def main() -> None:
    """One trial unit by unit, and the GUI."""
    trial = pd.DataFrame({"visual_azimuth_deg": [10], "auditory_azimuth_deg": [25]})
    result = nengo_gaze.simulate("audiovisual", trial, record=["DISP", "SIM", "BG", "GO"])
    result.plot_trial().savefig(DOCS / "trial.png")
    with served("audiovisual") as address, playing(address) as page:
        page.wait_for_function("sim.time > 2.05 && (sim.pause(), true)")
        page.wait_for_timeout(1000)
        page.screenshot(path=DOCS / "gui.png")


if __name__ == "__main__":
    main()
