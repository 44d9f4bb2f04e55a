"""The commands that read a stored result."""

from argparse import Namespace
from pathlib import Path

from nengo_gaze import fitting
from nengo_gaze.machine.files import staged
from nengo_gaze.running.movie import write_movie
from nengo_gaze.running.result import Result
from nengo_gaze.tables import write_csv


def rates(arguments: Namespace) -> int:
    """Draw rasters and mean rates, and store the rates beside the figure."""
    result = Result.load(arguments.result)
    asked = arguments.cells, arguments.align, arguments.by, arguments.bin
    figure, table = result.plot_rates(*asked), result.rates(*asked)
    folder: Path = arguments.out or arguments.result / "rates"
    words = [arguments.cells, arguments.align, *filter(None, [arguments.by])]
    name = "-".join("".join(c if c.isalnum() or c in "-_" else "_" for c in w) for w in words)
    picture, numbers = files = f"{name}.png", f"{name}.csv"
    # They are redrawn from the result in a moment, so an earlier pair needs no --force.
    with staged(folder, files, force=True) as scratch:
        figure.savefig(scratch / picture)
        write_csv(table.round(6), scratch / numbers)
    print(f"Figure: {folder / picture}\nTable:  {folder / numbers}")
    return 0


def movie(arguments: Namespace) -> int:
    """Write one trial as a GIF."""
    result = Result.load(arguments.result)
    if remark := write_movie(result, arguments.file, arguments.trial, arguments.force):
        print(remark)
    print(f"Film: {arguments.file}")
    return 0


def compare(arguments: Namespace) -> int:
    """Print fits of the same trials in order of their held-out score."""
    print(fitting.compare(arguments.fits))
    return 0


def export(arguments: Namespace) -> int:
    """Write a result as NWB."""
    Result.load(arguments.result).to_nwb(
        arguments.file,
        arguments.force,
        arguments.experimenter,
        arguments.institution,
        arguments.gap_ms,
    )
    print(f"NWB: {arguments.file}")
    return 0
