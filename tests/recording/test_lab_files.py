"""A lab's recordings, in each format, on spikes whose rates are known."""

import datetime
import shutil
from pathlib import Path

import h5py
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from pandas.testing import assert_frame_equal

from nengo_gaze import InputError, InputRemark, read_recording, simulate

STARTS = 20 + 2.0 * np.arange(8)
TRIALS = pd.DataFrame(
    {
        "start_time": STARTS,
        "stop_time": STARTS + 1,
        "go_time": STARTS + np.tile([0.4, 0.6], 4),
        "side": list("LLRR") * 2,
    }
)
STEADY = np.arange(19.0051, 37, 0.02)
"""A cell at 50 Hz, in trials and between them."""

BURST = (TRIALS["go_time"].to_numpy()[:, None] + [0.011, 0.032, 0.053]).ravel()
"""One that fires three times in the 100 ms after each go signal."""

SPIKES = pd.DataFrame(
    {"cell": np.repeat([3, 7], [len(STEADY), len(BURST)]), "time_s": [*STEADY, *BURST]}
)


def curve(recording, *asked, **options):
    return recording.rates(*asked, bin_ms=100, **options).set_index("time_ms")["rate_hz"]


def check_known(recording):
    """The mean of the two cells is 25 Hz, and 40 after the signal."""
    rates = curve(recording, align="go_time")
    assert list(rates.index) == list(range(-550, 600, 100))
    assert_allclose(rates, np.where(rates.index == 50, 40, 25))


def write_nwb(path, units, intervals):
    """Just the parts of the standard that hold spikes. A column of lists is ragged."""
    with h5py.File(path, "w") as file:
        tables = {"units": units, **{f"intervals/{name}": t for name, t in intervals.items()}}
        for name, table in ((n, pd.DataFrame(t)) for n, t in tables.items() if t is not None):
            group = file.create_group(name)
            group["id"], group.attrs["colnames"] = 10 + np.arange(len(table)), list(table)
            for column, entries in table.items():
                if len(table) and np.ndim(entries.iloc[0]):
                    group[f"{column}_index"] = np.cumsum(entries.map(len)).to_numpy()
                    group[column] = np.concatenate(entries.tolist())
                else:
                    group[column] = entries.tolist()
    return path


@pytest.fixture
def nwb(tmp_path):
    def write(units={"spike_times": [STEADY, BURST]}, **intervals):  # noqa: B006
        return write_nwb(tmp_path / "lab.nwb", units, {"trials": TRIALS} | intervals)

    return write


@pytest.fixture
def phy(tmp_path):
    """The two cells and a cluster of noise, at 25 kHz. Running its params.py would leave a file."""
    folder = tmp_path / "sorted"
    folder.mkdir()
    spikes = pd.concat([SPIKES, pd.DataFrame({"cell": 9, "time_s": STARTS + 0.45})])
    spikes = spikes.sort_values("time_s")
    np.save(folder / "spike_times.npy", (25000 * spikes[["time_s"]]).round().to_numpy(np.uint64))
    np.save(folder / "spike_clusters.npy", spikes["cell"].to_numpy(np.int32))
    np.save(folder / "spike_templates.npy", np.zeros((len(spikes), 1), np.uint32))
    (folder / "cluster_group.tsv").write_text("cluster_id\tgroup\n3\tgood\n9\tnoise\n")
    (folder / "cluster_KSLabel.tsv").write_text("cluster_id\tKSLabel\n3\tmua\n7\tmua\n9\tgood\n")
    program = f"open({str(folder / 'ran')!r}, 'w')\r\nsample_rate = 25000.  # Hz\r\n"
    (folder / "params.py").write_bytes(program.encode())
    TRIALS.to_csv(tmp_path / "events.csv", index=False)
    return folder


