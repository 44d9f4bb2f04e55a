"""The eye and head as a Nengo network."""

from typing import Any

import nengo

from nengo_gaze.models.eye_head.equations import COMMAND, POSE, EyeHeadProcess
from nengo_gaze.models.eye_head.parameters import EyeHeadParameters
from nengo_gaze.units.parts import label_connections


class EyeHead(nengo.Network):
    """An eye and head that shift gaze on command, after Daemi (2016), chapter 4.

    This is the body that the other models move, so it has no neurons. It assumes
    that eye and head turn about one centre, with no limit of range.

    Parameters
    ----------
    params : EyeHeadParameters, optional
        By default those that ``nengo-gaze models eye-head`` lists.
    trigger_time : float
        Seconds for which ``go`` must stay above 0.5 before a shift is launched. Its goal
        is the mean input from 30% to 80% of that wait, which smooths a spiking signal.
    once : bool
        Ignore ``go`` from the first launch until a reset.
    **kwargs
        Passed to `nengo.Network`.

    Attributes
    ----------
    goal : Node
        The target's azimuth and elevation on the retina, in degrees.
    go : Node
        Launches a shift. It must fall below 0.5 before it can launch another.
    reset : Node
        Above 0.5, returns the eye and head to rest.
    input : Node
        The three above and the pose at rest, laid out as `COMMAND`.
    output : Node
        Gaze, head and eye in degrees, laid out as `POSE`.
    units : dict
        ``"BODY"``, the node that moves.

    Examples
    --------
    The head makes half of a gaze shift.

    >>> import nengo
    >>> from nengo_gaze import EyeHead
    >>> with nengo.Network(seed=0) as model:
    ...     body = EyeHead()
    ...     _ = nengo.Connection(nengo.Node([20, 10]), body.goal, synapse=None)
    ...     _ = nengo.Connection(nengo.Node(lambda t: t > 0.05), body.go, synapse=None)
    ...     probe = nengo.Probe(body.output)
    >>> with nengo.Simulator(model, progress_bar=False) as sim:
    ...     sim.run(0.5)
    >>> sim.data[probe][-1, :2].round()  # gaze
    array([20., 10.])
    >>> sim.data[probe][-1, 2:4].round()  # head
    array([10.,  5.])
    """

    def __init__(
        self,
        params: EyeHeadParameters | None = None,
        *,
        trigger_time: float = 0.0,
        once: bool = False,
        **kwargs: Any,
    ) -> None:
        process = EyeHeadProcess(params, trigger_time=trigger_time, once=once)
        kwargs.setdefault("label", "Eye and head")
        super().__init__(**kwargs)

        with self:
            self.input = nengo.Node(size_in=COMMAND.size, label="input")
            self.goal = self._command("goal")
            self.go = self._command("go")
            self.reset = self._command("reset")
            self.body = nengo.Node(process, label="BODY")
            self.output = nengo.Node(size_in=POSE.size, label="output")
            nengo.Connection(self.input, self.body, synapse=None)
            nengo.Connection(self.body, self.output, synapse=None)
        self.units = {"BODY": self.body}
        label_connections(self)

    def _command(self, name: str) -> nengo.Node:
        node = nengo.Node(size_in=COMMAND.sizes[name], label=name)
        nengo.Connection(node, self.input[COMMAND[name]], synapse=None)
        return node
