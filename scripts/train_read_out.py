"""Fits the learned front end's read-out to people's fixations on OSIE's training pictures.

The data are those of Xu, Jiang, Wang, Kankanhalli and Zhao (2014). It takes about two minutes.
"""

import argparse
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.optimize import minimize
from scipy.special import log_softmax

from nengo_gaze.pictures import front_ends
from nengo_gaze.pictures.images import read_photo

PENALTY = 0.1
"""On the two layers' squared weights. From 0.03 to 0.2 it scores alike on held-out pictures."""

_N_FREE = 7
"""The last weights, of the attention and the centre bias, have no penalty."""


def fitted(features: np.ndarray, counts: np.ndarray, penalty: float = PENALTY) -> np.ndarray:
    """The weights under whose softmax over each picture's patches the fixations are likeliest."""
    flat, shares = features.reshape(-1, features.shape[-1]), counts / counts.sum()
    decay = np.where(np.arange(flat.shape[1]) < flat.shape[1] - _N_FREE, penalty, 0)

    def cost(weights: np.ndarray) -> tuple[float, np.ndarray]:
        logs = log_softmax((flat @ weights.astype(np.float32)).reshape(counts.shape), axis=1)
        excess = np.exp(logs) * shares.sum(axis=1, keepdims=True) - shares
        slope = excess.ravel().astype(np.float32) @ flat + 2 * decay * weights
        return -(shares * logs).sum() + decay @ weights**2, slope

    return minimize(cost, np.zeros(flat.shape[1]), jac=True, method="L-BFGS-B").x


def main() -> None:
    """Write the read-out into the package."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("osie", type=Path, help="the folder with fixations.csv and pictures/")
    folder = parser.parse_args().osie
    features, counts = [], []
    fixations = pd.read_csv(folder / "fixations.csv").query("part == 'train'")
    for name, own in fixations.groupby("picture"):
        photo = read_photo(folder / "pictures" / str(name))
        grid, extent = front_ends.features(photo), [(0, photo.size[1]), (0, photo.size[0])]
        features.append(grid.reshape(-1, grid.shape[-1]))
        counts.append(np.histogram2d(own["y_px"], own["x_px"], grid.shape[:2], extent)[0].ravel())
    weights = fitted(np.stack(features), np.stack(counts)).astype(np.float32)
    np.savez(front_ends.READ_OUT, weights=weights, format_version=front_ends.FORMAT_VERSION)


if __name__ == "__main__":
    main()