def test_a_file_that_pynwb_wrote_is_read_with_all_its_kinds_of_column(tmp_path):
    pynwb = pytest.importorskip("pynwb")
    file = pynwb.NWBFile("a day", "id", datetime.datetime.now().astimezone())
    for name in ("go_time", "side"):
        file.add_trial_column(name, "")
    for name in ("lick_times", "reward_time"):
        file.add_trial_column(name, "", index=True)
    for n, row in enumerate(TRIALS.to_dict("records")):
        start = row["start_time"]
        ragged = {"lick_times": [start + 0.1] * (n % 3), "reward_time": [start + 0.9] * (n < 6)}
        file.add_trial(**row, **ragged, tags=["a", "b"])
    group = file.create_electrode_group("g", "", "cortex", file.create_device("probe"))
    for n, (area, train) in enumerate({"FEF": STEADY, "LIP": BURST}.items()):
        file.add_electrode(group=group, location=area)
        file.add_unit(train, electrodes=[n], electrode_group=group, waveform_mean=np.ones(30))
    with pynwb.NWBHDF5IO(tmp_path / "lab.nwb", "w") as io:
        io.write(file)

    recording = read_recording(tmp_path / "lab.nwb")
    check_known(recording)
    assert recording.cells[["area", "n_spikes"]].to_numpy().tolist() == [["FEF", 400], ["LIP", 24]]
    assert_allclose(curve(recording, "area=FEF"), 50)
    assert recording.trials["tags"][0] == ("a", "b")
    assert list(recording.rates(by="side")["side"].unique()) == ["L", "R"]
    assert set(recording.rates(align="reward")["n_trials"]) == {6}
    assert "Left out 2 trials with no reward_time." in recording.remarks
    with pytest.raises(InputError, match="several times in one trial"):
        recording.rates(align="lick_times")


def test_a_cell_counts_only_while_it_is_observed(nwb):
    """The second, at 10 Hz, is lost half-way through the third trial. The third never fires."""
    whole, held = np.array([[0, 22.5], [22.5, 99]]), np.array([[20, 24.5]])
    units = {"spike_times": [STEADY, STEADY[:275:5], []], "obs_intervals": [whole, held, whole]}
    with pytest.warns(InputRemark, match=r"no spike in any trial.*\(12\)"):
        recording = read_recording(nwb(units))
    assert list(recording.cells["n_trials"]) == [8, 3, 8]
    assert_allclose(curve(recording), (50 + 10 + 0) / 3)
    assert list(recording.rates(11, bin_ms=250)["n_trials"]) == [3, 3, 2, 2]
    assert_allclose(recording.trial_rates(bin_ms=500).loc[2], [20, 25])
    assert_allclose(recording.irregularity()["rate_hz"], [50, 10, 0])


def test_invalid_times_count_for_no_cell_and_break_its_intervals(nwb):
    artefact = np.linspace(22.21, 22.39, 50)
    invalid = {"start_time": [22.2, 25.9], "stop_time": [22.4, 27.1]}
    recording = read_recording(nwb({"spike_times": [[*STEADY, *artefact]]}, invalid_times=invalid))
    rates = recording.rates(bin_ms=100)
    assert_allclose(rates["rate_hz"], 50)
    assert list(rates["n_trials"]) == [7, 7, 6, 6, 7, 7, 7, 7, 7, 7]
    assert recording.irregularity()["cv2"][0] < 1e-4
    assert recording.cells["n_spikes"][0] == 7 * 50 - 10


def test_trials_may_be_another_table_of_intervals_or_a_file(nwb):
    check_known(read_recording(nwb(trials=None, reaches=TRIALS)))
    check_known(read_recording(nwb(trials=None), TRIALS))
    path = nwb(trials=None, reaches=TRIALS, epochs=TRIALS[:1])
    check_known(read_recording(path, "reaches"))
    with pytest.raises(InputError, match=r"no trials.*epochs, reaches"):
        read_recording(path)
    with pytest.raises(InputError, match="Did you mean 'reaches'"):
        read_recording(path, "reach")


