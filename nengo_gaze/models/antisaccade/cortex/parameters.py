"""The cortex's parameters. The paper names the currents, but gives none of their values."""

from dataclasses import dataclass
from typing import Any

from nengo_gaze.parameters import Parameters, parameter


def _conductance(default: float, meaning: str) -> Any:
    return parameter(default, "ours", meaning, unit="mS/cm2", low=0, high=10 * default)


@dataclass(frozen=True)
class CortexParameters(Parameters):
    """They apply to both areas."""

    ampa: float = parameter(1.0, "ours", "a multiplier of every AMPA conductance", low=0, high=10)
    nmda: float = parameter(1.0, "ours", "a multiplier of every NMDA conductance", low=0, high=10)
    gaba: float = _conductance(0.05, "the GABA conductance when every interneuron fires once")
    leak: float = _conductance(0.0333, "the pyramidal cells' leak conductance")
    sodium: float = _conductance(86.0, "the pyramidal cells' fast sodium conductance (Na)")
    potassium: float = _conductance(
        33.8, "the pyramidal cells' delayed rectifier potassium conductance (Kd)"
    )
    persistent_sodium: float = _conductance(
        1.0, "the pyramidal cells' persistent sodium conductance (NaP)"
    )
    high_voltage_calcium: float = _conductance(
        0.34, "the pyramidal cells' high-voltage-activated calcium conductance (HVA)"
    )
    slow_potassium: float = _conductance(
        0.14, "the pyramidal cells' slow potassium conductance (Ks)"
    )
    fast_calcium_potassium: float = _conductance(
        2.2, "the pyramidal cells' calcium-gated potassium conductance (C)"
    )
    slow_calcium_potassium: float = _conductance(
        0.05, "the pyramidal cells' afterhyperpolarisation conductance (AHP)"
    )
    interneuron_leak: float = _conductance(0.1, "the interneurons' leak conductance")
    interneuron_sodium: float = _conductance(35.0, "the interneurons' sodium conductance")
    interneuron_potassium: float = _conductance(
        9.0, "the interneurons' delayed rectifier potassium conductance"
    )
    asymmetry: float = parameter(
        0.0,
        "ours",
        "how much pyramidal cells differ in how strongly they excite the others: their weights "
        "range from (1 - asymmetry) to (1 + asymmetry) times the mean",
        low=0,
        high=1,
    )
    holding_current: float = parameter(
        -0.25,
        "ours",
        "the constant current that keeps pyramidal cells quiet at rest",
        unit="uA/cm2",
        low=-10,
        high=10,
    )
    current_noise: float = parameter(
        2.0,
        "ours",
        "the s.d. of the noise in each cell's current, per millisecond",
        unit="uA/cm2",
        low=0,
        high=20,
    )
    afferent_rate: float = parameter(
        700.0,
        "ours",
        "the rate of each pyramidal cell's random (Poisson) input spikes",
        unit="Hz",
        low=0,
        high=10_000,
    )
    cortex_gain: float = parameter(
        2.5,
        "ours",
        "the input to the colliculus for each Hz of firing in the cortex",
        low=0,
        high=20,
    )
