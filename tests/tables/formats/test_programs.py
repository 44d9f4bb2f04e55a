"""Random trials, saved as each program saves them, read back the same. Damaged, they say so."""

import bz2
import gzip
import io
import json
import lzma
import sys
import tarfile
import zipfile

import numpy as np
import pandas as pd
import pyreadstat
import pytest
import rdata
import scipy.io
import xlwt
from hypothesis import given, settings
from hypothesis import strategies as st

from nengo_gaze import InputError, check
from nengo_gaze.tables import limits

COLUMNS = ["left_value", "right_value", "choice", "rt_ms"]
SIDES = ["left", "right"]
VALUES = st.integers(-40, 40).map(lambda number: number / 4)
LOOKS = st.tuples(st.integers(0, 1), st.lists(st.integers(100, 900), min_size=1, max_size=4))
TRIALS = st.lists(st.tuples(VALUES, VALUES, st.sampled_from(SIDES), LOOKS), max_size=5)
FIXED = [(7.0, 3.0, "left", (0, [400, 300, 500])), (2.5, 6.0, "right", (1, [200, 700]))]


def table(trials):
    """Trials with their ``looks``, each a side and a length."""
    rows = [
        (
            *trial,
            sum(lengths) + 150.0,
            [(SIDES[(first + n) % 2], ms) for n, ms in enumerate(lengths)],
        )
        for *trial, (first, lengths) in [*FIXED, *trials]
    ]
    frame = pd.DataFrame(rows, columns=[*COLUMNS, "looks"])
    return frame.assign(trial=frame.index + 1)


def plain(trials):
    return trials[["trial", *COLUMNS]]


def csv(rows, **options):
    return pd.DataFrame(rows).to_csv(index=False, lineterminator="\n", **options).encode()


def written(write):
    def save(trials, folder):
        write(plain(trials), folder / "scratch")
        return (folder / "scratch").read_bytes()

    return save


def psychopy(trials, _):
    rows = [{"ready.keys": "space", "ready.rt": 4.2}] + [
        {
            "left_value": t.left_value,
            "right_value": t.right_value,
            "key_resp.keys": "space",
            "key_resp.rt": 0.3,
            "pick.keys": [t.choice],
            "pick.rt": [t.rt_ms / 1000],
        }
        for t in trials.itertuples()
    ]
    return csv([*rows, {"bye.keys": "q", "bye.rt": 1.0}])


def screens(trials):
    yield {"trial_type": "instructions", "rt": 3000, "view_history": [{"page_index": 0}]}
    for t in trials.itertuples():
        yield {"trial_type": "html-keyboard-response", "rt": None, "response": None}
        yield {
            "trial_type": "html-keyboard-response",
            "rt": t.rt_ms,
            "response": f"Arrow{t.choice.title()}",
            "left_value": t.left_value,
            "right_value": t.right_value,
        }


def nested_json(trials, _):
    looks = [[{"aoi": side, "fix_dur": ms} for side, ms in each] for each in trials["looks"]]
    rows = plain(trials).assign(fixations=looks).to_dict("records")
    return json.dumps({"subject": "a", "screen": {"width": 800}, "data": {"trials": rows}}).encode()


def gorilla(trials, _):
    rows = [
        {
            "Event Index": 0,
            "Participant Private ID": 4711,
            "Trial Number": t.trial,
            "Zone Type": zone,
            "Reaction Time": time,
            "Response": response,
            "left_value": t.left_value,
            "right_value": t.right_value,
        }
        for t in trials.itertuples()
        for zone, time, response in [
            ("fixation", 250, None),
            ("response_button", t.rt_ms, t.choice),
        ]
    ]
    return csv(rows) + b"END OF FILE\n"


def eprime(trials, _):
    def frame(level, **cells):
        lines = [f"Level: {level}", "*** LogFrame Start ***"]
        lines += [f"{key}: {value}" for key, value in cells.items()] + ["*** LogFrame End ***"]
        return ["\t" * (level - 1) + line for line in lines]

    lines = ["*** Header Start ***", "Subject: 12", "SessionTime: 10:15:00", "*** Header End ***"]
    lines += frame(2, Procedure="Welcome")
    for t in trials.itertuples():
        keys = {"Pick.RESP": "1" if t.choice == "left" else "2", "Pick.RT": int(t.rt_ms)}
        lines += frame(3, Procedure="Offer", left_value=t.left_value, **keys)
        lines += frame(2, Procedure="Round", right_value=t.right_value)
    return "\r\n".join(lines + frame(1, Subject=12) + [""]).encode("utf-16")