@pytest.mark.parametrize(
    ("units", "trials", "message"),
    [
        (None, TRIALS, "no units"),
        ({"spike_times": []}, TRIALS, "no units"),
        ({"spike_times": [[], []]}, TRIALS, "no spikes"),
        ({"spike_times": [STEADY]}, None, "no trials"),
        ({"spike_times": [STEADY]}, TRIALS[:0], "no trials"),
        ({"spike_times": [(STEADY * 30000).round()]}, TRIALS, "sample_rate_hz=30000"),
        ({"spike_times": [STEADY * 1000]}, TRIALS, "another unit"),
        ({"spike_times": [STEADY / 1000]}, TRIALS, "no neuron can"),
        ({"spike_times": [STEADY + 1.7e9]}, TRIALS, "another clock"),
        ({"spike_times": [STEADY]}, TRIALS.iloc[:, :2].sub(20).mul(1000), "another clock"),
        ({"spike_times": [STEADY]}, TRIALS.assign(stop_time=1.0), "stops before it starts"),
    ],
)
def test_a_file_without_units_trials_or_one_clock_is_refused(nwb, units, trials, message):
    with pytest.raises(InputError, match=message):
        read_recording(nwb(units, trials=trials))


def test_samples_in_a_file_need_their_rate_and_a_cut_file_is_refused(nwb):
    path = nwb({"spike_times": [(each * 30000).round() for each in (STEADY, BURST)]})
    check_known(read_recording(path, sample_rate_hz=30000))
    path.write_bytes(path.read_bytes()[:3000])
    with pytest.raises(InputError, match="not a complete NWB file"):
        read_recording(path)


@pytest.fixture(scope="module")
def result():
    table = pd.DataFrame({"left_value": [6, 1], "right_value": 3, "cue_ms": [20.5, 131.5]})
    options = {"record": ["RDV", "DRIFT"], "record_cells": 10, "params": {"noise": 0.06}}
    return simulate("addm", table, repeats=4, neurons=0.3, **options)


@pytest.mark.parametrize("gap_ms", [0, 300])
def test_an_export_reads_back_to_the_very_same_rates(result, tmp_path, gap_ms):
    pytest.importorskip("pynwb")
    result.to_nwb(tmp_path / "run.nwb", gap_ms=gap_ms)
    recording = read_recording(tmp_path / "run.nwb")
    for align in ("stimulus", "response", "rt_ms", "cue_ms"):
        asked = "RDV:left", align, "choice", 7
        assert_frame_equal(recording.rates(*asked), result.rates(*asked), check_dtype=False)
    theirs, ours = recording.spike_times("DRIFT"), result.spike_times("DRIFT")
    assert_allclose(theirs["time_ms"] + result.recording.time_ms[0] - 1, ours["time_ms"])
    both = recording.compare(result, "RDV", "RDV", "stimulus").measures.set_index("measure")
    assert both["model"]["variance_explained"] == pytest.approx(1)


def test_a_phy_folder_is_read_without_its_noise_and_its_params_are_not_run(phy):
    with pytest.warns(InputRemark, match="1 cluster labelled as noise"):
        recording = read_recording(phy, phy.parent / "events.csv")
    check_known(recording)
    assert recording.cells[["cell", "group"]].to_numpy().tolist() == [[3, "good"], [7, "mua"]]
    assert_allclose(curve(read_recording(phy, TRIALS, where="group=good")), 50)
    assert not (phy / "ran").exists()
    in_samples = (TRIALS.iloc[:, :3] * 25000).round()
    check_known(read_recording(phy, in_samples, columns={"start_samples": "start_time"}))
    with pytest.raises(InputError, match=r"another clock.*start_samples"):
        read_recording(phy, in_samples)


def test_a_kilosort_folder_needs_only_its_templates(phy):
    (phy / "spike_clusters.npy").replace(phy / "spike_templates.npy")
    (phy / "cluster_group.tsv").write_text("cluster_id\tgroup\n")
    shutil.copy(phy.parent / "events.csv", phy / "trials.csv")
    assert list(read_recording(phy).cells["group"]) == ["mua", "mua", "good"]
    (phy / "cluster_info.tsv").write_text("id\tdepth\tgroup\n3\t20.0\t\n7\t40.5\t\n9\t0.0\tnoise\n")
    check_known(recording := read_recording(phy))
    assert list(recording.cells["depth"]) == [20, 40.5]


