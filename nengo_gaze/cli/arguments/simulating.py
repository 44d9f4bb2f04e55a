"""The arguments of the commands that describe, run, train and show the models."""

from pathlib import Path

from nengo_gaze.cli.arguments import options


def add_models(commands: options.Commands) -> None:
    """``nengo-gaze models``."""
    add = options.add_command(
        commands,
        "describe:models",
        "list the models, or describe one",
        "List the models. If you name a model, print its input and output columns, its "
        "parameters, its units (named groups of neurons) and their connections.",
        "addm",
    ).add_argument
    add("model", nargs="?", metavar="MODEL", help="The model to describe (default: list them all).")
    add(
        "--items",
        type=int,
        default=0,
        metavar="N",
        help="For addm and agent: describe the version that chooses among N numbered items, in "
        "place of a left and a right item.",
    )


def add_tasks(commands: options.Commands) -> None:
    """``nengo-gaze tasks``."""
    add = options.add_command(
        commands,
        "describe:tasks",
        "list the stock tasks, or print one as TOML",
        "List the stock tasks and the columns that each one reads. If you name a task, print "
        "it as a TOML file, which you can edit and then use with --task.",
        "stop-signal > mine.toml",
    ).add_argument
    add("task", nargs="?", metavar="TASK", help="The task to print (default: list them all).")


def add_check(commands: options.Commands) -> None:
    """``nengo-gaze check``."""
    command = options.add_command(
        commands,
        "commands:check",
        "show how a table is read, without simulating",
        "Read your table of trials as run would, but simulate nothing. The report shows how each "
        "column was understood, which rows were skipped, and anything that looks wrong.",
        "addm choices.csv --column rt_ms=RT",
    )
    add = command.add_argument
    options.add_model(command)
    options.add_table(command, "The table of trials to check.")
    options.add_task(command)
    add(
        "--out",
        type=Path,
        metavar="FILE",
        help="Save the table as it was read, with the model's column names and units, in this CSV "
        "file.",
    )
    add("--force", action="store_true", help="Replace the --out file if it exists.")
    options.add_parameters(command)


def add_run(commands: options.Commands) -> None:
    """``nengo-gaze run``."""
    command = options.add_command(
        commands,
        "commands:run",
        "simulate a table of trials",
        "Simulate each row of a table as one trial of a model. The responses are saved in "
        "trials.csv, and plotted in summary.png. You can also record, stimulate or silence the "
        "model's neurons.",
        "addm choices.csv --repeats 10 --record RDV --out my-run",
    )
    add = command.add_argument
    options.add_model(command)
    options.add_table(
        command,
        "The table of trials to simulate.",
        "Without a table, the trials of the model's paper are run.",
    )
    options.add_task(command)
    options.add_spiking(command)
    add(
        "--repeats",
        type=int,
        metavar="N",
        help="How many times to simulate each row (default: 1 if you give a table, and otherwise "
        "the model's own number).",
    )
    options.add_firing(command)
    options.add_repeatable(
        command,
        "--electrode",
        "NAME=UNIT[:SITE]",
        "Place a stimulating electrode called NAME in a unit, or at one site in it. The table's "
        "columns NAME_current, NAME_onset_ms and NAME_duration_ms set its pulse in each trial.",
        type=options.pair,
    )
    options.add_record(command)
    add(
        "--record-cells",
        type=int,
        metavar="N",
        help="Save the spikes of only N randomly chosen cells in each recorded unit (default: all "
        "cells).",
    )
    add(
        "--record-after",
        type=float,
        default=0,
        metavar="MS",
        help="Keep recording for this many milliseconds after each trial ends (default: 0).",
    )
    add(
        "--record-step",
        type=int,
        default=1,
        metavar="MS",
        help="Save each recorded unit's value once every MS milliseconds. Every spike is still "
        "saved (default: 1).",
    )
    options.add_repeatable(
        command,
        "--scale-connection",
        "PRE:POST=FACTOR",
        "Multiply the strength of the connections from unit PRE to unit POST by FACTOR. A factor "
        "of 0 cuts them. 'nengo-gaze models MODEL' lists the connections.",
        type=options.with_number("PRE:POST=FACTOR"),
    )