def viewer(rows):
    return csv(rows, sep="\t", na_rep=".").decode().encode("utf-16")


def variables(t):
    return {"TRIAL_INDEX": t.trial} | {name: getattr(t, name) for name in COLUMNS}


def viewer_fixations(trials, _):
    return viewer(
        variables(t)
        | {
            "CURRENT_FIX_INDEX": index + 1,
            "CURRENT_FIX_DURATION": ms,
            "CURRENT_FIX_INTEREST_AREA_LABEL": side and f"{side.title()}Snack",
        }
        for t in trials.itertuples()
        for index, (side, ms) in enumerate([("cross", 100), *t.looks, (None, 40)])
    )


def dwell(looks, side):
    return sum(ms for each, ms in looks if each == side)


def viewer_areas(trials, _):
    return viewer(
        variables(t)
        | {
            "IA_DWELL_TIME_%": 0.5,
            "IA_ID": n,
            "IA_LABEL": f"IA_{side}",
            "IA_DWELL_TIME": dwell(t.looks, side),
        }
        for t in trials.itertuples()
        for n, side in enumerate(["right", "left", "centre"])
    )


def eyelink(trials, _):
    lines, time = ["** CONVERTED FROM a.edf using edfapi", "**", ""], 5000
    for t in trials.itertuples():
        lines += [
            f"MSG\t{time} TRIALID {t.trial % 2}",
            f"START\t{time} \tLEFT\tRIGHT\tSAMPLES\tEVENTS",
            f"MSG\t{time} -3 !V IAREA ELLIPSE 2 100 300 300 500 left snack",
            f"MSG\t{time} !V IAREA FREEHAND 1 700,300 900,300 900,500 700,500 right snack",
            f"EFIX L   {time}\t{time + 49}\t50\t  105.0\t  305.0\t   900",  # outside the ellipse
            f"EFIX R   {time}\t{time + 49}\t50\t  800.0\t  400.0\t   900",  # a poorly tracked eye
        ]
        for side, ms in t.looks:
            x, time = 200 if side == "left" else 800, time + 1000
            lines += [f"{time}\t  {x}.0\t  400.0\t 900.0\t..."]
            lines += [f"EFIX L   {time}\t{time + ms - 1}\t{ms}\t  {x}.0\t  400.0\t   900"]
        time += 1000
        lines += [f"MSG\t{time} !V TRIAL_VAR {name} {getattr(t, name)}" for name in COLUMNS]
        lines += [f"MSG\t{time} TRIAL_RESULT 0", f"EFIX L   {time}\t{time + 99}\t100\t200\t400\t9"]
        time += 100
    return "\r\n".join([*lines, ""]).encode()


def tobii_rows(trials):
    rows = []
    for t in trials.itertuples():
        for stimulus, side, ms in [("cross", None, 300), *(("offer", *look) for look in t.looks)]:
            shown = {name: getattr(t, name) if side else None for name in COLUMNS}
            hits = {f"AOI hit [offer - {s}]": int(s == side) if side else -1 for s in SIDES}
            sample = {"Participant name": "Zoë", "Presented Stimulus name": stimulus, **shown}
            movement = ["Eye movement type", "Gaze event duration [ms]", "Eye movement type index"]
            fixation = dict(zip(movement, ["Fixation", ms, len(rows)], strict=True))
            saccade = dict(zip(movement, ["Saccade", 30, len(rows)], strict=True))
            event = {"Participant name": "Zoë", "Event": "KeyboardEvent"}
            rows += [sample | fixation | hits, event, *[sample | fixation | hits] * 2]
            rows += [sample | saccade | hits]
    return pd.DataFrame(rows, dtype=object).rename_axis("Recording timestamp").reset_index()


def tobii(trials, _):
    return csv(tobii_rows(trials), sep="\t")


def matlab(arrange):
    return written(lambda f, path: scipy.io.savemat(path, arrange(f), appendmat=False))


def arrays(frame):
    return {name: cells.to_numpy()[:, None] for name, cells in frame.items()}


def xls(frame, path):
    book = xlwt.Workbook()
    book.add_sheet("notes").write(0, 0, "Snacks")
    sheet = book.add_sheet("data")
    for row, cells in enumerate([list(frame), *frame.to_numpy().tolist()]):
        for column, cell in enumerate(cells):
            sheet.write(row + 1, column, cell)
    book.save(str(path))


def ods(frame, path):
    with path.open("wb") as file:
        frame.to_excel(file, engine="odf", index=False)