@pytest.mark.parametrize(
    ("file", "contents", "message"),
    [
        ("params.py", None, "is missing.*sample_rate_hz"),
        ("params.py", "sample_rate = 25 * 1000", "has no line"),
        ("params.py", "sample_rate = 0", "sample_rate must be"),
        ("spike_times.npy", None, "neither the spike_times.npy"),
        ("spike_times.npy", "", "not an array"),
        ("spike_times.npy", np.array([{}], object), "not an array"),
        ("spike_times.npy", STEADY, "one whole number"),
        ("spike_times.npy", np.ones((4, 2), int), "one whole number"),
        ("spike_clusters.npy", np.arange(3), "same run of the spike sorter"),
        ("cluster_group.tsv", "cluster_id\tgroup\n3\tnoise\n7\tnoise\n9\tnoise", "no units"),
    ],
)
def test_a_damaged_folder_is_refused(phy, file, contents, message):
    (phy / file).unlink()
    if isinstance(contents, str):
        (phy / file).write_text(contents)
    elif contents is not None:
        np.save(phy / file, contents)
    with pytest.raises(InputError, match=message):
        read_recording(phy, TRIALS)


def by_trial():
    """`SPIKES` with the number of each one's trial, and the time from its start."""
    trial = ((SPIKES["time_s"] - 20) // 2).astype(int)
    spikes = SPIKES.assign(trial=trial + 1, since_ms=1000 * (SPIKES["time_s"] - 20 - 2 * trial))
    return spikes[spikes["trial"].between(1, 8) & (spikes["since_ms"] < 1000)]


def test_tables_give_the_same_on_either_clock_and_in_any_unit(tmp_path):
    numbered, within = TRIALS.assign(trial=np.arange(1.0, 9)), by_trial()
    relative = within.drop(columns="time_s").rename(columns={"since_ms": "time_ms"})
    in_ms = (1000 * TRIALS.iloc[:, :3]).set_axis(["start_ms", "end_ms", "go_ms"], axis=1)
    bids = pd.DataFrame({"onset": STARTS, "duration": 1, "go_time": TRIALS["go_time"] - STARTS})
    german = {"sep": ";", "decimal": ",", "index": False, "encoding": "utf-8-sig"}
    SPIKES.set_axis(["Neuron", "Spike time (s)"], axis=1).to_csv(tmp_path / "s.csv", **german)
    TRIALS.to_excel(tmp_path / "t.xlsx", index=False)
    for spikes, trials, options in [
        (SPIKES.sample(frac=1, random_state=0), TRIALS[::-1], {}),
        (tmp_path / "s.csv", tmp_path / "t.xlsx", {}),
        (SPIKES.set_axis(["unit", "time"], axis=1), bids, {}),
        (SPIKES.set_axis(["k", "x"], axis=1), TRIALS, {"columns": {"cell": "k", "time_s": "x"}}),
        (SPIKES, in_ms.rename(columns={"go_ms": "go_time"}), {}),
        (
            SPIKES.assign(sample=(SPIKES["time_s"] * 1e4).round()).drop(columns="time_s"),
            TRIALS,
            {"sample_rate_hz": 1e4},
        ),
        (within.drop(columns="since_ms"), numbered, {}),
        (SPIKES.join(within["trial"]), numbered, {}),
        (relative, numbered.assign(trial=[f"{n:.18e}" for n in range(1, 9)]), {}),
        (pd.concat([pd.DataFrame({"time_ms": ["ms"]}), relative]), numbered, {}),
        (relative, bids.assign(trial=range(1, 9)), {}),
    ]:
        check_known(read_recording(spikes, trials, **options))


def test_a_margin_reaches_beyond_the_trials_and_a_trial_without_a_stop_lasts_until_the_next():
    rates = curve(read_recording(SPIKES, TRIALS, margin_ms=300), 3)
    assert (rates.index[0], rates.index[-1], set(rates)) == (-250, 1250, {50})
    assert curve(read_recording(SPIKES, TRIALS[["start_time"]])).index[-1] == 1950


def test_a_spike_on_an_edge_is_in_the_later_bin_and_the_later_trial():
    spikes = pd.DataFrame({"time_s": [0.1, 0.4, 0.7, 1.3]})
    recording = read_recording(spikes, pd.DataFrame({"start": [0.1, 0.7], "stop": [0.7, 1.3]}))
    assert recording.spike_times()[["trial", "time_ms"]].to_numpy().tolist() == [
        [0, 0],
        [0, 300],
        [1, 0],
        [1, 600],
    ]
    assert list(curve(recording)) == [10, 0, 0, 5, 0, 0]


def test_trials_after_the_recording_ended_do_not_count_and_a_lost_cell_is_pointed_out():
    starts = np.append(STARTS, [100, 102])
    lost = pd.DataFrame({"cell": 5, "time_s": STEADY[:400]})
    recording = read_recording(
        pd.concat([SPIKES, lost]), pd.DataFrame({"start": starts, "stop": starts + 1})
    )
    assert_allclose(curve(recording, 3), 50)
    assert "Left out 2 trials in which no cell" in recording.remarks[-2]
    assert "may have lost them" in recording.remarks[-1]
    assert "1 cell (5)" in recording.remarks[-1]


def test_events_that_are_missing_or_elsewhere_are_left_out_or_refused():
    go = TRIALS["go_time"].mask(TRIALS.index == 2).mask(TRIALS.index == 5, 0)
    trials = TRIALS.assign(go_time=go, video_time=go + 500, stimulus_time=STARTS + 0.1, RT=300)
    recording = read_recording(SPIKES, trials)
    with pytest.warns(InputRemark, match="In 1 trial, go_time lies far outside"):
        assert recording.rates(align="go")["n_trials"].max() == 6
    assert curve(recording, align="response").index[0] == -350  # 300 ms after the stimulus
    recording.trials["late_time"] = recording.trials["stimulus_time"] + 0.6
    assert curve(recording.select("side=L"), align="late").index[0] == -650
    for align, message in {
        "video_time": "trials' clock",
        "side": "not a finite",
        "og_time": "go_time",
    }.items():
        with pytest.raises(InputError, match=message):
            recording.rates(align=align)


def one_at_a_time():
    """Cell a fires twice in each of its 20 trials. Cell b fires 7 times in 6 of its 7."""
    trials = pd.DataFrame({"trial": range(27), "cell": ["a"] * 20 + ["b"] * 7, "cue": "x"})
    trials.loc[::2, "cue"] = "y"
    times = {"a": [0, 99.5], "b": np.linspace(1, 90, 7)}
    spikes = trials.drop(23).assign(time_ms=trials["cell"].map(times)).explode("time_ms")
    return spikes, trials


def test_cells_recorded_one_at_a_time_weigh_alike_and_a_silent_trial_is_zero(tmp_path):
    spikes, trials = one_at_a_time()
    spikes.drop(columns="cue").to_csv(tmp_path / "day-spikes.csv", index=False)
    trials.to_csv(tmp_path / "day-trials.csv", index=False)
    silent = pd.concat([spikes, trials.loc[[23]]])

    def restarted(table):
        return table.assign(trial=table["trial"] % 20 + 1, cue=table["cell"] + table["cue"])

    for given in [
        (tmp_path / "day-spikes.csv",),
        (spikes, trials),
        (spikes, trials.drop(columns="cell")),
        (restarted(spikes), restarted(trials)),
        (spikes, trials.rename(columns={"cell": "session"})),
        (silent,),
        (restarted(silent),),
        (spikes.assign(session=spikes["cell"], cell=1), trials.rename(columns={"cell": "session"})),
    ]:
        recording = read_recording(*given)
        assert list(recording.cells["n_trials"]) == [20, 7]
        # Cell b's mean is 60 Hz with an error of 10, and cell a's 20 Hz has none.
        assert_allclose(recording.rates(bin_ms=100), [[50, 40, 5, 27]])
    assert "is not counted" in read_recording(spikes).remarks[0]
    assert len(read_recording(spikes, trials, columns={"start_ms": -100}).rates(bin_ms=100)) == 2
    kept = read_recording(spikes, trials, where=["cell=b", "cue=x"])
    assert (list(kept.trials["trial"]), set(kept.spike_times()["trial"])) == (
        ["21", "23", "25"],
        {0, 2},
    )


@pytest.mark.parametrize(
    ("spikes", "trials", "options", "message"),
    [
        (SPIKES, None, {}, "no trials"),
        (SPIKES, TRIALS[:0], {}, "no trials"),
        (SPIKES[:0], TRIALS, {}, "no units"),
        (TRIALS, None, {}, "no column of spike times"),
        (SPIKES, TRIALS[["side"]], {}, "when each trial began"),
        (SPIKES.assign(time_s=SPIKES["time_s"] + 60), TRIALS, {}, "another clock"),
        (SPIKES.assign(time_s=np.arange(len(SPIKES)) * 900), TRIALS, {}, "time_samples"),
        (pd.DataFrame({"time": np.arange(50) * 900}), TRIALS, {}, "could be in seconds"),
        (pd.DataFrame({"time_samples": [1]}), TRIALS, {}, "sample_rate_hz"),
        (SPIKES.set_axis(["cell", "time_ms"], axis=1), TRIALS, {}, "no neuron can"),
        (pd.DataFrame({"time_ms": ["1", "l"]}), TRIALS, {}, "row 1, column time_ms"),
        (by_trial(), None, {}, "session's clock"),
        (by_trial(), pd.DataFrame({"trial": [1, 1]}), {}, "listed twice"),
        (by_trial(), pd.DataFrame({"trial": range(8)}), {}, "from 1, and the table from 0"),
        (by_trial(), pd.DataFrame({"trial": ["t1"]}), {}, "Use the same labels"),
        (by_trial(), TRIALS.iloc[:, :2].add(99).assign(trial=range(1, 9)), {}, "another clock"),
        (by_trial().assign(session=lambda t: t["cell"]), TRIALS, {}, "no column session"),
        (
            pd.DataFrame({"trial": [0, 0, 1], "time_ms": [-90, 40, 70]}),
            TRIALS.assign(trial=range(8)),
            {},
            "count from some event",
        ),
        (*one_at_a_time(), {"margin_ms": 100}, "session's clock"),
        (*one_at_a_time(), {"where": ["cell=a", "trial=25"]}, "leaves no row"),
        (SPIKES, TRIALS, {"columns": {"cell": "cel"}}, "Did you mean 'cell'"),
        (SPIKES, TRIALS, {"sample_rate_hz": 0}, "sample_rate_hz must"),
    ],
)
def test_tables_that_cannot_be_trusted_are_refused(spikes, trials, options, message):
    with pytest.raises(InputError, match=message):
        read_recording(spikes, trials, **options)


def test_the_command_draws_a_recording_and_refuses_in_one_line(cli, phy):
    TRIALS.assign(side=["$\\x$", "=1+1"] * 4).to_csv("events.csv", index=False)
    options = "--align", "go_time", "--by", "side", "--bin", 100, "--where", "group=good"
    status, said, _ = cli("rates", phy, "events.csv", *options)
    assert (status, "labelled as noise" in said) == (0, True)
    table = pd.read_csv("results/rates/sorted-go_time-side.csv")
    assert (set(table["side"]), set(table["rate_hz"])) == ({"$\\x$", "'=1+1"}, {50})
    assert Path("results/rates/sorted-go_time-side.png").exists()
    for line, message in [
        ((phy,), "--trials TABLE"),
        ((phy, "9", "--trials", "events.csv"), "unknown cell '9'"),
        ((phy, "--unit", "RDV"), "--unit needs --beside"),
        (("nowhere.nwb",), "Check the path"),
    ]:
        status, _, errors = cli("rates", *line)
        assert (status, message in errors, errors.count("\n")) == (2, True, 1), errors


def test_purcell_s_cells_have_their_published_rates(people):
    recording = read_recording(people("purcell2010-spikes.csv"))
    assert str(recording).endswith("11 cells, 5,306 trials, 94,777 spikes")
    rates = recording.rates(by="search,in_field").set_index(["search", "in_field", "time_ms"])
    assert_allclose(
        rates["rate_hz"]["easy", "target"].loc[50:170], [18, 37, 35, 41, 54, 56, 55], atol=0.51
    )


def test_a_real_lab_s_file_gives_the_rates_of_a_plain_histogram(people):
    recording = read_recording(path := people("dandi000140.nwb"))
    assert str(recording).endswith("107 cells, 100 trials, 32,897 spikes")
    with h5py.File(path) as file:
        lags = file["units/spike_times"][:][:, None] - file["intervals/trials/move_onset_time"][:]
    counts = np.histogram((1000 * lags).round(4), np.arange(-200, 501, 100))[0][:-1]
    assert_allclose(curve(recording, align="move_onset_time"), counts / (107 * 100 * 0.1))
