"""A model with sliders, plots and a scene around it, whose trials repeat by themselves."""

import itertools
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import nengo
from nengo.builder.network import seed_network

from nengo_gaze.errors import InputError
from nengo_gaze.gui.clock import with_own_clock
from nengo_gaze.gui.controls import Control, add_electrode
from nengo_gaze.gui.diagram import EXPERIMENT, Arrow, arrows
from nengo_gaze.gui.panes import Place, place_parts, scene_and_diagram
from nengo_gaze.gui.session import Screen, Session
from nengo_gaze.gui.task_scene import TaskScene, slider_label, slider_ranges
from nengo_gaze.models import Model, find_model
from nengo_gaze.models.parts.chart import Mark
from nengo_gaze.models.parts.scene import Scene
from nengo_gaze.models.ports import TASK_PORTS
from nengo_gaze.models.task_model import TaskModel
from nengo_gaze.process import BatchProcess, Channels
from nengo_gaze.running.options import REGULAR, Options, read_params, unit_named
from nengo_gaze.running.subject import make_model
from nengo_gaze.running.wiring import join_stages, operated_network
from nengo_gaze.tasks import Task, TaskLike, find_task

_SCENE_SYNAPSE = 0.01


@dataclass(frozen=True)
class Slider:
    """Sets a column of the trial table. A category's value is the number of its choice."""

    column: str
    label: str
    start: float
    low: float
    high: float


@dataclass(frozen=True)
class Plot:
    """Shows a unit's value, or some of its dimensions."""

    unit: str
    title: str
    low: float
    high: float
    dimensions: Sequence[int] | None = None