def coded(frame):
    return frame.assign(choice=(frame["choice"] == "left").astype(int))


def zipped(files):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return data.getvalue()


def tarred(files):
    data = io.BytesIO()
    with tarfile.open(fileobj=data, mode="w") as archive:
        for name, content in files.items():
            member = tarfile.TarInfo(name)
            member.size = len(content)
            archive.addfile(member, io.BytesIO(content))
    return gzip.compress(data.getvalue(), mtime=0)


def halves(trials):
    """One file in milliseconds and one in seconds, beside files that are no trials."""
    first, second = plain(trials[:1]), plain(trials[1:])
    second = second.assign(rt_ms=second["rt_ms"] / 1000).rename(columns={"rt_ms": "RT"})
    return {
        "data/p2.csv": csv(first),
        "data/p10.csv": csv(second, sep=";", decimal=","),
        "data/people.csv": b"subject,age\n1,20\n",
        "README.txt": b"Trials, with left_value",
        "__MACOSX/data/._p2.csv": b"\0\5\26\7",
    }


def units_row(trials, _):
    frame = plain(trials).assign(rt_ms=trials["rt_ms"] / 1000).rename(columns={"rt_ms": "RT"})
    return csv(frame).replace(b"\n", b"\n,points,points,key,[s]\n", 1)


def signed(trials, _):
    return csv(
        plain(trials).assign(
            rt_ms=trials["rt_ms"].where(trials["choice"] == "left", -trials["rt_ms"])
        )
    )


def as_json(**options):
    return lambda trials, _: plain(trials).to_json(**options).encode()


LABELS = {"choice": {0: "right", 1: "left"}, "left_value": {7: "much liked"}}
FORMS = {
    "psychopy": psychopy,
    "jspsych csv": lambda trials, _: csv(screens(trials), na_rep="null"),
    "jspsych json": lambda trials, _: json.dumps(list(screens(trials)), indent=1).encode(),
    "json lines": as_json(orient="records", lines=True),
    "json columns": as_json(orient="columns"),
    "json split": as_json(orient="split"),
    "json lists": lambda trials, _: json.dumps(plain(trials).to_dict("list")).encode(),
    "json with looks": nested_json,
    "gorilla": gorilla,
    "eprime": eprime,
    "viewer with looks": viewer_fixations,
    "viewer with dwell": viewer_areas,
    "eyelink with looks": eyelink,
    "eyelink in gzip with looks": lambda *both: gzip.compress(eyelink(*both), mtime=0),
    "tobii with looks": tobii,
    "tobii in utf-16 with looks": lambda *both: tobii(*both).decode().encode("utf-16"),
    "tobii in parquet with looks": lambda trials, _: tobii_rows(trials).to_parquet(),
    "stata": written(lambda f, path: f.to_stata(path, write_index=False, version=118)),
    "stata with labels": written(
        lambda f, path: coded(f).to_stata(path, write_index=False, value_labels=LABELS)
    ),
    "spss": written(lambda f, p: pyreadstat.write_sav(coded(f), p, variable_value_labels=LABELS)),
    "matlab struct": matlab(lambda frame: {"data": arrays(frame), "screen": {"size": [8, 6]}}),
    "matlab variables": matlab(arrays),
    "matlab struct array": matlab(lambda frame: {"trials": frame.to_records(index=False)}),
    "matlab cells": matlab(lambda f: {"c": np.array([list(f), *f.to_numpy()], dtype=object)}),
    "rds": written(lambda f, path: rdata.write_rds(path, f.astype({"choice": "category"}))),
    "rdata": written(lambda f, p: rdata.write_rda(p, {"n": 3, "d": f.astype({"choice": object})})),
    "xls": written(xls),
    "ods": written(ods),
    "xlsx": written(lambda f, path: f.to_excel(path.open("wb"), engine="openpyxl", index=False)),
    "parquet": lambda trials, _: plain(trials).to_parquet(),
    "gzip": lambda trials, _: gzip.compress(csv(plain(trials)), mtime=0),
    "bzip2": lambda trials, _: bz2.compress(csv(plain(trials))),
    "xz": lambda trials, _: lzma.compress(csv(plain(trials))),
    "zip": lambda trials, _: zipped(halves(trials)),
    "zip in a zip": lambda trials, _: zipped({"inner.zip": zipped(halves(trials))}),
    "tar": lambda trials, _: tarred(halves(trials)),
    "units row": units_row,
    "signed times": signed,
}
OPTIONS = {
    "gorilla": {"where": "Zone Type=response_button"},
    "eprime": {"columns": {"choice": "Pick.RESP:left=1,right=2"}},
}


