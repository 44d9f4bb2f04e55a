"""The arguments of the commands that fit models, plan studies and read stored results."""

from pathlib import Path

from nengo_gaze.cli.arguments import options


def add_rates(commands: options.Commands) -> None:
    """``nengo-gaze rates``."""
    command = options.add_command(
        commands,
        "rates:rates",
        "plot spikes and mean firing rates, simulated or real",
        "Plot one cell's spikes above the mean firing rate of the cells, and save the rates in a "
        "table. The spikes can come from a run that used --record, or from your own recording. "
        "With --beside, your recording is compared with a run.",
        "my-run RDV:left --align response --by choice",
    )
    add = command.add_argument
    add(
        "source",
        type=Path,
        metavar="RESULT|RECORDING",
        help="Where the spikes are: the folder of a run, or your own recording as an NWB file, a "
        "Phy or Kilosort folder, or a table of spikes.",
    )
    add(
        "cells",
        nargs="?",
        metavar="UNIT[:SITE]",
        help="For a run, the unit or site to plot. For a recording, this is optional: give a "
        "cell's label, a condition on the cells such as area=FEF, or the file that lists the "
        "trials.",
    )
    add(
        "--align",
        metavar="EVENT",
        help="The event to use as time zero: stimulus (the default for a run), start (the default "
        "for a recording), response, or a column of times.",
    )
    add(
        "--by",
        metavar="A,B",
        help="Draw a separate curve for each combination of values in these columns.",
    )
    add(
        "--bin",
        type=int,
        default=20,
        metavar="MS",
        help="The width of each time bin, in milliseconds (default: 20).",
    )
    add(
        "--out",
        type=Path,
        metavar="DIR",
        help="The folder in which to save the figure and tables (default: RESULT/rates if a run "
        "is used, and otherwise results/rates).",
    )
    add(
        "--trials",
        metavar="TABLE",
        help="The trials of your recording: a file, or the name of a table in the NWB file.",
    )
    options.add_selection(command)
    add(
        "--sample-rate-hz",
        type=float,
        metavar="HZ",
        help="The sampling rate of your recording, if its times are given in samples.",
    )
    add(
        "--margin-ms",
        type=float,
        metavar="MS",
        help="Also read your recording's spikes for this many milliseconds before and after each "
        "trial, for example to see a baseline.",
    )
    add(
        "--beside",
        type=Path,
        metavar="RESULT",
        help="Compare your recording with the simulated cells of the run in this folder. Choose "
        "the simulated cells with --unit.",
    )
    add(
        "--unit",
        metavar="UNIT[:SITE]",
        help="With --beside: the run's unit or site to compare with your recording.",
    )
    add(
        "--model-align",
        metavar="EVENT",
        help="With --beside: the run's name for the --align event, if it has a different name.",
    )
    add(
        "--start-ms",
        type=float,
        metavar="MS",
        help="With --beside: start the comparison this many milliseconds after the event.",
    )
    add(
        "--end-ms",
        type=float,
        metavar="MS",
        help="With --beside: end the comparison this many milliseconds after the event.",
    )


def add_movie(commands: options.Commands) -> None:
    """``nengo-gaze movie``."""
    command = options.add_command(
        commands,
        "results:movie",
        "animate one trial of a run as a GIF",
        "Make an animated GIF of one trial of a saved run. It shows the display with the gaze on "
        "it, and any maps of activity and spikes that the run recorded. To see everything, use "
        "--record all in the run.",
        "my-run trial.gif --trial 3",
    )
    add = command.add_argument
    options.add_run_folder(command)
    add("file", type=Path, metavar="FILE.gif", help="The GIF file to write.")
    add(
        "--trial",
        type=int,
        default=0,
        metavar="N",
        help="The trial to show, as its row in trials.csv, counting from 0 (default: 0).",
    )
    add("--force", action="store_true", help="Replace the GIF file if it exists.")


def add_export(commands: options.Commands) -> None:
    """``nengo-gaze export``."""
    command = options.add_command(
        commands,
        "results:export",
        "save a run's trials and spikes as an NWB file",
        "Save a run's trials and recorded activity as a Neurodata Without Borders (NWB) file, "
        "which tools for real recordings can open. The run must have used --record.",
        "my-run my-run.nwb",
    )
    add = command.add_argument
    options.add_run_folder(command)
    add("file", type=Path, metavar="FILE.nwb", help="The NWB file to write.")
    add("--force", action="store_true", help="Replace the NWB file if it exists.")
    options.add_repeatable(
        command, "--experimenter", "'LAST, FIRST'", "An experimenter's name, to store in the file."
    )
    add(
        "--institution",
        default="",
        metavar="NAME",
        help="The name of your institution, to store in the file.",
    )
    add(
        "--gap-ms",
        type=int,
        default=0,
        metavar="MS",
        help="The file puts the trials one after another on one clock. Leave this many "
        "milliseconds of unrecorded time between them (default: 0).",
    )


