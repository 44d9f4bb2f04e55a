"""The ``look`` command."""

from argparse import Namespace
from functools import partial

from nengo_gaze.cli.commands import own_folder, print_table, shared_options, spare_table
from nengo_gaze.errors import InputError
from nengo_gaze.models import find_model
from nengo_gaze.pictures.front_ends import size_of
from nengo_gaze.pictures.people import read_paths
from nengo_gaze.running import looking, result
from nengo_gaze.tables import write_csv
from nengo_gaze.tables.notes import counted

_SCORES = "scores.csv"


def look(arguments: Namespace) -> int:
    """View pictures, and store the fixations, two figures of each picture, and any scores."""
    kind, files = find_model(looking.MODEL), looking.checked_pictures(arguments.pictures)
    people = arguments.table, dict(arguments.column), arguments.where
    if arguments.table:  # a table that cannot be used is refused before anything is simulated
        read_paths(arguments.table, {str(file): size_of(file) for file in files}, *people[1:])
    elif arguments.column or arguments.where:
        raise InputError(
            "--column and --where apply to a table of people's fixations. Give that table with "
            "--fixations."
        )
    figures = list(looking.figure_files(files).values())
    names = [*(result.files_in(arguments.out) if arguments.out else result.FILES), _SCORES]
    with own_folder(arguments, "look", names) as folder:
        if any(file.resolve().parent == folder.resolve() for file in files):
            raise InputError(f"--out {folder} holds the pictures. Choose another folder.")
        spare_table(arguments, folder, _SCORES, *result.table_files(folder).values())
        outcome = looking.look(
            files,
            width_deg=arguments.width_deg,
            duration_ms=arguments.duration_ms,
            front_end=arguments.front_end,
            priority=arguments.priority,
            repeats=arguments.repeats,
            firing=arguments.firing,
            record=[unit.strip() for units in arguments.record for unit in units.split(",")],
            trace=arguments.trace,
            **shared_options(arguments, kind),
        )
        measures = outcome.score(*people) if arguments.table else outcome.summary()
        scored = partial(write_csv, measures.round(4)) if arguments.table else None
        outcome.save(folder, arguments.force, {**looking.figure_writers(outcome), _SCORES: scored})

    print(*outcome.remarks, sep="\n")
    print_table(measures)
    counts = {"scan path": len(outcome.trials), "fixation": len(outcome.fixations)}
    made = " with ".join(counted(count, name) for name, count in counts.items())
    print(f"{made}, on {counted(len(files), 'picture')}. Neurons: {outcome.info['n_neurons']:,}.")
    print(f"Fixations:  {folder / result.table_files(folder)['fixations']}")
    more = f", and {len(files) - 1:,} more" * (len(files) > 1)
    print(f"Scan paths: {folder / figures[0][0]}{more}\nHeat map:   {folder / figures[0][1]}{more}")
    if arguments.table:
        print(f"Scores:     {folder / _SCORES}")
    return 0
