import json
import shlex
import signal
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest
from matplotlib.figure import Figure

from nengo_gaze.cli.arguments import parser
from nengo_gaze.running.simulation import Simulation

GOOD = "visual_azimuth_deg,auditory_azimuth_deg\n10,12\n-20,20\n"
RUN = ("run", "audiovisual", "in.csv", "--out", "out")
EQUATIONS = ("--backend", "equations")


@pytest.fixture(autouse=True)
def table(tmp_path):
    (tmp_path / "in.csv").write_text(GOOD)


@pytest.fixture
def refused(cli, monkeypatch):
    """The message of a command that must exit 2 before anything is built or written."""
    monkeypatch.setattr(Simulation, "_built", lambda _: pytest.fail("a simulation was started"))

    def message(*arguments):
        status, _, errors = cli(*arguments)
        assert (status, errors.count("\n"), Path("out").exists()) == (2, 1, False)
        return errors

    return message


def test_every_command_explains_itself_and_each_of_its_arguments():
    root = parser()
    (commands,) = (action.choices for action in root._actions if action.choices)
    for name, command in commands.items():
        helps = {action.dest: action.help or "" for action in command._actions}
        assert [dest for dest, text in helps.items() if len(text.split()) < 4] == [], name
        assert command.description and command.format_help()
        assert set("*`|").isdisjoint("".join([command.description, *helps.values()])), name
        program, *example = shlex.split(command.epilog.splitlines()[-1].partition(">")[0])
        assert program == "nengo-gaze"
        assert root.parse_args(example).command.endswith(f":{name}")


def test_models_lists_and_describes(cli):
    assert all(name in cli("models")[1] for name in ("audiovisual", "eye-head"))
    described = cli("models", "audiovisual")[1]
    assert all(word in described for word in ("visual_onset_ms", "go_threshold", "paper", "EX_AV"))


def test_run_writes_its_files_and_prints_the_trials(cli):
    status, printed, _ = cli(*RUN, *EQUATIONS, "--repeats", 2, "--record", "goal,sim")
    assert status == 0
    assert "audiovisual" in printed and "summary.png" in printed
    names = {"trials.csv", "summary.png", "run.json", "recording.npz", "trial.png"}
    names |= {"saccades.csv", "fixations.csv"}
    assert {path.name for path in Path("out").iterdir()} == names
    trials = pd.read_csv("out/trials.csv", dtype=str)
    assert list(trials["repeat"]) == ["0", "1", "0", "1"]
    assert list(trials["common_cause"]) == ["true", "true", "false", "false"]


def test_an_earlier_result_is_replaced_only_by_force(cli):
    cli(*RUN, *EQUATIONS, "--record", "GO")
    before = Path("out/trials.csv").read_text()
    status, _, errors = cli(*RUN, *EQUATIONS, "--repeats", 2)
    assert (status, Path("out/trials.csv").read_text()) == (2, before)
    assert "--force" in errors
    assert cli(*RUN, *EQUATIONS, "--repeats", 2, "--force")[0] == 0
    assert Path("out/trials.csv").read_text() != before
    assert not Path("out/recording.npz").exists()


def test_without_out_each_run_gets_a_new_folder(cli):
    for _ in range(2):
        cli("run", "audiovisual", *EQUATIONS, "in.csv")
    assert sorted(path.name for path in Path("results").iterdir()) == [
        "audiovisual",
        "audiovisual-2",
    ]


def test_set_overrides_params_and_a_run_file_serves_as_params(cli):
    Path("p.json").write_text('{"threshold": 0.3, "visual_bias": 0.1}')
    cli(*RUN, *EQUATIONS, "--params", "p.json", "--set", "threshold=0.6")
    cli(*RUN[:-1], "again", *EQUATIONS, "--params", "out/run.json")
    parameters = json.loads(Path("again/run.json").read_text())["parameters"]
    assert (parameters["threshold"], parameters["visual_bias"]) == (0.6, 0.1)


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        (["run", "audiovisaul"], "Did you mean 'audiovisual'"),
        (["run", "audiovisual", "absent.csv"], "absent.csv: No such file"),
        (["run", "audiovisual", "--out", "in.csv"], "--out in.csv"),
        (["reproduce", "eyehead"], "Did you mean 'eye-head'"),
        ([*RUN, "--set", "treshold=0.4"], "Did you mean 'threshold'"),
        ([*RUN, "--set", "threshold=high"], "threshold must be a number"),
        ([*RUN, "--set", "threshold=nan"], "threshold must be a number"),
        ([*RUN, "--set", "threshold"], "--set"),
        ([*RUN, "--params", "in.csv"], "in.csv, line 1"),
        ([*RUN, "--lesion", "GAOL=1"], "Did you mean 'GOAL'"),
        ([*RUN, "--lesion", "GO=2"], "--lesion GO"),
        ([*RUN, "--lesion", "GO=1", *EQUATIONS], "--lesion needs neurons"),
        ([*RUN, "--record", "SIMM"], "Did you mean 'SIM'"),
        ([*RUN, "--repeats", "-1"], "--repeats"),
        ([*RUN, "--repeats", "999999999999"], "--repeats"),
        ([*RUN, "--seed", "-1"], "--seed"),
        ([*RUN, "--neurons", "0"], "--neurons"),
        ([*RUN, "--backend", "equation"], "Did you mean 'equations'"),
        ([*RUN, "--column", "visual_azimuth_deg=x"], "--column visual_azimuth_deg=x"),
    ],
)
def test_a_bad_option_is_named(refused, arguments, expected):
    assert expected in refused(*arguments)


