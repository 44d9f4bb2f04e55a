"""Runs that meet in a folder neither lose nor mix their results."""

import errno
import json
import logging
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from matplotlib.figure import Figure

from nengo_gaze import ActionWeights, InputError, simulate
from nengo_gaze.fitting.methods import Method
from nengo_gaze.machine import files
from nengo_gaze.running.simulation import Simulation

RUN_FILES = ["fixations.csv", "run.json", "saccades.csv", "summary.png", "trials.csv"]


def listing(folder):
    return sorted(path.name for path in Path(folder).iterdir())


def seed_in(folder):
    return json.loads(Path(folder, "run.json").read_text())["seed"]


@pytest.fixture
def meanwhile(monkeypatch):
    """Each call of a method first runs the next rival, in a thread. Gives their futures."""

    def arrange(owner, method, *rivals):
        waiting, futures, original = list(rivals), [], getattr(owner, method)

        def overtaken(*arguments, **keywords):
            if waiting:
                with ThreadPoolExecutor(1) as pool:
                    futures.append(pool.submit(waiting.pop()))
            return original(*arguments, **keywords)

        monkeypatch.setattr(owner, method, overtaken)
        return futures

    return arrange


def test_six_runs_at_once_leave_six_results(cli, quick_run, meanwhile):
    runs = [lambda seed=seed: cli(*quick_run, "--seed", seed) for seed in range(6)]
    meanwhile(Simulation, "run", *runs[1:])
    assert runs[0]()[0] == 0
    assert sorted(map(seed_in, Path("results").iterdir())) == list(range(6))
    assert all(listing(folder) == RUN_FILES for folder in Path("results").iterdir())


def test_racing_claims_get_a_folder_each_and_leave_no_empty_one(tmp_path):
    def claim(number):
        with files.claimed_new(tmp_path / "results" / "run", ["a"]) as folder:
            if number % 2:
                (folder / "a").write_text(str(number))

    with ThreadPoolExecutor(8) as pool:
        list(pool.map(claim, range(200)))
    kept = [int((folder / "a").read_text()) for folder in (tmp_path / "results").iterdir()]
    assert sorted(kept) == list(range(1, 200, 2))


@pytest.mark.parametrize("command", ["run", "fit", "reproduce", "train"])
def test_a_folder_in_use_is_refused_at_the_start(command, cli, quick_run, heads, meanwhile):
    equations = ("--backend", "equations")
    arguments = {
        "run": quick_run,
        "fit": heads,
        "reproduce": ("reproduce", "eye-head", "--quick", *equations),
        "train": ("train", "action-fields", "--trials", 1, "--learners", 1, *equations),
    }[command]
    rivals = meanwhile(Simulation, "__init__", lambda: cli(*arguments, "--out", "out"))
    assert cli(*arguments, "--out", "out")[0] == 0
    status, _, errors = rivals[0].result()
    assert status == 2
    assert "in use by another run" in errors
    assert not list(Path("out").rglob(".*"))


def test_of_two_saves_at_once_one_is_refused(tmp_path, meanwhile):
    first, second = (simulate("eye-head", backend="equations", seed=seed) for seed in (1, 2))
    rivals = meanwhile(Figure, "savefig", lambda: second.save(tmp_path))
    first.save(tmp_path)
    assert isinstance(rivals[0].exception(), InputError)
    assert seed_in(tmp_path) == 1


def test_other_files_may_be_saved_in_a_folder_in_use(cli, quick_run, meanwhile):
    meanwhile(Simulation, "run", lambda: ActionWeights.untrained(1, 0).save("out/w.npz"))
    cli(*quick_run, "--out", "out")
    assert listing("out") == [*RUN_FILES, "w.npz"]


def test_force_waits_its_turn(tmp_path, monkeypatch):
    waiting = threading.Event()
    monkeypatch.setattr(logging.Logger, "warning", lambda *_: waiting.set())

    def write(text):
        with files.staged(tmp_path, ["a"], force=True) as scratch:
            (scratch / "a").write_text(text)

    with ThreadPoolExecutor(1) as pool, files.claimed(tmp_path, ["a"], force=False):
        pool.submit(write, "second")
        assert waiting.wait(60)
        write("first")
    assert (listing(tmp_path), (tmp_path / "a").read_text()) == (["a"], "second")


def test_without_locks_a_finished_result_is_still_kept(tmp_path, meanwhile, monkeypatch):
    def unsupported(*_):
        raise OSError(errno.ENOSYS, "Function not implemented")

    monkeypatch.setattr("fcntl.flock", unsupported)
    first, second = (simulate("eye-head", backend="equations", seed=seed) for seed in (1, 2))
    meanwhile(Figure, "savefig", lambda: second.save(tmp_path))
    with pytest.raises(InputError, match="already holds"):
        first.save(tmp_path)
    assert (listing(tmp_path), seed_in(tmp_path)) == (RUN_FILES, 2)


def test_a_killed_run_does_not_hold_its_folder(cli, quick_run, python):
    code = (
        "from matplotlib.figure import Figure; from nengo_gaze.cli import main\n"
        "Figure.savefig = lambda *_: input('writing\\n')\n"
        "main()"
    )
    process = python(code, *quick_run, "--out", "out")
    assert process.stdout.readline() == "writing\n"
    assert cli(*quick_run, "--out", "out")[0] == 2
    process.kill()
    process.wait()
    assert cli(*quick_run, "--out", "out")[0] == 0
    assert listing("out") == RUN_FILES


def test_another_fits_groups_are_replaced_only_by_force(cli, heads, monkeypatch):
    cli(*heads, "--out", "out")
    for name in ("params.json", "scores.csv", "fit.png"):  # as if stopped at the last moment
        Path("out", name).unlink()
    with monkeypatch.context() as patch:
        patch.delattr(Method, "fit")
        for other in ((*heads, "--seed", 1), heads[:-2]):
            status, _, errors = cli(*other, "--out", "out")
            assert (status, "--force" in errors) == (2, True)
    Path("heads.csv").write_text(Path("heads.csv").read_text().replace(",b,", ",c,"))
    assert cli(*heads, "--out", "out", "--seed", 1, "--force")[0] == 0
    assert listing("out/groups") == ["a.json", "a.npz", "c.json", "c.npz"]


def test_a_python_user_is_told_of_keywords_and_not_of_flags(tmp_path):
    result = simulate("eye-head", backend="equations")
    result.save(tmp_path)
    with pytest.raises(InputError, match=r"^output folder .* or use force=True to replace it"):
        result.save(tmp_path)