def save(form, trials, folder):
    (folder / "lab").write_bytes(FORMS[form](trials, folder))
    return folder / "lab"


def read(form, path):
    return check("agent", path, **OPTIONS.get(form, {})).trials


@pytest.mark.parametrize("form", FORMS)
@settings(max_examples=4)
@given(trials=TRIALS.map(table))
def test_trials_read_back_from_every_form(tmp_path_factory, form, trials):
    found = read(form, save(form, trials, tmp_path_factory.mktemp("form")))
    found = found.rename(columns=lambda name: name.removeprefix("observed_"))
    expected = trials[COLUMNS].copy()
    if form.endswith(("looks", "dwell")):
        for side in SIDES:
            expected[f"{side}_dwell_ms"] = [dwell(each, side) for each in trials["looks"]]
    if form.endswith("looks"):
        expected["n_fixations"] = trials["looks"].map(len)
        expected["first_fixation"] = [each[0][0] for each in trials["looks"]]
    assert found[list(expected)].to_dict("list") == expected.to_dict("list")


@pytest.mark.parametrize("form", FORMS)
def test_a_damaged_file_gives_trials_or_one_message(tmp_path, form):
    path, random = save(form, table([]), tmp_path), np.random.default_rng(len(form))
    whole, outcomes = np.frombuffer(path.read_bytes(), np.uint8), set()
    for attempt in range(12):
        data, (start, end) = whole.copy(), np.sort(random.integers(len(whole), size=2))
        if attempt % 3 == 0:
            data = data[: start if attempt else 9]
        elif attempt % 3 == 1:
            data[random.integers(len(data), size=4)] = random.integers(256, size=4)
        else:
            data = np.delete(data, slice(start, min(end, start + 40)))
        path.write_bytes(data.tobytes())
        try:
            outcomes.add(len(read(form, path)) > 0)
        except InputError as error:
            assert "\n" not in str(error)
            assert "lab" in str(error) or "where=" in str(error)
            outcomes.add("refused")
    assert "refused" in outcomes
    assert False not in outcomes


@pytest.mark.parametrize("form", FORMS)
def test_every_form_is_held_to_the_limits(tmp_path, monkeypatch, form):
    path = save(form, table(FIXED * 12), tmp_path)
    for names in (["MAX_ROWS"], ["MAX_ENTRIES"], ["MAX_BYTES", "MAX_SAMPLE_BYTES"]):
        with monkeypatch.context() as patch:
            for name in names:
                patch.setattr(limits, name, 20)
            with pytest.raises(InputError, match=r"more than 20 .*limit"):
                read(form, path)


def test_samples_read_the_same_wherever_a_block_ends(tmp_path, monkeypatch):
    for form in ("tobii with looks", "tobii in utf-16 with looks", "eyelink with looks"):
        path = save(form, table(FIXED), tmp_path)
        expected = read(form, path)
        with monkeypatch.context() as patch:
            patch.setattr("nengo_gaze.tables.formats.stream._BLOCK_BYTES", 333)
            pd.testing.assert_frame_equal(read(form, path), expected)


def nested(pack, depth):
    return pack(nested(pack, depth - 1)) if depth else csv(plain(table([])))


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (gzip.compress(b"0" * 2_000_000), "1,000,000 bytes when unpacked"),
        (zipped({"a.csv": b"0" * 2_000_000}), "1,000,000 bytes when unpacked"),
        (zipped({f"{n}.txt": b"0" * 900_000 for n in range(4)}), "3,000,000 bytes when unpacked"),
        (zipped({f"{n}.csv": b"" for n in range(101)}), "100 files"),
        (nested(gzip.compress, 4), "3 archives within each other"),
        (nested(lambda inner: zipped({"a.zip": inner}), 4), "3 archives within each other"),
        (b"[" * 100_000, "20 levels"),
        (b'{"a":' * 30 + b"1" + b"}" * 30, "20 levels"),
        (b"** CONVERTED FROM a\n" + b"0" * 2_000_000, "1,000,000 bytes in a line"),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_what_unpacks_or_nests_too_far_is_refused(tmp_path, monkeypatch, data, message):
    for name, limit in {"MAX_BYTES": 1e6, "MAX_UNPACKED_BYTES": 3e6, "MAX_FILES": 100}.items():
        monkeypatch.setattr(limits, name, int(limit))
    monkeypatch.setattr(limits, "MAX_LINE_BYTES", 10**6)
    (tmp_path / "lab").write_bytes(data)
    with pytest.raises(InputError, match=f"more than {message}"):
        check("addm", tmp_path / "lab")


