"""The ``dl`` backend: minibatches of trials on nengo-dl."""

import contextlib
import warnings
from types import ModuleType

import nengo
import numpy as np
from nengo.cache import get_default_decoder_cache

from nengo_gaze.backends import MINIBATCH_SIZE
from nengo_gaze.backends.base import Batch, Progress, Rig, Trials
from nengo_gaze.backends.dl.shim import import_nengo_dl
from nengo_gaze.errors import InputError, option
from nengo_gaze.process import DT, Array
from nengo_gaze.units.noisy import NoisyLIF

_CHUNK = 25
"""Steps between looks at which trials are over."""


class DLBackend:
    """Builds the rig once, for a GPU if TensorFlow finds one, and resets it for each minibatch."""

    def __init__(
        self, rig: Rig, threads: int | None = None, minibatch_size: int = MINIBATCH_SIZE
    ) -> None:
        nengo_dl = import_nengo_dl()
        import tensorflow as tf

        from nengo_gaze.backends.dl.layout import planner, sorter
        from nengo_gaze.backends.dl.processes import host_processes

        _check_neurons(rig.network, nengo_dl)
        if threads:
            with contextlib.suppress(RuntimeError):  # fixed once TensorFlow has run anything
                tf.config.threading.set_intra_op_parallelism_threads(threads)
                tf.config.threading.set_inter_op_parallelism_threads(threads)

        # Recent GPUs would round each factor of a matrix product to 10 bits.
        tf.config.experimental.enable_tensor_float_32_execution(False)

        self._rig = rig
        with nengo.Network(seed=0, add_to_container=False) as outer:
            nengo_dl.configure_settings(inference_only=True, planner=planner, sorter=sorter)
            outer.add(rig.network)
            self._report = nengo.Probe(rig.report)
        # Left to itself, nengo-dl would solve for decoders in float32, unlike other backends.
        model = nengo_dl.builder.NengoModel(
            dt=DT,
            builder=nengo_dl.builder.NengoBuilder(),
            decoder_cache=get_default_decoder_cache(),
            fail_fast=False,
        )
        model.build(outer)
        self._hosted = host_processes(model)
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "No GPU support|Unknown incer type")
            self._simulator = nengo_dl.Simulator(
                None, model=model, seed=0, minibatch_size=minibatch_size, progress_bar=False
            )
        state = self._simulator.tensor_graph.saved_state.values()
        self._devices = {device_name(variable.device) for variable in state}
        # Unless fed, nengo-dl steps these a second time, for values that are then overwritten.
        hosted = {id(operator.process) for operator in self._hosted}
        self._placeholders = {
            node: np.zeros((minibatch_size, _CHUNK, node.size_out), dtype=np.float32)
            for node in self._simulator.node_inputs
            if id(node.output) in hosted
        }

    def run(self, trials: Trials, progress: Progress) -> Batch:
        batch = self._rig.blank_batch(trials)
        batch.devices.update(self._devices)
        # Trials of like length share a minibatch, which lasts as long as its longest.
        order = np.argsort(trials.limits, kind="stable")
        size = self._simulator.minibatch_size
        for start in range(0, len(trials), size):
            self._run_minibatch(trials, order[start : start + size], batch, progress)
        return batch

    def close(self) -> None:
        self._simulator.close()

    def _run_minibatch(
        self, trials: Trials, chosen: Array, batch: Batch, progress: Progress
    ) -> None:
        padded = trials[np.resize(chosen, self._simulator.minibatch_size)]
        self._reset(padded.keys)
        feed = dict(self._placeholders)
        feed[self._rig.settings] = np.repeat(padded.settings[:, None], _CHUNK, axis=1)
        running, elapsed = np.arange(len(chosen)), 0
        pieces: dict[str, list[Array]] = {name: [] for name in self._rig.taps}
        while len(running):
            data = self._simulator.predict_on_batch(feed, stateful=True)
            for operator in self._hosted:
                if operator.error is not None:
                    raise operator.error
            reports = data[self._report][running]
            steps = elapsed + 1 + np.arange(_CHUNK)
            ended = (reports[..., 0] > trials.over_above) | (steps >= padded.limits[running, None])
            over = ended.any(axis=1)
            lengths = np.where(over, ended.argmax(axis=1) + 1, _CHUNK)
            for name, tap in self._rig.taps.items():
                pieces[name].append(tap.gather(data).astype(bool if tap.is_spikes else np.float32))
            finished = chosen[running[over]]
            batch.reports[finished] = reports[over, lengths[over] - 1]
            batch.steps[finished] = elapsed + lengths[over]
            progress(len(finished))
            running, elapsed = running[~over], elapsed + _CHUNK
        for name, chunks in pieces.items():
            for trial, trace in zip(chosen, np.concatenate(chunks, axis=1), strict=False):
                batch.traces[name].put(trial, trace[: batch.steps[trial]])

    def _reset(self, keys: Array) -> None:
        self._simulator.reset()
        for operator in self._hosted:
            operator.error = None
            operator.start(keys)
        graph, arrays = self._simulator.tensor_graph, {}
        for ensemble, voltages in self._rig.start_voltages(keys).items():
            place = graph.signals[self._simulator.model.sig[ensemble.neurons]["voltage"]]
            if place.key not in arrays:
                arrays[place.key] = graph.saved_state[place.key].numpy()
            ((start, stop),) = place.slices
            arrays[place.key][:, start:stop] = voltages
        for key, array in arrays.items():
            graph.saved_state[key].assign(array)


def device_name(placement: str) -> str:
    """A readable name for one of TensorFlow's devices: ``CPU``, or ``GPU 0 (Tesla T4)``."""
    import tensorflow as tf

    spec = tf.DeviceSpec.from_string(placement)
    if spec.device_type == "CPU":
        return "CPU"
    device = tf.config.get_visible_devices(spec.device_type)[spec.device_index]
    make = tf.config.experimental.get_device_details(device).get("device_name")
    return f"{spec.device_type} {spec.device_index}" + (f" ({make})" if make else "")


def _check_neurons(network: nengo.Network, nengo_dl: ModuleType) -> None:
    native = {*nengo_dl.neuron_builders.SimNeuronsBuilder.TF_NEURON_IMPL, nengo.Direct}
    for ensemble in network.all_ensembles:
        neurons = ensemble.neuron_type
        for kind in (type(neurons), type(getattr(neurons, "base_type", neurons))):
            if kind in (nengo.PoissonSpiking, nengo.StochasticSpiking, NoisyLIF):
                reason = "nengo-dl cannot seed their spikes trial by trial"
            elif kind not in native:
                reason = "nengo-dl has no TensorFlow version of them"
            else:
                continue
            raise InputError(
                f"the dl backend cannot run the {kind.__name__} neurons of {ensemble}: "
                f"{reason}. Use {option('backend', 'nengo')}."
            )
