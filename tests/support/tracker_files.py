"""Made-up sessions, written as eye trackers and their programs write them."""

from dataclasses import dataclass

import pandas as pd

PLACES = {"left": 250, "right": 750, "": 500}
AREAS = ["RECTANGLE 1 100 300 400 600 left", "RECTANGLE 2 600 300 900 600 right"]
SACCADE_MS = 20


@dataclass
class Trial:
    """``looks`` are what counts: each a side and a length, the last ending at the response.

    The eye is on the first for ``early_ms`` before the display, after a glance at the other
    item. It stays on the last for ``late_ms`` after the response, and then looks at the other.
    """

    left_value: float
    right_value: float
    choice: str
    looks: list
    early_ms: int = 0
    late_ms: int = 0
    rt_ms: float | None = None

    def __post_init__(self):
        self.rt_ms = self.rt_ms or sum(ms + SACCADE_MS for _, ms in self.looks) - SACCADE_MS

    @property
    def variables(self):
        return {n: getattr(self, n) for n in ("left_value", "right_value", "choice", "rt_ms")}

    def fixations(self):
        """Each one's side, start and end, from the display's onset."""
        gap = (self.rt_ms - sum(ms for _, ms in self.looks)) / max(len(self.looks) - 1, 1)
        found, time = [], 0 if len(self.looks) > 1 else gap
        for side, ms in self.looks:
            found.append([side, round(time), round(time) + ms])
            time += ms + gap
        if self.early_ms:
            found[0][1] -= self.early_ms * (found[0][1] == 0)
            before = -self.early_ms - SACCADE_MS
            found.insert(0, [other(found[0][0]), before - 200, before])
        if self.late_ms:
            found[-1][2] += self.late_ms
            after = found[-1][2] + SACCADE_MS
            found.append([other(found[-1][0]), after, after + 200])
        return found


def other(side):
    return "left" if side == "right" else "right"


def laid_out(trials, pause_ms=300):
    """Each trial with its number, and its start, display and end on the session's clock."""
    start = 10_000
    for number, trial in enumerate(trials, 1):
        fixations = trial.fixations()
        onset = start - min(fixations[0][1], 0)
        end = onset + fixations[-1][2]
        yield number, trial, start, onset, end
        start = end + pause_ms


def efix(side, start, end, eye="R"):
    return f"EFIX {eye}   {start}\t{end - 1}\t{end - start}\t  {PLACES[side]}.0\t  450.0\t  900"


def asc(trials, onset="SYNCTIME", response=None, lag=0, pygaze=False, values_first=False):
    """Each line is written when the tracker would. Messages are sent ``lag`` late, with offsets."""
    lines = []

    def send(time, text, lag=0):
        lines.append((time + lag, f"MSG\t{time + lag} {f'{lag} ' * bool(lag)}{text}"))

    for number, trial, start, zero, end in laid_out(trials, 300 + lag):
        variable = "var" if pygaze else "!V TRIAL_VAR"
        ahead = [name for name in trial.variables if values_first and name.endswith("value")]
        for name in ahead:
            send(start - 5, f"{variable} {name} {trial.variables[name]}")
        lines.append((start, f"START\t{start} \tRIGHT\tSAMPLES\tEVENTS"))
        send(start, "start_trial" if pygaze else f"TRIALID {number}", min(lag, end - start - 1))
        if onset:
            send(zero, onset, min(lag, end - zero - 1))
        if response:
            send(zero + trial.rt_ms, response)
        for area in AREAS:
            send(end, f"!V IAREA {area}")
        for side, first, last in trial.fixations():
            # The last fixation outlasts the trial, so its line comes after the result's.
            last += zero + 100 * (zero + last == end)
            lines.append((zero + first, f"{zero + first}\t  {PLACES[side]}.0\t  450.0\t  900.0"))
            lines.append((last, efix(side, zero + first, last)))
        for name in (name for name in trial.variables if name not in ahead):
            send(end, f"{variable} {name} {trial.variables[name]}")
        send(end, "stop_trial" if pygaze else "TRIAL_RESULT 0")
    lines.sort(key=lambda line: line[0])
    return "\n".join(["** CONVERTED FROM a.edf", "**", *(text for _, text in lines), ""])


def viewer_report(trials):
    """A fixation report whose interest period is from the display to the response."""
    return pd.DataFrame(
        {"TRIAL_INDEX": number, "Trial_Index_": 1, **trial.variables}
        | {"TRIAL_START_TIME": start, "IP_START_TIME": zero, "IP_END_TIME": zero + trial.rt_ms}
        | {
            "CURRENT_FIX_START": zero + first - start,
            "CURRENT_FIX_DURATION": last - first,
            "CURRENT_FIX_INTEREST_AREA_LABEL": side,
        }
        for number, trial, start, zero, _ in laid_out(trials)
        for side, first, last in trial.fixations()
    )


def timed_table(trials):
    """Fixations in seconds on the session's clock, with the display's onset as ``offer_on``."""
    return pd.DataFrame(
        {"trial": number, **trial.variables, "offer_on": zero / 1000, "aoi": side}
        | {"fix_start": (zero + first) / 1000, "fix_dur_s": (last - first) / 1000}
        for number, trial, _, zero, _ in laid_out(trials)
        for side, first, last in trial.fixations()
    )


def tobii_export(trials, step_ms=10):
    """One recording of the screen, stamped in microseconds, with the mouse on the other item."""
    rows, index = [], 0
    for number, trial, _, zero, _ in laid_out(trials, 0):
        fixations = trial.fixations()
        own = {"Participant name": "p1", "trial": number, **trial.variables}
        rows.append(own | {"Recording timestamp": 1000 * zero, "Event": "offer_on"})
        for (side, first, last), after in zip(fixations, [*fixations[1:], None], strict=True):
            movements = [("Fixation", first, last), ("Saccade", last, after[1] if after else last)]
            for kind, start, end in movements:
                index += 1
                for time in range(zero + start, zero + end, step_ms):
                    sample = own | {"Recording timestamp": 1000 * time, "Eye movement type": kind}
                    sample |= {"Gaze event duration": end - start, "Eye movement type index": index}
                    for sensor, on in [("Eye Tracker", side), *[("Mouse", other(side))] * 2]:
                        hits = {f"AOI hit [a - {s}]": int(s == on) for s in ("left", "right")}
                        rows.append(sample | {"Sensor": sensor} | hits)
    return pd.DataFrame(rows, dtype=object).sort_values("Recording timestamp", kind="stable")
