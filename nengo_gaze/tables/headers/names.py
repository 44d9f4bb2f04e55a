"""What labs call their columns."""

import functools
import re

IDENTIFIERS = ("subject", "session", "block", "trial")
"""Columns that any table may have. They are kept as text, under these names."""

_USUAL_NAMES = {
    "subject": "participant subj sub subject_id subj_id subj_idx subject_nr subject_number "
    "participant_id parcode ppt pid sid",
    "session": "session_id session_nr session_number",
    "block": "block_id block_nr block_num block_number",
    "trial": "trial_id trial_nr trial_no trial_num trial_number",
    "left_value": "left_rating rating_left value_left left_val val_left v_left value_l v_l",
    "right_value": "right_rating rating_right value_right right_val val_right v_right value_r v_r",
    "choice": "response resp chosen chosen_side choice_side response_side key_resp_keys "
    "chose_left:left=1,left=true,right=0,right=false "
    "chose_right:right=1,right=true,left=0,left=false",
    "rt_ms": "reaction_time response_time resp_time latency srt saccade_latency "
    "saccadic_latency saccade_rt key_resp_rt",
    "correct": "accuracy acc is_correct corr",
    "n_fixations": "num_fixations n_fix num_fix fixation_count number_of_fixations",
    "first_fixation": "first_fix",
    "last_fixation": "last_fix final_fixation",
    "left_dwell_ms": "dwell_left left_dwell_time dwell_time_left",
    "right_dwell_ms": "dwell_right right_dwell_time dwell_time_right",
}
FALLBACK_NAMES = {
    "subject": (
        "participant_private_id",
        "participant_public_id",
        "participant_name",
        "recording_session_label",
        "json_document",
    ),
    "session": ("recording_name",),
    "trial": ("trial_index",),
}
"""Programs' own labels, which yield to any other name, and each to those before it."""

SOURCE_FILE = "source_file"

_TIME_UNITS = {
    "ms": re.compile(r"(_in)?_?(ms|msecs?|millis|milliseconds?)$"),
    "s": re.compile(r"(_in)?(_s|_?secs?|_?seconds?)$"),
}


def header_key(name: object) -> str:
    """A header reduced to our spelling: ``"Visual Azimuth (deg)"`` is ``visual_azimuth_deg``."""
    return _key(str(name))


@functools.lru_cache(maxsize=4096)
def _key(name: str) -> str:
    text = name.lower().replace("\N{DEGREE SIGN}", " deg")
    return re.sub(r"_(degs|degrees?)$", "_deg", re.sub(r"[\W_]+", "_", text).strip("_"))


def without_origin(header: object) -> str:
    """A header without the word by which Gorilla says where the value came from."""
    return re.sub(r"(?i)^(spreadsheet|store|manipulation)\s*(:|\.\.)\s*", "", str(header))


def squashed(name: object) -> str:
    """A header without its spacing, so that ``leftValue`` matches ``left_value``."""
    return header_key(name).replace("_", "")


def split_time_unit(name: object) -> tuple[str, str | None]:
    """The `squashed` stem of a header, and ``"ms"``, ``"s"`` or None for its unit."""
    key = header_key(name)
    for unit, pattern in _TIME_UNITS.items():
        if found := pattern.search(key):
            return squashed(key[: found.start()]), unit
    return squashed(key), None


def usual_names(name: str) -> list[str]:
    """The field's other headers for a column, each as ``columns`` would give it."""
    return _USUAL_NAMES.get(name, "").split()


def is_identifier(header: object) -> bool:
    """Whether a column holds labels, even if they look like numbers."""
    return squashed(header) in _IDENTIFYING or header_key(header).endswith("_id")


def is_trial_key(header: object) -> bool:
    """Whether rows that differ in this column are of different trials."""
    return squashed(header) in _TRIAL_KEYS


def words_in(label: object) -> list[str]:
    """The words of a label such as ``leftItem`` or ``pro_gap``, in lower case."""
    return [word.lower() for word in re.findall(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+", str(label))]


_NAMING = {
    squashed(each)
    for name in IDENTIFIERS
    for each in (name, *usual_names(name), *FALLBACK_NAMES.get(name, ()))
}
_IDENTIFYING = {"id", squashed(SOURCE_FILE), *_NAMING}
_COUNTING = "source_file source_key run repeat observed_repeat rep repetition"
_TRIAL_KEYS = _NAMING | set(map(squashed, _COUNTING.split()))