def add_look(commands: options.Commands) -> None:
    """``nengo-gaze look``."""
    command = options.add_command(
        commands,
        "look:look",
        "simulate where the eyes go on a picture",
        "Let the colliculus model view each picture freely. Its fixations are saved in a table, "
        "and drawn on the picture as scan paths and as a heat map. If you have people's "
        "fixations, the model can be scored against them.",
        "photo.jpg --repeats 15",
    )
    add = command.add_argument
    add(
        "pictures",
        nargs="+",
        metavar="PICTURE",
        help="The pictures to view: JPEG, PNG, TIFF or WebP files, or folders of them.",
    )
    add(
        "--width-deg",
        type=float,
        default=33.3,
        metavar="DEG",
        help="The width of each picture on the screen, in degrees of visual angle (default: 33.3).",
    )
    add(
        "--duration-ms",
        type=float,
        default=3000,
        metavar="MS",
        help="How long each picture is viewed, in milliseconds (default: 3000).",
    )
    add(
        "--repeats",
        type=int,
        default=1,
        metavar="N",
        help="How many scan paths to simulate on each picture (default: 1).",
    )
    add(
        "--front-end",
        default="auto",
        metavar="NAME",
        help="How a picture is turned into a priority map, which says how strongly each place "
        "attracts gaze: learned (a trained network, downloaded once) or classical (a saliency "
        "formula). The default, auto, uses learned if it can be downloaded.",
    )
    add(
        "--priority",
        type=Path,
        metavar="FILE|DIR",
        help="Use your own priority map in place of a front end. Give a greyscale picture or a "
        ".npy file, or a folder with a map named after each picture.",
    )
    options.add_repeatable(
        command,
        "--fixations",
        "TABLE",
        "Score the model against people's fixations in this table. It needs the columns picture, "
        "x_px and y_px, and may also have subject and duration_ms.",
        dest="table",
    )
    options.add_selection(command)
    options.add_spiking(command)
    options.add_firing(command)
    options.add_record(command)


def add_reproduce(commands: options.Commands) -> None:
    """``nengo-gaze reproduce``."""
    command = options.add_command(
        commands,
        "commands:reproduce",
        "run the papers' experiments and check their claims",
        "Run the experiments from each model's paper, and check whether the model gives the "
        "published results. The figures and a verdict on each claim are saved as a web page, "
        "index.html.",
        "audiovisual --quick --out report",
    )
    add = command.add_argument
    add("models", nargs="*", metavar="MODEL", help="The models to check (default: all of them).")
    options.add_spiking(command)
    options.add_firing(command)
    add(
        "--quick",
        action="store_true",
        help="Run fewer trials, and widen the tolerances to allow for the extra noise.",
    )
    add(
        "--seeds",
        type=int,
        default=1,
        metavar="N",
        help="Run everything N times with different seeds, counting up from --network-seed and "
        "--seed (default: 1).",
    )


def add_train(commands: options.Commands) -> None:
    """``nengo-gaze train``."""
    command = options.add_command(
        commands,
        "commands:train",
        "let a model learn from rewarded trials",
        "Train a model that can learn, such as action-fields, by rewarding its movements. The "
        "learned weights are saved in weights.npz, and the learning curve in learning.png. To use "
        "the weights in a run, add --set weights=FILE.",
        "action-fields --rule reward --trials 100 --out trained",
    )
    add = command.add_argument
    options.add_model(command)
    options.add_table(
        command,
        "The table from which training trials are drawn at random.",
        "Without a table, the paper's training trials are used.",
    )
    options.add_spiking(command)
    add(
        "--rule",
        default="cue",
        help="What the model learns: cue (whether each cue calls for the eye or the hand), reward "
        "(which places are rewarded) or both (default: cue).",
    )
    add(
        "--trials",
        type=int,
        default=300,
        metavar="N",
        help="The number of training trials for each learner (default: 300).",
    )
    add(
        "--learners",
        type=int,
        metavar="N",
        help="How many copies of the model to train, each with its own weights (default: 8, or as "
        "many as there are in the file of --set weights=FILE).",
    )


def add_gui(commands: options.Commands) -> None:
    """``nengo-gaze gui``."""
    command = options.add_command(
        commands,
        "gui:gui",
        "watch a model run in your browser, with Nengo GUI",
        "Open a model in Nengo GUI, in your web browser. You can set up trials with sliders and "
        "watch the model respond. Press Ctrl-C in the terminal to stop.",
        "colliculus --task antisaccade",
    )
    add = command.add_argument
    options.add_model(command)
    options.add_task(command)
    add(
        "--picture",
        type=Path,
        metavar="FILE",
        help="Let the colliculus model view this picture freely. With --task, it replaces each "
        "picture in that task.",
    )
    add(
        "--preset",
        metavar="NAME",
        help="Use a named set of parameter values, such as monkey for the colliculus model.",
    )
    add(
        "--items",
        type=int,
        nargs="?",
        const=9,
        metavar="N",
        help="Let the agent model choose among N items (9 if you leave N out).",
    )
    add(
        "--port",
        type=int,
        default=0,
        help="The port on which to serve the page (default: any free port).",
    )
    add(
        "--no-browser",
        action="store_true",
        help="Print the page's address, but do not open a browser.",
    )
    add(
        "--out",
        type=Path,
        metavar="DIR",
        help="Keep the page's script and layout in this folder, and offer the script editor in "
        "the toolbar (default: use a temporary copy).",
    )
