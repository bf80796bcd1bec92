"""The exact rate of a network that has settled to an equilibrium, up to a common rotation."""

import numpy as np
import sympy as sp

from ..common.checks import FloatArray
from ..engine.frame import rotation
from ..engine.profile import profile
from ..systems.models.equations import SPEED
from ..systems.system import System

#: The most variables for which the network's Jacobian is written out.
WIDEST = 1000
#: A run has settled once it is within this share of each variable's size of a stable equilibrium.
NEAR = 0.01


def may_settle(system: System) -> bool:
    """Tell whether it is worth looking for an equilibrium."""
    model, found = system.model, profile(system.model)
    if model.discrete or model.equations.clocks or found.kind == "chaos" or model.equations.may_jump:
        return False
    return len(system.network) * len(model.start) <= WIDEST


class Equilibrium:
    """One network's equations as arrays, with its nodes' own ``values``, for Newton's method."""

    def __init__(self, system: System, sigma: float, values: FloatArray) -> None:
        model, links = system.model, system.network.incoming.tocoo()
        self._equations, self._size, self._turn = model.equations, profile(model).size, rotation(model)
        self._receivers, self._senders, self._weights = links.row, links.col, sigma * links.data
        self._speeds = system.table.of_column(SPEED, values[None], 1.0)[0]
        self._own = system.parameters_at(values[None])[0]
        self._in_coupling = (
            self._own if model.own_coupling else np.broadcast_to(model.values, self._own.shape)
        )

    def rate(self, state: FloatArray, aside: int) -> float:
        """Return the largest real part after ``aside`` others, at the stable equilibrium near ``state``; else NaN."""
        x, scale = state.copy(), np.tile(self._size, len(state))
        for _ in range(12):
            slope, jacobian, turn, rotates = self._in_turning_frame(x, scale)
            if not (np.isfinite(slope).all() and np.isfinite(jacobian).all()):
                return np.nan
            # The last unknown corrects the frame's rate.
            bordered = np.column_stack([jacobian, turn * np.abs(jacobian).max()])
            solution = np.linalg.lstsq(bordered, -slope, rcond=1e-12)[0]
            x += (solution[:-1] * scale).reshape(x.shape)
            if not (np.abs(x - state) <= NEAR * self._size).all():
                return np.nan
            if np.abs(solution[:-1]).max() < 1e-8:
                break
        else:
            return np.nan
        rates = np.linalg.eigvals(jacobian)
        rounding = 1e-7 * np.abs(rates).max()
        real = np.sort(rates.real)[::-1]
        chosen = real[max(aside, rotates)]
        is_still = np.abs(bordered @ solution + slope).max() < rounding
        return float(chosen) if is_still and real[0] < rounding and chosen < -rounding else np.nan

    def _in_turning_frame(
        self, x: FloatArray, scale: FloatArray
    ) -> tuple[FloatArray, FloatArray, FloatArray, bool]:
        """Return the slope, the Jacobian and the direction of rotation, scaled, in the nodes' turning frame."""
        slope, blocks = self._linearized(x)
        nodes, turn, rotates = np.arange(len(x)), np.zeros(x.size), False
        if self._turn is not None:
            direction = self._at(self._turn, x, self._own).ravel() / scale
            if rotates := bool(np.abs(direction).max() > NEAR):  # not at the centre of the rotation
                turn, frequency = (
                    direction / np.linalg.norm(direction),
                    slope.ravel() / scale @ direction / (direction @ direction),
                )
                slope = slope - frequency * (direction * scale).reshape(x.shape)
                blocks[nodes, nodes] -= frequency * self._at(
                    self._equations.gradient(self._turn), x, self._own
                )
        jacobian = blocks.transpose(0, 2, 1, 3).reshape(x.size, x.size)
        return slope.ravel() / scale, jacobian * scale / scale[:, None], turn, rotates

    def _linearized(self, x: FloatArray) -> tuple[FloatArray, FloatArray]:
        """Return each node's slope, and its derivative by each node's state."""
        equations, i, j = self._equations, self._receivers, self._senders
        nodes, weights = np.arange(len(x)), self._weights[:, None, None]
        slope = self._at(sp.ImmutableMatrix(equations.field), x, self._own)
        blocks = np.zeros((len(x), len(x), x.shape[1], x.shape[1]))
        blocks[nodes, nodes] = self._at(equations.jacobian, x, self._own)
        signals = self._at(sp.ImmutableMatrix(equations.coupling), x, self._in_coupling)
        signal_slopes = self._at(equations.gradient(equations.coupling), x, self._in_coupling)
        np.add.at(slope, i, weights * (signals[j] - signals[i]))
        np.add.at(blocks, (i, i), -weights * signal_slopes[i])
        np.add.at(blocks, (i, j), weights * signal_slopes[j])
        if pull := equations.pairwise:
            ends = x[i], self._in_coupling[i], x[j]
            np.add.at(slope, i, weights * self._at(sp.ImmutableMatrix(pull), *ends))
            np.add.at(blocks, (i, i), weights * self._at(equations.gradient(pull), *ends))
            np.add.at(
                blocks, (i, j), weights * self._at(equations.gradient(pull, equations.neighbour), *ends)
            )
        return self._speeds[:, None] * slope[:, :, 0], self._speeds[:, None, None, None] * blocks

    def _at(
        self, matrix: sp.ImmutableMatrix, x: FloatArray, values: FloatArray, others: FloatArray | None = None
    ) -> FloatArray:
        return self._equations.evaluate(matrix, x, values.T, others)
