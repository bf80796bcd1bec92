"""Uncoupled oscillators: their runs, their steps' errors and their local rates."""

import numpy as np

from ..common.checks import ComplexArray, FloatArray
from ..systems.models.model import Model
from ..systems.node_table import NodeTable
from .kernels.batch import NetworkBatch
from .kernels.program import Program, Stepping, View


def lone_program(model: Model, dt: float) -> Program:
    """Return the program that steps one nominal oscillator."""
    return Program.build("network", model, View.unmeasured(model), Stepping(dt), NodeTable.of(model))


def lone_nodes(model: Model, dt: float, states: FloatArray) -> NetworkBatch:
    """Return one uncoupled oscillator in each of the ``states``."""
    return NetworkBatch(lone_program(model, dt), 0.0, NodeTable.of(model).at(0), states[:, None])


def step_errors(model: Model, dt: float, states: FloatArray, units: FloatArray) -> FloatArray:
    """Return how far one step from each state ends from two half steps, in the worst variable's ``units``."""
    return _worst(model, _defect(model, dt, states), states, units)


def tangent_errors(model: Model, dt: float, states: FloatArray, units: FloatArray) -> FloatArray:
    """Return the same for a small deviation from each state, as a share of its length."""
    nudges = 1e-5 * units * np.random.default_rng(0).choice([-1, 1], states.shape)
    nudges[:, model.equations.clocks] = 0
    return _worst(
        model, _defect(model, dt, states + nudges) - _defect(model, dt, states), states, 1e-5 * units
    )


def _defect(model: Model, dt: float, states: FloatArray) -> FloatArray:
    whole, halves = lone_nodes(model, dt, states), lone_nodes(model, dt / 2, states)
    whole.advance(1)
    halves.advance(2)
    with np.errstate(all="ignore"):
        return (whole.states - halves.states)[:, 0]


def _worst(model: Model, defects: FloatArray, states: FloatArray, units: FloatArray) -> FloatArray:
    with np.errstate(all="ignore"):
        beyond_rounding = np.maximum(np.abs(defects) - 1e-14 * np.abs(states), 0)
        errors = np.where(beyond_rounding == 0, 0, beyond_rounding / units)
    return np.nan_to_num(errors[:, model.equations.free].max(axis=1), nan=np.inf, posinf=np.inf)


def free_jacobians(model: Model, states: FloatArray) -> list[FloatArray]:
    """Return DF and DH at each state, without the clocks, and with 0 for what is not a number."""
    free = model.equations.free
    stacks = (stack[:, free][:, :, free] for stack in model.jacobians(states))
    return [np.where(np.isfinite(stack), stack, 0.0) for stack in stacks]


def local_rates(model: Model, states: FloatArray) -> ComplexArray:
    """Return the Jacobian's eigenvalues at each state. They do not depend on the variables' units."""
    return np.linalg.eigvals(free_jacobians(model, states)[0]).astype(complex)


def periods(model: Model) -> FloatArray:
    """Return by how much each variable may be reduced without changing anything, or 0."""
    found = np.full(len(model.start), model.modulus or 0.0)
    found[list(model.equations.clocks)] = 0
    found[list(model.equations.periodic)] = 2 * np.pi
    return found


def whole_turns(values: FloatArray, period: FloatArray) -> FloatArray:
    """Return the multiple of each ``period`` that is nearest to each value."""
    return period * np.round(values / np.where(period > 0, period, np.inf))