class Stage(nengo.Network):
    """The ``model`` of a Nengo GUI script, which must also say ``on_step = model.on_step``.

    Every trial starts from the network's first state, as it does in `simulate`.

    Parameters
    ----------
    model : str or Model subclass
    sliders : sequence of Slider
    scene : Scene
    plots : sequence of Plot
    watched : sequence of str
        Further units that the scene needs.
    raster : str, optional
        The unit whose largest ensemble's spikes are shown.
    diagram : sequence of sequences of str
        The labels of the network's parts, column by column. An empty one leaves a gap.
        Nodes that are not named are left out, and arrows are drawn through them.
    fixed : mapping, optional
        The values of columns that have no slider.
    page : optional
        The script's ``__page__``. With it, the page uses the fast simulator and has our controls.
    electrode : str, optional
        The ``UNIT`` or ``UNIT:SITE`` of an electrode. Two sliders stimulate and silence its
        cells, and a button gives one pulse. If the site is a place on a two-dimensional map,
        two more sliders move it.
    most_current : float
        The largest current on the slider, which is also the current of a pulse.
    n_items : int
        For a model's form with so many numbered items.
    task : Task, str or path, optional
        A task in place of the paper's. The scene is then the screen, beside any ``subject`` that
        it has. Each column that is not ``fixed`` has a slider, and other sliders are left out.
    params, preset, lesion, neurons, network_seed, firing, scale_connection
        As for `nengo_gaze.simulate`.
    """

    def __init__(
        self,
        model: str | type[Model],
        *,
        sliders: Sequence[Slider],
        scene: Scene,
        plots: Sequence[Plot],
        watched: Sequence[str] = (),
        raster: str | None = None,
        diagram: Sequence[Sequence[str]] = (),
        fixed: Mapping[str, Any] | None = None,
        page: Any = None,
        params: Mapping[str, Any] | None = None,
        lesion: Mapping[str, float] | None = None,
        neurons: float = 1.0,
        network_seed: int = 0,
        electrode: str | None = None,
        firing: str = REGULAR,
        most_current: float = 20.0,
        n_items: int = 0,
        task: TaskLike | None = None,
        scale_connection: Mapping[str, float] | None = None,
        preset: str | None = None,
    ) -> None:
        self._drop_frame: Callable[[], None] = lambda: None
        if page is not None:
            from nengo_gaze.gui.page import adapt, drop_frame  # a page means Nengo GUI is there

            adapt(page)
            self._drop_frame = lambda: drop_frame(page)
        kind = find_model(model)
        options = Options(
            params=read_params(params, kind, preset),
            lesion=lesion or {},
            neurons=neurons,
            network_seed=network_seed,
            firing=firing,
            n_items=n_items,
            task=None if task is None else find_task(task),
            scale_connection=scale_connection or {},
        )
        super().__init__(label=kind.name, seed=network_seed)
        subject = make_model(kind, options)
        if options.task and isinstance(subject, TaskModel):
            scene, sliders = (
                TaskScene(subject, scene).scene(),
                _for_task(options.task, sliders, fixed or {}),
            )
        self.session = Session(subject, [slider.column for slider in sliders], fixed or {})
        first = self.session.table([slider.start for slider in sliders])
        subject.scale = float(subject.scales(first)[0])
        self.diagram, self.is_wide = tuple(diagram) or ((),), scene.subject is not None
        with nengo.Network(add_to_container=False):
            self._circuit, anatomy = operated_network(subject, options)
        for node in self._circuit.all_nodes:
            if isinstance(node.output, BatchProcess):
                node.output = with_own_clock(node.output)
        self._spread_out()
        with self.experiment:
            self.sliders = {nengo.Node(each.start, label=each.label): each for each in sliders}
            self.plots = {self._plotted(plot): plot for plot in plots}
            screen = self._run_trials(scene, [*(plot.unit for plot in plots), *watched])
            self.electrode: nengo.Node | None = None
            self.controls: dict[nengo.Node, Control] = {}
            if electrode:
                self.electrode, self.controls = add_electrode(
                    subject, anatomy, electrode, most_current, network_seed
                )
        if self.electrode is not None:
            screen.electrode = self.electrode.output
            self._show_electrode(self.electrode)
        for target, share in options.lesion.items():
            unit, site = anatomy.aim(target, "lesion")[0], target.partition(":")[2].strip().lower()
            if share and unit in subject.signals:
                screen.lesions.append(Mark.at(unit, site, subject.sites_of(unit), share))
        # A saved layout finds a slider by its place in this list, so these must not come first.
        self.experiment.nodes.sort(key=lambda node: node.label in TASK_PORTS)
        self.raster = self._largest_ensemble(raster) if raster else None

    @property
    def parts(self) -> list[Any]:
        """What the diagram shows."""
        return [*self.networks, *self.ensembles, *self.nodes]

    def places(self) -> dict[Any, Place]:
        """Where on the page each of the `parts` goes."""
        by_label = {part.label: part for part in self.parts}
        columns = [[by_label[label] if label else None for label in each] for each in self.diagram]
        columns.insert(0, [self.experiment])
        # An earlier release's script cannot name the parts that its model has gained since.
        named = {self.electrode, *itertools.chain(*columns)}
        columns = [*filter(None, [*columns, [part for part in self.parts if part not in named]])]
        for source, target in self.arrows:
            if source is self.electrode:  # it stands just before the part that it is in
                columns[[target in each for each in columns].index(True) - 1].insert(0, source)
        return place_parts(columns, self.arrows, scene_and_diagram(self.is_wide)[1])

    def on_step(self, simulator: Any) -> None:
        """Nengo GUI calls this after each step. It begins a trial when the last is over."""
        if not self.session.is_frame:
            self._drop_frame()
        if not self.session.is_over:
            return
        if hasattr(simulator, "restart"):
            simulator.restart()
        elif isinstance(simulator, nengo.Simulator):
            signals, clock = simulator.signals, (simulator.model.step, simulator.model.time)
            now = [signals[signal].copy() for signal in clock]
            for signal in signals:
                signals.reset(signal)
            for signal, value in zip(clock, now, strict=True):
                signals[signal] = value
        else:
            raise InputError("trials repeat only on the backends nengo and nengo_gaze.")

    def legend(self, plot: Plot) -> list[str]:
        """A label for each line of a plot."""
        labels = self.session.model.signals[plot.unit]
        return [labels[index].partition(" (")[0] for index in plot.dimensions or range(len(labels))]

    def _output(self, unit: str) -> nengo.Node:
        found = self._circuit.units[unit_named(unit, self._circuit.units, "a plot")]
        return found if isinstance(found, nengo.Node) else found.output

    def _area(self, unit: str) -> str:
        area = self.session.model.areas.get(unit)
        return f" · {area}" if area else ""

    def _plotted(self, plot: Plot) -> nengo.Node:
        source = self._output(plot.unit)
        shown = source if plot.dimensions is None else source[list(plot.dimensions)]
        node = nengo.Node(size_in=shown.size_out, label=plot.title + self._area(plot.unit))
        nengo.Connection(shown, node, synapse=None)
        return node

    def _largest_ensemble(self, unit: str) -> nengo.Ensemble:
        ensemble = max(
            self._circuit.units[unit].all_ensembles[::-1], key=lambda each: each.n_neurons
        )
        ensemble.label = f"Spikes in {unit}{self._area(unit)}"
        return ensemble

    def _spread_out(self) -> None:
        """Move the circuit's parts to the top level, since the GUI opens every network folded.

        The connections, and the nodes that the diagram does not name, go into ``experiment``.
        What is inside a folded network is not drawn, so the diagram has arrows of its own.
        """
        circuit = self._circuit
        seeds: dict[Any, int] = {}
        seed_network(circuit, seeds, {})
        for part in (*circuit.networks, *circuit.ensembles, *circuit.connections):
            part.seed = seeds[part]  # the same neurons as in `simulate`
        named = {label for column in self.diagram for label in column}
        wires = [
            each for each in circuit.networks if each.label not in named and not each.n_neurons
        ]
        self.networks.extend(each for each in circuit.networks if each not in wires)
        self.ensembles.extend(circuit.ensembles)
        self.nodes.extend(node for node in circuit.nodes if node.label in named)
        found = arrows(circuit, [circuit.input, *self.parts])
        with self:
            self.experiment = nengo.Network(label=EXPERIMENT)
            for (source, _), (pre, post) in found.items():
                Arrow(pre, post, is_dashed=source is circuit.input)
        self.arrows = [(self.experiment if a is circuit.input else a, b) for a, b in found]
        self.experiment.networks.extend(wires)
        self.experiment.nodes.extend(node for node in circuit.nodes if node.label not in named)
        self.experiment.connections.extend(circuit.connections)

    def _show_electrode(self, node: nengo.Node) -> None:
        """Put it in the diagram, with an arrow to the part that holds its cells."""
        self.experiment.nodes.remove(node)
        self.nodes.append(node)
        reached = next(each for each in self.experiment.connections if each.pre_obj is node)
        cells = reached.post_obj.ensemble
        with self:
            Arrow(node, cells)
        self.arrows.append((node, next(a for a in self.networks if cells in a.all_ensembles)))

    def _run_trials(self, scene: Scene, watched: Sequence[str]) -> Screen:
        subject, circuit = self.session.model, self._circuit
        settings = nengo.Node(self.session, label="settings")
        world = nengo.Node(with_own_clock(subject.world()), label="world")
        observer = nengo.Node(with_own_clock(subject.observer()), label="observer")
        for index, slider in enumerate(self.sliders):
            nengo.Connection(slider, settings[index], synapse=None)
        nengo.Connection(settings, world, synapse=None)
        join_stages(subject, world, circuit, observer)

        units = {unit: self._output(unit) for unit in watched}
        shown = {"world": world, "output": circuit.output, "report": observer, **units}
        channels = Channels(**{name: node.size_out for name, node in shown.items()})
        screen = Screen(self.session, scene, channels)
        self.scene = nengo.Node(screen, size_in=channels.size, size_out=0, label=subject.name)
        for name, node in shown.items():
            synapse = _SCENE_SYNAPSE if name in units else None
            nengo.Connection(node, self.scene[channels[name]], synapse=synapse)
        return screen


def _for_task(task: Task, given: Sequence[Slider], fixed: Mapping[str, Any]) -> list[Slider]:
    own = {slider.column: slider for slider in given}
    return [
        own.get(column) or Slider(column, slider_label(column), *ends)
        for column, ends in slider_ranges(task).items()
        if column not in fixed
    ]