@pytest.mark.parametrize(
    ("name", "data", "message"),
    [
        ("s1.edf", b"SR_RESEARCH_1000FILE\n\0", "EyeLink recording.*edf2asc"),
        ("s1.mat", b"MATLAB 7.3 MAT-file\0", "MATLAB 7.3.*-v7"),
        ("s1.edat3", b"\xd0\xcf\x11\xe0" + b"\0\1\2\3\4" * 9, "E-DataAid.*txt"),
        ("s1.psydat", b"\x80\x04\x95\0\1\2\3\4\5\6", "PsychoPy.*csv"),
        ("s1.csv", b"%PDF-1.7\n", "PDF"),
        ("s1.xls", b"<html><table>", "HTML"),
        ("s1.json", b'[{"left_value": 1,\n"right', "line 2: this is not valid JSON"),
        ("s1.zip", zipped({"a.png": b"", "b.png": b""}), "holds no table"),
    ],
)
def test_a_file_that_cannot_be_read_is_refused_for_what_it_is(tmp_path, name, data, message):
    (tmp_path / name).write_bytes(data)
    with pytest.raises(InputError, match=f"{name}.*{message}"):
        check("addm", tmp_path / name)


def test_a_missing_extra_is_named(tmp_path, monkeypatch):
    path = save("spss", table([]), tmp_path)
    monkeypatch.setitem(sys.modules, "pyreadstat", None)
    with pytest.raises(InputError, match=r"nengo-gaze\[formats\]"):
        check("addm", path)


def test_one_of_several_variables_is_chosen_and_not_guessed(tmp_path):
    frame = plain(table([])).astype({"choice": object})
    scipy.io.savemat(tmp_path / "a.mat", {"raw": arrays(frame), "clean": arrays(frame[::-1])})
    rdata.write_rda(tmp_path / "a.rda", {"raw": frame, "clean": frame[::-1].reset_index(drop=True)})
    for path in (tmp_path / "a.mat", tmp_path / "a.rda"):
        with pytest.raises(InputError, match=r"columns={'sheet': "):
            check("addm", path)
        assert check("addm", path, columns={"sheet": "clean"}).trials["left_value"][0] == 2.5


def test_eyelink_s_areas_may_be_in_a_file_and_have_any_label(tmp_path):
    (tmp_path / "runtime").mkdir()
    (tmp_path / "s1.asc").write_text(
        "MSG 10 TRIALID 7\nMSG 10 !V IAREA FILE runtime\\a.ias\nEFIX R 0 309 310 50 50 9\n"
        "MSG 400 !V TRIAL_VAR left_value 1\nMSG 400 !V TRIAL_VAR right_value 2\n"
    )
    with pytest.raises(InputError, match=r"line 2.*a\.ias"):
        check("agent", tmp_path / "s1.asc")
    (tmp_path / "runtime" / "a.ias").write_text("# areas\nRECTANGLE\t1\t0\t0\t99\t99\tapple\n")
    with pytest.raises(InputError, match=r"line 3, column fixated: 'apple' is not known"):
        check("agent", tmp_path / "s1.asc")
    trials = check("agent", tmp_path / "s1.asc", columns={"fixated": "fixated:right=apple"}).trials
    assert trials[["subject", "trial", "observed_right_dwell_ms"]].iloc[0].tolist() == [
        "s1",
        "7",
        300,
    ]


def test_a_tobii_fixation_that_spans_two_trials_is_shared_out():
    samples = pd.DataFrame({"trial": [1, 1, 1, 2], "left_value": 1, "right_value": 2}).assign(
        **{"GazeEventType": "Fixation", "GazeEventDuration": 400, "AOI[Left]Hit": 1}
    )
    assert check("agent", samples).trials["observed_left_dwell_ms"].tolist() == [300, 100]


def test_a_tobii_fixation_counts_once_however_its_rows_are_parted():
    samples = {
        "Eye movement type": ["Fixation", "fixation", "EyesNotFound", "Fixation"],
        "Eye movement type index": [4, 4, 1, 4],
        "Gaze event duration": [300, 300, 8, 300],
    }
    frame = pd.DataFrame(samples).assign(trial=1, left_value=1, right_value=2, aoi_hit_a_left=1)
    assert check("agent", frame).trials["observed_left_dwell_ms"].tolist() == [300]
