"""The commands that read a stored result."""

from argparse import Namespace

from nengo_gaze import fitting
from nengo_gaze.running.movie import write_movie
from nengo_gaze.running.result import Result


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