@pytest.mark.parametrize(
    ("column", "cell"),
    [
        ("auditory_azimuth_deg", "left"),
        ("auditory_azimuth_deg", "inf"),
        ("auditory_azimuth_deg", "46"),
        ("visual_elevation_deg", "-60"),
        ("visual_reliability", "1.2"),
        ("visual_duration_ms", "-5"),
        ("visual_duration_ms", "0"),
        ("auditory_elevation_deg", "10"),
    ],
)
def test_a_bad_cell_is_named(refused, column, cell):
    Path("in.csv").write_text(f"visual_azimuth_deg,{column}\n10,\n10,{cell}\n")
    message = refused(*RUN)
    assert "in.csv, line 3, column" in message
    assert column.replace("auditory_elevation", "auditory_azimuth") in message


def test_a_row_with_no_stimulus_is_refused(refused):
    Path("in.csv").write_text("visual_onset_ms,visual_azimuth_deg\n100,5\n200,\n")
    assert "line 3, columns visual_azimuth_deg and auditory_azimuth_deg" in refused(*RUN)


def test_an_interrupt_while_writing_keeps_the_earlier_result(cli, monkeypatch):
    cli(*RUN, *EQUATIONS)
    before = {path: path.read_bytes() for path in Path("out").iterdir()}

    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(Figure, "savefig", interrupt)
    assert cli(*RUN, *EQUATIONS, "--repeats", 3, "--force")[0] == 130
    assert {path: path.read_bytes() for path in Path("out").iterdir()} == before


def test_a_command_does_not_wait_for_jupyter_s_tools_or_hide_them():
    script = "import sys; from nengo_gaze.cli import main; main(['models']); import IPython; "
    script += "print({'nengo', 'nbformat'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", script], text=True).endswith(
        "{'nengo'}\n"
    )


def test_ctrl_c_in_mid_run_leaves_nothing(tmp_path):
    script = "import sys; from nengo_gaze.cli import main; print(flush=True); sys.exit(main())"
    command = [sys.executable, "-c", script, *RUN, "--repeats", "20000"]
    with subprocess.Popen(command, cwd=tmp_path, stdout=-1, stderr=-1, text=True) as process:
        process.stdout.readline()
        with pytest.raises(subprocess.TimeoutExpired):
            process.wait(6)
        process.send_signal(signal.SIGINT)
        _, errors = process.communicate(timeout=120)
    assert (process.returncode, errors) == (130, "nengo-gaze: interrupted\n")
    assert not (tmp_path / "out").exists()


def test_reproduce_writes_claims_and_a_page_that_shows_them(cli):
    assert cli("reproduce", "eye-head", "--quick", "--out", "out", *EQUATIONS)[0] == 0
    claims, page = pd.read_csv("out/claims.csv"), Path("out/index.html").read_text()
    assert (
        ",".join(claims) == "model,figure,claim,paper,tolerance,backend,measured,holds,known_miss"
        ",kind,known_range,against,test,source,null,null_fails,seeds,passes,null_measured"
        ",limit_low,limit_high,measured_min,measured_max"
    )
    assert list(claims["holds"]) == list(claims["known_miss"].isna())
    assert page.count('class="holds"') == claims["holds"].sum()
    assert all(f'src="{path.name}"' in page for path in Path("out").glob("*.png"))


def test_reproduce_exits_1_when_a_claim_fails(cli):
    arguments = ("audiovisual", "--quick", "--set", "mismatch_distance=0", *EQUATIONS)
    status, printed, _ = cli("reproduce", *arguments)
    assert status == 1
    assert "FAILS: audiovisual, Fig 2.4" in printed
