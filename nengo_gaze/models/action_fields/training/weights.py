"""What learners have learned, and the file that holds it."""

import os
import zipfile
import zlib
from dataclasses import dataclass
from pathlib import Path
from typing import Self

import numpy as np

from nengo_gaze import noise
from nengo_gaze.errors import InputError, check_count
from nengo_gaze.machine.files import staged
from nengo_gaze.models.action_fields import layout
from nengo_gaze.models.action_fields.layout import DEPTH_CM, HALF_WIDTH_CM, WEIGHTS_SHAPE
from nengo_gaze.models.action_fields.parameters import ActionFieldsParameters
from nengo_gaze.process import Array

FORMAT_VERSION = 1
TRAINED = Path(__file__).with_name("trained.npz")

MAP_X_CM = np.arange(-HALF_WIDTH_CM, HALF_WIDTH_CM + 1)
MAP_Y_CM = np.arange(DEPTH_CM + 1)

_CUE_NEURONS, _START_MEAN, _START_SD = 50, 0.3, 0.1
_START_STREAM = 100


@dataclass(frozen=True, eq=False, repr=False)
class ActionWeights:
    """The cue weights and reward maps of one or more learners of ``action-fields``.

    ``weights[2]`` is one learner, and ``weights.mean()`` is their average.

    Attributes
    ----------
    cue : (learners, 2, 2, sites) array
        The weights from each cue to each motor field. Index 0 is the eye, and 1 is the hand. A
        cue's two weights onto one direction add up to 1.
    reward_map : (learners, 91, 51) array
        The expected reward, from 0 to 1, at each centimetre from left to right and from
        near to far.
    n_trials : int
        How many trials each learner has had.

    Examples
    --------
    Start three learners, and give one of them to a network.

    >>> from nengo_gaze import ActionFields, ActionWeights
    >>> weights = ActionWeights.untrained(learners=3)
    >>> weights
    <ActionWeights of 3 learners after 0 trials>
    >>> weights.save("weights.npz")
    >>> fields = ActionFields(weights=ActionWeights.load("weights.npz")[2])
    """

    cue: Array
    reward_map: Array
    n_trials: int = 0

    def __post_init__(self) -> None:
        shapes = {"cue": WEIGHTS_SHAPE, "reward_map": (len(MAP_X_CM), len(MAP_Y_CM))}
        for name, shape in shapes.items():
            values = np.asarray(getattr(self, name))
            if values.shape[1:] != shape or not 0 < len(values) == len(self.cue):
                wanted = ", ".join(map(str, ("learners", *shape)))
                raise InputError(f"{name} must have the shape ({wanted}), not {values.shape}.")
            if values.dtype.kind not in "fiu" or not np.all((values >= 0) & (values <= 1)):
                raise InputError(f"{name} must hold numbers from 0 to 1.")
            object.__setattr__(self, name, values.astype(float))
        check_count("n_trials", self.n_trials, 0)

    def __len__(self) -> int:
        return len(self.cue)

    def __getitem__(self, learners: int | slice | list[int]) -> Self:
        chosen = np.atleast_1d(np.arange(len(self))[learners])
        return type(self)(self.cue[chosen], self.reward_map[chosen], self.n_trials)

    def __repr__(self) -> str:
        learners = f"{len(self)} learner{'s' * (len(self) != 1)}"
        return f"<ActionWeights of {learners} after {self.n_trials:,} trials>"

    @classmethod
    def untrained(cls, learners: int = 1, seed: int = 0) -> Self:
        """Random cue weights, and a map that expects the same reward everywhere.

        The neurons of one cue act and learn alike, so only the mean of their weights is kept.
        """
        keys = noise.trial_keys(seed, np.zeros(learners, dtype=int), np.arange(learners))
        draws = noise.normal(keys, 0, _CUE_NEURONS * int(np.prod(WEIGHTS_SHAPE)), _START_STREAM)
        single = np.maximum(_START_MEAN + _START_SD * draws, 1e-3)
        single = single.reshape(learners, _CUE_NEURONS, *WEIGHTS_SHAPE)
        shares = single / single.sum(axis=-2, keepdims=True)
        return cls(shares.mean(axis=1), np.ones((learners, len(MAP_X_CM), len(MAP_Y_CM))))

    @classmethod
    def named_by(cls, params: ActionFieldsParameters) -> Self:
        """The one learner that the parameters ``weights`` and ``learner`` choose."""
        if params.weights == "untrained":
            check_count("parameter learner", params.learner, 0, 999)
            return cls.untrained(params.learner + 1)[-1]
        weights = cls.load(params.weights)
        check_count(
            f"parameter learner, for {params.weights},", params.learner, 0, len(weights) - 1
        )
        return weights[params.learner]

    def only(self) -> Self:
        """Return these weights, or raise an error if they hold more than one learner."""
        if len(self) != 1:
            raise InputError(
                f"these are the weights of {len(self)} learners. Choose one, as in weights[0], "
                "or take weights.mean()."
            )
        return self

    def mean(self) -> Self:
        """The average learner."""
        cue, reward_map = (each.mean(axis=0, keepdims=True) for each in (self.cue, self.reward_map))
        return type(self)(cue, reward_map, self.n_trials)

    def expected_reward(self, x_cm: Array, y_cm: Array) -> Array:
        """The expected reward at (rows, places) points: a learner for each row, or one for all."""
        across, along = (np.rint(each).astype(int) for each in (x_cm - MAP_X_CM[0], y_cm))
        return self.reward_map[np.arange(len(self))[:, None], across, along]

    def reward_by_direction(self) -> Array:
        """Each learner's highest expected reward in each site's direction from the start."""
        x, y = layout.place(
            layout.SITES_DEG[:, None], np.arange(10, np.hypot(HALF_WIDTH_CM, DEPTH_CM))
        )
        x, y = np.clip(x, -HALF_WIDTH_CM, HALF_WIDTH_CM), np.clip(y, 0, DEPTH_CM)
        along_rays = self.expected_reward(x.reshape(1, -1), y.reshape(1, -1))
        return along_rays.reshape(len(self), *x.shape).max(axis=2)

    def save(self, path: str | os.PathLike, force: bool = False) -> None:
        """Write a NumPy archive. Only ``force`` replaces an earlier file."""
        path = Path(path).expanduser()
        if path.is_dir():
            raise InputError(f"{path} is a folder. Name a file, such as weights.npz.")
        if path.exists() and not force:
            raise InputError(f"{path} exists. Choose another name, or pass force=True.")
        with (
            staged(path.parent, [path.name], force) as scratch,
            (scratch / path.name).open("wb") as file,
        ):
            np.savez_compressed(
                file,
                format_version=FORMAT_VERSION,
                cue=self.cue,
                reward_map=self.reward_map,
                n_trials=self.n_trials,
            )

    @classmethod
    def load(cls, path: str | os.PathLike) -> Self:
        """Read what `save` wrote. ``"trained"`` names the package's own weights."""
        path = TRAINED if path == "trained" else Path(path).expanduser()
        stored = _read_archive(path)
        try:
            version = stored["format_version"][()]
            check_count("format_version", version, 1)
            if version > FORMAT_VERSION:
                raise InputError("it comes from a newer nengo_gaze. Upgrade to open it.")
            return cls(stored["cue"], stored["reward_map"], stored["n_trials"].tolist())
        except KeyError as error:
            raise InputError(f"{path} has no {error}. Give a file that training wrote.") from None
        except InputError as error:
            raise InputError(f"{path}: {error}") from None


def _read_archive(path: Path) -> dict[str, Array]:
    try:
        with path.open("rb") as file, np.lib.npyio.NpzFile(file) as archive:
            return {name: np.asarray(archive[name]) for name in archive}
    except OSError as error:
        raise InputError(
            f"weights {path}: {error.strerror}. Give trained, untrained, or a file of weights."
        ) from None
    except (ValueError, EOFError, zipfile.BadZipFile, zlib.error):
        raise InputError(
            f"{path} is damaged, or is not a file of weights. Give one that training wrote."
        ) from None