def add_fit(commands: options.Commands) -> None:
    """``nengo-gaze fit``."""
    command = options.add_command(
        commands,
        "fit:fit",
        "fit a model's parameters to your data",
        "Estimate the parameter values with which a model behaves most like your participants. By "
        "default, half of the trials are fitted and the other half are held out to test the fit. "
        "Open report.html in the output folder to see the result.",
        "addm choices.csv --by subject --out my-fit",
    )
    add = command.add_argument
    options.add_model(command)
    options.add_table(command, "The table of trials to fit, with your participants' responses.")
    options.add_task(command)
    options.add_spiking(command)
    options.add_firing(command)
    add(
        "--by",
        metavar="A,B",
        help="Split the trials into groups by the values in these columns, such as subject, and "
        "fit each group separately.",
    )
    options.add_analysis(command)
    add(
        "--all-trials",
        action="store_true",
        help="Fit every trial, and hold none out for testing. You cannot use the compare command "
        "on such a fit.",
    )
    options.add_repeatable(
        command,
        "--vary",
        "PARAMETER=COLUMN",
        "Estimate a separate value of PARAMETER for each condition in COLUMN. The conditions "
        "share the other parameters.",
        type=options.pair,
    )
    add(
        "--pool",
        action="store_true",
        help="Make the fit hierarchical: treat the groups of --by as members of one population, "
        "and also estimate that population's mean and spread.",
    )


def add_plan(commands: options.Commands) -> None:
    """``nengo-gaze plan``."""
    command = options.add_command(
        commands,
        "plan:plan",
        "find how many trials and people a study needs",
        "Simulate your study many times with parameter values that you choose, and fit each "
        "simulated study. For each study size, the result shows how accurately the parameters are "
        "recovered and, with --effect, how often the effect is detected (the power).",
        "addm --effect unfixated_discount=0.3,0.5 --trials 100,400",
    )
    add = command.add_argument
    options.add_model(command)
    options.add_table(
        command,
        "The table of trials in your design.",
        "Without a table, the trials of the model's paper are used.",
    )
    options.add_task(command)
    add(
        "--trials",
        type=options.numbers,
        default="50,100,200,400",
        metavar="N,N",
        help="The numbers of trials to try, for each person in each condition (default: "
        "%(default)s).",
    )
    add(
        "--people",
        type=options.numbers,
        default="1",
        metavar="N,N",
        help="The numbers of people to try in each condition. Each must be 1, or 3 or more "
        "(default: %(default)s).",
    )
    options.add_repeatable(
        command,
        "--effect",
        "PARAMETER=A,B",
        "The effect to detect: the parameter's true value is A in one condition and B in the "
        "other.",
        type=options.effect,
    )
    options.add_repeatable(
        command,
        "--spread",
        "PARAMETER=SD",
        "The standard deviation of a parameter between people. Without it, everyone has the same "
        "value.",
        type=options.with_number("PARAMETER=SD"),
    )
    options.add_repeatable(
        command,
        "--rival",
        "NAME=VALUE",
        "Also compare the true model with a rival model, in which the parameter NAME is fixed at "
        "VALUE. Give no-effect instead for a rival in which the two conditions do not differ.",
        type=str,
    )
    add(
        "--rival-free",
        metavar="A,B",
        help="The parameters to estimate in the rival model (default: those of the true model, "
        "apart from any that --rival fixes).",
    )
    add(
        "--studies",
        type=int,
        default=100,
        metavar="N",
        help="How many studies of each size to simulate (default: 100).",
    )
    add(
        "--between",
        action="store_true",
        help="Use a between-subjects design, in which each person does only one of the two "
        "conditions of --effect. Otherwise everyone does both.",
    )
    add(
        "--correlation",
        type=float,
        default=0.5,
        metavar="R",
        help="For a parameter with both an --effect and a --spread: the correlation, across "
        "people, between its values in the two conditions (default: 0.5).",
    )
    add(
        "--outputs",
        metavar="A,B",
        help="The output columns that your study will measure, as in choice,rt_ms. Add "
        "'fixations' if it will measure individual fixations (default: everything).",
    )
    add(
        "--full",
        action="store_true",
        help="Fit each study with the same samplers as the fit command, in place of quick "
        "approximations. This is much slower.",
    )
    add(
        "--hours",
        type=float,
        default=12,
        metavar="H",
        help="Do not start if the plan is expected to take more than H hours (default: 12).",
    )
    options.add_analysis(command)
    options.add_simulating(command)


def add_compare(commands: options.Commands) -> None:
    """``nengo-gaze compare``."""
    add = options.add_command(
        commands,
        "results:compare",
        "rank fits by how well they predict held-out trials",
        "Rank two or more fits of the same trials by how well they predict the trials that were "
        "held out. A winner is named only if it leads by more than two standard errors.",
        "my-fit other-fit",
    ).add_argument
    add("fits", nargs="+", metavar="FIT", help="The folders of the fits to compare.")
