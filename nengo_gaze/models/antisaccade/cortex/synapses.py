"""What reaches the cells of an ensemble, besides their own currents."""

from nengo_gaze.process import Channels

SYNAPSES = Channels(glutamate=1, gaba=1, gains=3, afferent=2, noise=1, chance=1)
"""What an ensemble of ``synaptic`` cells takes in place of a value. All its cells share it.

``glutamate`` and ``gaba`` are weighted spikes per second, and ``gains`` the AMPA, NMDA and
GABA conductance per unit of their traces. ``afferent`` is the rate in Hz and the weight of
each cell's own Poisson input, and ``noise`` the standard deviation of its own current, averaged
over 1 ms. Both are drawn from ``chance``, a new number from 0 to 1 on each step.
"""
