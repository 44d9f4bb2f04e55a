"""Real worker processes, which listen on loopback only."""

import contextlib
import os
import signal
import socket
import subprocess
import sys
import time

import nengo
import numpy as np
import pandas as pd
import psutil
import pytest
from matplotlib.figure import Figure

from nengo_gaze import InputError, simulate
from nengo_gaze.backends import BACKENDS
from nengo_gaze.backends.base import Batch, Trials
from nengo_gaze.backends.cluster import ClusterBackend, connection
from nengo_gaze.backends.cluster import backend as cluster_backend
from nengo_gaze.models.parts.claims import Claim, Finding

distributed = pytest.importorskip("distributed")


@contextlib.contextmanager
def running_cluster(folder, n_workers, threads=1):
    with contextlib.ExitStack() as stack:
        cluster = stack.enter_context(connection.start_scheduler())
        for _ in range(n_workers):
            worker = connection.start_worker(cluster.scheduler_address, folder, threads)
            stack.enter_context(worker)
            stack.callback(worker.kill)
        if n_workers:
            cluster.wait_for_workers(n_workers, timeout=120)
        yield cluster


@pytest.fixture(scope="module")
def address(tmp_path_factory):
    with running_cluster(tmp_path_factory.mktemp("dask"), 2, threads=2) as cluster:
        yield cluster.scheduler_address


class Echo:
    """Reports each trial's setting, and which build of which process ran it."""

    def __init__(self, threads):
        self.build = [
            os.getpid(),
            id(self),
            threads,
            nengo.rc.getboolean("decoder_cache", "enabled"),
        ]

    def run(self, trials, progress):
        time.sleep(0.05)
        reports = np.column_stack([trials.settings, np.tile(self.build, (len(trials), 1))])
        return Batch(reports, trials.limits, {})

    def close(self):
        pass


def numbered(n_trials):
    return Trials(np.arange(n_trials)[:, None], np.ones(n_trials, int), np.zeros((n_trials, 3)))


def echoing(address, build=Echo):
    return contextlib.closing(ClusterBackend(address, build, (1, 2), [__name__]))


@pytest.mark.parametrize(
    "backend", [pytest.param(name, marks=[pytest.mark.slow] * (name == "dl")) for name in BACKENDS]
)
def test_a_cluster_changes_no_byte_and_no_recording(drift, address, backend, tmp_path, request):
    if backend == "dl":
        request.getfixturevalue("nengo_dl")
    repeats = BACKENDS[backend].block_sizes[0] // 2 + 1  # three blocks or more
    options = {"backend": backend, "repeats": repeats, "record": "all", "params": {"hiss": True}}
    alone, spread = (simulate(drift, scheduler=where, **options) for where in (None, address))
    alone.save(tmp_path / "alone")
    spread.save(tmp_path / "spread")
    tables = [(tmp_path / name / "trials.csv").read_bytes() for name in ("alone", "spread")]
    assert tables[0] == tables[1]
    for group in ("values", "equations", "spikes"):
        np.testing.assert_equal(*(dict(getattr(each.recording, group)) for each in (spread, alone)))


def test_each_worker_builds_once_with_its_threads_and_no_decoder_cache(address):
    with echoing(address) as backend:
        reports = np.vstack([backend.run(numbered(30), int).reports for _ in range(2)])
    builds = np.unique(reports[:, 1:], axis=0)
    assert builds[:, 2:].tolist() == [[2, False]] * 2
    assert len({*builds[:, 0], os.getpid()}) == 3


def test_a_worker_killed_in_mid_run_loses_and_doubles_no_trial(tmp_path):
    finished = []
    with running_cluster(tmp_path, 2) as cluster, echoing(cluster.scheduler_address) as backend:
        victim = int(backend.run(numbered(1), int).reports[0, 1])

        def progress(count):
            finished.append(count)
            if len(finished) == 6:
                os.kill(victim, signal.SIGKILL)

        trials, pids = backend.run(numbered(100), progress).reports.T[:2]
    assert trials.tolist() == list(range(100))
    assert sum(finished) == 100
    assert victim in pids[:50]
    assert victim not in pids[50:]


