"""The chain of LIF cells in Brian 2's C++ standalone mode, run by the Python that has Brian.

It takes the file that ``other_simulators.py`` wrote, compiles, and waits for a line of input. Then
it prints the seconds of one trial, and the second ensemble's mean value, as JSON.
"""

import json
import sys
import tempfile

import brian2 as b2
import numpy as np


def main(path: str, folder: str) -> None:
    """The seconds are Brian's own measure, which leaves out the start of its process."""
    given = dict(np.load(path))
    n_ensembles, size = given["bias"].shape
    b2.set_device("cpp_standalone", directory=folder)
    b2.prefs.core.default_float_dtype = np.float32
    b2.defaultclock.dt = b2.ms

    # There is a value before each ensemble, and one after the last.
    values = b2.NeuronGroup(
        n_ensembles + 1,
        """dx/dt = (level_x - x) / (5 * ms) : 1
           dy/dt = (level_y - y) / (5 * ms) : 1
           total : 1
           level_x : 1 (constant)
           level_y : 1 (constant)""",
        method="exact",
    )
    values.run_regularly("total += x")
    values.level_x[0], values.level_y[0] = given["level"]
    cells = b2.NeuronGroup(
        n_ensembles * size,
        """dv/dt = (bias + encoder_x * x + encoder_y * y - v) / (20 * ms) : 1 (unless refractory)
           bias : 1 (constant)
           encoder_x : 1 (constant)
           encoder_y : 1 (constant)
           x : 1 (linked)
           y : 1 (linked)""",
        threshold="v > 1",
        reset="v = 0",
        refractory=2 * b2.ms,
        method="exact",
    )
    cells.run_regularly("v = clip(v, 0, inf)")
    owners = np.arange(len(cells)) // size
    cells.x, cells.y = (b2.linked_var(values, name, index=owners) for name in "xy")
    cells.bias = given["bias"].ravel()
    cells.encoder_x, cells.encoder_y = (given["encoders"][..., d].ravel() for d in range(2))
    decoding = b2.Synapses(
        cells, values, "dx : 1 (constant)\ndy : 1 (constant)", on_pre="x_post += dx\ny_post += dy"
    )
    decoding.connect(i=np.arange(len(cells)), j=owners + 1)
    jump = -np.expm1(-1 / 5) * 1000  # of a 5 ms synapse, for a spike that lasts 1 ms
    decoding.dx, decoding.dy = (jump * given["decoders"][:, d].ravel() for d in range(2))

    b2.Network(values, cells, decoding).run(int(given["steps"]) * b2.ms)
    print("ready", flush=True)
    input()
    seconds = []
    for _ in range(50):
        b2.device.run(with_output=False)
        seconds.append(b2.device._last_run_time)
    mean, name = float(values.total[-1] / given["steps"]), f"Brian {b2.__version__}"
    print(json.dumps({"seconds": min(seconds), "mean": mean, "name": name}))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(sys.argv[1], scratch)
