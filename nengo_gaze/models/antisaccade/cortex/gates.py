"""The kinetics of each ion channel's gates, in mV and ms.

The pyramidal cell's are those of Durstewitz, Seamans and Sejnowski (2000), and the
interneuron's those of Wang and Buzsaki (1996). Each function gives, for each gate,
its steady state and its time constant.
"""

import numpy as np
from scipy.special import expit, exprel

from nengo_gaze.process import Array

Kinetics = dict[str, tuple[Array, Array | float]]


def _linoid(z: Array, scale: float) -> Array:
    """``z / (1 - exp(-z / scale))``, also at zero."""
    return scale / exprel(-z / scale)


def _from_rates(opening: Array, closing: Array) -> tuple[Array, Array]:
    return opening / (opening + closing), 1 / (opening + closing)


def pyramidal(v: Array) -> Kinetics:
    """For the C current's gate, ``v`` stands for the voltage plus 40 log10(calcium in uM)."""
    c_open, c_time = _from_rates(0.00642 * _linoid(v + 18, 12), 1.7 * np.exp(-(v + 152) / 30))
    return {
        "na_m": _from_rates(0.2816 * _linoid(v + 28, 9.3), 0.2464 * _linoid(-v - 1, 6)),
        "na_h": _from_rates(0.098 * np.exp(-(v + 43.1) / 20), 1.4 * expit((v + 13.1) / 10)),
        "kd_n": _from_rates(0.018 * _linoid(v - 13, 25), 0.0054 * _linoid(23 - v, 12)),
        "nap_m": _from_rates(0.2816 * _linoid(v + 12, 9.3), 0.2464 * _linoid(15 - v, 6)),
        "nap_h": _from_rates(
            2.8e-5 * np.exp(-(v + 42.85) / 4.025), 0.02 * expit((v - 413.9) / 148.3)
        ),
        "hva_m": (expit((v + 24.6) / 11.3), 1.25 / np.cosh(0.031 * (v + 37.1))),
        "hva_h": (expit(-(v + 12.6) / 18.9), 420.0),
        "ks_m": (expit((v + 34) / 6.5), 6.0),
        "ks_h": (expit(-(v + 65) / 6.6), 200 + 3200 * expit((v + 63.6) / 4)),
        "c_m": (c_open, np.maximum(c_time, 1.1)),
    }


def interneuron(v: Array) -> Kinetics:
    """Sodium activation is instantaneous."""
    return {
        "na_m": (_from_rates(0.1 * _linoid(v + 35, 10), 4 * np.exp(-(v + 60) / 18))[0], 1e-9),
        "na_h": _from_rates(0.35 * np.exp(-(v + 58) / 20), 5 * expit((v + 28) / 10)),
        "kd_n": _from_rates(0.05 * _linoid(v + 34, 10), 0.625 * np.exp(-(v + 44) / 80)),
    }


def magnesium_relief(v: Array) -> Array:
    """The share of NMDA channels that magnesium leaves open (Brunel and Wang, 2001)."""
    return 1 / (1 + np.exp(-0.062 * v) / 3.57)
