"""A sweep's result and its file format."""

import json
import os
import zipfile
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..common.checks import BoolArray, FloatArray
from ..common.files import package_versions, write_npz
from ..engine.kernels.observables import NAMES
from ..systems.system import System
from .in_step import AT_REST

FORMAT, FORMAT_VERSION = "hetsync-sweep", 2


@dataclass(frozen=True, eq=False)
class SweepResult:
    """The synchronization error on a grid, with everything that produced it.

    Attributes:
        sigma: The columns' coupling strengths.
        epsilon: The rows' mismatch sizes.
        error: :math:`E`, with shape ``(len(epsilon), len(sigma))``; ``inf`` where the orbit escaped.
        delta: The pattern of mismatches.
        initial: The state from which every point started.
        edges: One row of (node, node, weight) per edge, counting nodes from 0. If ``settings`` says
            ``directed``, each is an arc from the first to the second.
        settings: The model, labels, mismatch, observed variable, integrator, step, times, seed and package versions.
        motion: How much the nodes' observed variable varied in time, as a share of the least that a lone
            oscillator's does in as long (of its size, if that rests). NaN where it is not known, as in version 1 files.
        order: If asked for, Kuramoto's order parameter, averaged over time. NaN where the nodes escaped or rest.
        frequencies: If asked for, each node's mean frequency in radians per unit of time, along a third axis. It is 0
            where the nodes rest, and NaN where they escaped or their cycles are ill defined.
    """

    sigma: FloatArray
    epsilon: FloatArray
    error: FloatArray
    delta: FloatArray
    initial: FloatArray
    edges: FloatArray
    settings: dict[str, Any]
    motion: FloatArray = field(default_factory=lambda: np.array(np.nan))
    order: FloatArray | None = None
    frequencies: FloatArray | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "motion", np.broadcast_to(self.motion, np.shape(self.error)).copy())

    def __repr__(self) -> str:
        counts = f"{self.escaped.sum()} escaped, {self.at_rest.sum()} at rest"
        if np.isnan(self.motion).any() and self.settings.get("can_rest", True):
            counts += f", motion unknown at {np.isnan(self.motion).sum()}"
        return f"SweepResult({len(self.epsilon)} ε × {len(self.sigma)} σ, {counts})"

    @property
    def escaped(self) -> BoolArray:
        """Where the orbit ran off to infinity."""
        return np.isinf(self.error)

    @property
    def at_rest(self) -> BoolArray:
        """Where the nodes have stopped, which is not synchrony. Phases that a turning frame would move never rest."""
        return (self.motion < AT_REST) & self.settings.get("can_rest", True)

    @property
    def observed(self) -> str | None:
        """The variable in which the error was measured. A file that does not say used the first."""
        return self.settings.get("observed") or next(
            iter(self.settings.get("model", {}).get("field", ())), None
        )

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write an ``.npz`` archive to exactly ``path``, atomically. ``numpy.load`` opens it."""
        arrays = {name: getattr(self, name) for name in (*_ARRAYS, *NAMES, "escaped", "at_rest")}
        arrays = {name: array for name, array in arrays.items() if array is not None}
        text = {"format": FORMAT, "settings": json.dumps(self.settings)}
        write_npz(path, **arrays, **text, format_version=FORMAT_VERSION)


_ARRAYS = ("sigma", "epsilon", "delta", "initial", "edges")


def load_result(path: str | os.PathLike[str]) -> SweepResult:
    """Read a result written by :meth:`SweepResult.save`."""
    try:
        with open(path, "rb") as file:
            archive = np.lib.npyio.NpzFile(file, allow_pickle=False)
            kind, version = str(archive["format"]), int(archive["format_version"])
            if kind != FORMAT:
                raise ValueError(f"its format is {kind!r}")
            if version <= FORMAT_VERSION:
                # NumPy never reaches an array's checksum if a damaged header makes it look shorter.
                if damaged := zipfile.ZipFile(file).testzip():
                    raise ValueError(f"{damaged} is damaged")
                arrays = {name: archive[name] for name in _ARRAYS}
                arrays |= {name: archive[name] for name in NAMES if name in archive}
                return SweepResult(**arrays, settings=json.loads(str(archive["settings"])))
    except Exception as error:  # a damaged archive raises errors of many kinds
        raise ValueError(
            f"Cannot read {path} as a saved sweep ({error}); check the path, or sweep again."
        ) from None
    raise ValueError(
        f"{path} has format version {version}; this hetsync reads up to {FORMAT_VERSION}. Upgrade it."
    )


def describe(system: System) -> dict[str, Any]:
    """Return the system's model, labels and mismatch as JSON-ready data."""
    model = system.model
    # Only a model that has them lists these, so that the others' checkpoints keep their identity.
    extras = {
        "pairwise": {str(variable): str(term) for variable, term in model.pairwise.items()},
        "angles": [str(angle) for angle in model.angles],
        "observe": model.observe,
        "own_coupling": model.own_coupling,
    }
    return {
        "model": {
            "name": model.name,
            "field": {str(variable): str(right) for variable, right in model.field.items()},
            "coupling": {str(variable): str(signal) for variable, signal in model.coupling.items()},
            "parameters": dict(model.parameters),
            "start": model.start.tolist(),
            "dt": model.dt,
            **{key: getattr(model, key) for key in ("discrete", "modulus", "dither")},
            **{key: value for key, value in extras.items() if value},
        },
        "labels": [str(label) for label in system.network.labels],
        "directed": system.network.directed,
        "mismatch": system.mismatch,
        "node_parameters": {name: values.tolist() for name, values in system.node_parameters.items()},
        "versions": dict(package_versions()),
    }


def edge_table(system: System) -> FloatArray:
    """Return the network's edges, or its arcs, as rows of (node, node, weight)."""
    edges = system.network.adjacency.tocoo()
    table = np.column_stack([edges.row, edges.col, edges.data])
    return table if system.network.directed else table[edges.row < edges.col]