@pytest.mark.parametrize(
    ("error", "message"),
    [(InputError("no such neurons"), "^no such neurons$"), (ImportError("no mine"), "Install")],
)
def test_a_failed_build_is_explained(address, error, message):
    def build(threads):
        raise error

    with pytest.raises(InputError, match=message):
        echoing(address, build)


def test_a_cluster_with_no_worker_is_given_up(tmp_path, monkeypatch):
    monkeypatch.setattr(cluster_backend, "NO_WORKER_SECONDS", 0.2)
    with running_cluster(tmp_path, 0) as cluster, pytest.raises(InputError, match="no worker"):
        echoing(cluster.scheduler_address)


@pytest.mark.slow
def test_a_scheduler_that_goes_away_ends_the_run(tmp_path):
    with (
        running_cluster(tmp_path, 1) as cluster,
        echoing(cluster.scheduler_address) as backend,
        pytest.raises(ConnectionError, match="connection was lost"),
    ):
        backend.run(numbered(100), lambda count: cluster.close())


def test_local_listens_on_loopback_only_and_leaves_no_process(monkeypatch):
    monkeypatch.setattr("dask.system.CPU_COUNT", 1)
    me = psutil.Process()
    before = set(me.children())
    with connection.connect("local") as client, connection.connect("local") as second:
        (worker,) = set(me.children()) - before
        sockets = me.net_connections() + worker.net_connections()
        assert {s.laddr.ip for s in sockets if s.status == psutil.CONN_LISTEN} == {"127.0.0.1"}
        assert second is client
    assert not worker.is_running()


@pytest.mark.slow
def test_local_serves_a_script_with_no_main_guard(tmp_path):
    script = tmp_path / "script.py"
    script.write_text(
        "import nengo_gaze\n"
        "class Mine(nengo_gaze.models.find_model('eye-head')): name = 'mine'\n"
        "print(nengo_gaze.simulate(Mine, backend='equations', scheduler='local').info['model'])\n"
    )
    done = subprocess.run([sys.executable, script], capture_output=True, text=True)
    assert (done.stdout, done.stderr) == ("mine\n", "")


@pytest.mark.parametrize("command", ["run", "reproduce"])
def test_the_commands_take_a_scheduler(cli, address, drift, command, monkeypatch):
    def experiment(lab):
        assert len(lab.run(drift().design()).trials) == 4
        return Finding("Figure 1", "", Figure(), [Claim.near("it ran", 1, 0, 1)])

    mine = type("Mine", (drift,), {"__module__": __name__, "experiments": [experiment]})
    monkeypatch.setattr("nengo_gaze.models._registered", {"drift": mine})
    joined, connect = [], connection.connect
    monkeypatch.setattr(cluster_backend, "connect", lambda at: joined.append(at) or connect(at))
    assert cli(command, "drift", "--backend", "equations", "--scheduler", address)[0] == 0
    assert joined == [address]


@pytest.mark.slow
def test_audiovisual_is_the_same_on_a_local_cluster():
    table = pd.DataFrame({"visual_azimuth_deg": [10, 10], "auditory_azimuth_deg": [12, -20]})
    alone, spread = (
        simulate("audiovisual", table, repeats=70, scheduler=where) for where in (None, "local")
    )
    assert alone.trials.equals(spread.trials)


@pytest.mark.parametrize("bad", ["", "Local", "tcp://", "127.0.0.1:99999", "ftp://127.0.0.1:1", 80])
def test_what_is_no_address_is_refused(bad):
    with pytest.raises(InputError, match=r"^scheduler must be 'local' or an address"):
        connection.check_address(bad)


@pytest.mark.parametrize("listening", [False, True])
def test_a_port_with_no_scheduler_is_bad_input(cli, listening, monkeypatch):
    monkeypatch.setattr(connection, "CONNECT_SECONDS", 0.3)
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))
        if listening:
            ours.listen()
        where = f"127.0.0.1:{ours.getsockname()[1]}"
        status, _, errors = cli("run", "eye-head", "--backend", "equations", "--scheduler", where)
    assert status == 2
    assert errors.count("\n") == 1
    assert f"cannot reach a Dask scheduler at {where}" in errors


def test_without_the_extra_the_message_says_what_to_install(cli, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    status, _, errors = cli("run", "eye-head", "--scheduler", "local")
    assert status == 2
    assert 'pip install "nengo-gaze[cluster]"' in errors
