"""A flow or a map, with its coupling function."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import sympy as sp
from numpy.typing import ArrayLike

from ..checks import FloatArray, finite_array, number, one_of, positive
from .equations import Equations, neutral, numbered


class Model:
    r"""One oscillator, :math:`\dot x = F(x)` or :math:`x \mapsto F(x)`, and the signal :math:`H(x)` it sends.

    Args:
        field: :math:`F`, as ``{variable: expression}``. The first variable is the one that the
            synchronization error measures.
        coupling: :math:`H`. The entry ``{x: y}`` adds :math:`-\sigma \sum_j L_{ij} y_j` to the equation
            of ``x``. It always uses the nominal parameter values.
        parameters: ``{symbol: value}`` for every other symbol.
        start: A state from which the orbit reaches the attractor.
        dt: The Runge–Kutta step of a flow; 0.01 if not given. A map takes none.
        discrete: Whether the model is a map.
        modulus: A map's state is reduced by this after each step.
        frozen_at: The state at which the theory freezes the Jacobian. By default it is averaged along
            the orbit.
        dither: The size of a seeded random drive, the same for nodes in the same state, added at each step of a map.
            Without it :math:`2x \bmod 1` runs out of binary digits and reaches 0 in about 54 steps.
            The default is :math:`10^{-14}` of the modulus, or none without a modulus.
        name: A name for titles and saved results.
    """

    def __init__(
        self,
        field: Mapping[sp.Symbol, Any],
        coupling: Mapping[sp.Symbol, Any],
        parameters: Mapping[Any, float] | None = None,
        start: ArrayLike | None = None,
        dt: float | None = None,
        *,
        discrete: bool = False,
        modulus: float | None = None,
        frozen_at: ArrayLike | None = None,
        dither: float | None = None,
        name: str = "Custom model",
    ) -> None:
        for role, mapping in (("field", field), ("coupling", coupling)):
            if not (isinstance(mapping, Mapping) and mapping and all(map(_is_symbol, mapping))):
                raise ValueError(f"{role} must be a dict from SymPy symbols to expressions, like {{x: y}}.")
        self.name, self.discrete = str(name), bool(discrete)
        self.field, self.coupling = dict(field), dict(coupling)
        self.variables = tuple(map(str, field))
        self.parameters = {str(k): number(f"Parameter '{k}'", v) for k, v in (parameters or {}).items()}
        self.equations = self._neutral_equations()
        self.start = self._state("start", start)
        self.frozen_at = None if frozen_at is None else self._state("frozen_at", frozen_at)
        if discrete and dt not in (None, 1):
            raise ValueError("A map has no time step; leave dt out.")
        if not discrete and (modulus is not None or dither):
            raise ValueError("modulus and dither belong to maps; pass discrete=True or leave them out.")
        usual_step = 1.0 if discrete else 0.01
        self.dt = usual_step if dt is None else positive("dt", dt)
        self.modulus = None if modulus is None else positive("modulus", modulus)
        self.dither = 1e-14 * (self.modulus or 0) if dither is None else number("dither", dither)

    def __repr__(self) -> str:
        values = ", ".join(f"{name}={value:g}" for name, value in self.parameters.items())
        return f"{self.name} ({values})"

    def __eq__(self, other: object) -> bool:
        """Equal models share their cached orbits and stability windows."""
        return isinstance(other, Model) and self._identity() == other._identity()

    def __hash__(self) -> int:
        return hash(self._identity())

    @property
    def values(self) -> tuple[float, ...]:
        """The parameters' values, in order."""
        return tuple(self.parameters.values())

    def mismatch_index(self, mismatch: str) -> int | None:
        """Return the position of the mismatched parameter, or ``None`` for the frequency."""
        one_of("mismatch parameter", mismatch, ["frequency", *self.parameters])
        if mismatch == "frequency":
            return None
        index = list(self.parameters).index(mismatch)
        if not any(f.has(self.equations.parameters[index]) for f in self.equations.field):
            raise ValueError(f"{mismatch!r} is not in the field, so nodes cannot differ in it; pick another.")
        return index

    def jacobians(self, states: ArrayLike) -> tuple[FloatArray, FloatArray]:
        """Return :math:`DF` and :math:`DH` at each of the ``states``, as two stacks of matrices."""
        equations, rows = self.equations, np.reshape(states, (-1, len(self.start))).astype(float)
        return (
            equations.evaluate(equations.jacobian, rows, self.values),
            equations.evaluate(equations.coupling_jacobian, rows, self.values),
        )

    def _repr_latex_(self) -> str:
        names = {s: _plain_name(s) for e in (*self.field, *self._terms()) for s in e.free_symbols}
        rows = []
        for variable, right in self.field.items():
            left = sp.latex(variable, symbol_names=names)
            row = rf"{left} &\mapsto " if self.discrete else rf"\dot{{{left}}} &= "
            row += sp.latex(sp.sympify(right), symbol_names=names)
            rows.append(row + (rf" \pmod{{{self.modulus:.4g}}}" if self.modulus else ""))
        sent = {str(k): sp.latex(sp.sympify(v), symbol_names=names) for k, v in self.coupling.items()}
        rows.append(r"H &= \left(" + r",\ ".join(sent.get(v, "0") for v in self.variables) + r"\right)")
        values = r",\quad ".join(f"{_plain_name(k)} = {v:.5g}" for k, v in self.parameters.items())
        body = r"\begin{aligned}" + r" \\ ".join(rows) + r"\end{aligned}"
        return rf"$$\begin{{gathered}}{body} \\[1ex] {values}\end{{gathered}}$$"

    def _identity(self) -> tuple[Any, ...]:
        points = (None if point is None else tuple(point) for point in (self.start, self.frozen_at))
        return self.equations, tuple(self.parameters.items()), self.dt, self.modulus, self.dither, *points

    def _terms(self) -> list[sp.Expr]:
        return [sp.sympify(term) for term in (*self.field.values(), *self.coupling.values())]

    def _neutral_equations(self) -> Equations:
        names = [*self.variables, *self.parameters]
        if len(set(names)) < len(names) or "frequency" in self.parameters:
            raise ValueError("Variables and parameters need distinct names, and 'frequency' is reserved.")
        sent = {str(variable): signal for variable, signal in self.coupling.items()}
        if strays := sorted(set(sent) - set(self.variables)):
            raise ValueError(f"coupling names {strays}, but the variables are {list(self.variables)}.")
        state = numbered("x", len(self.variables))
        symbols = dict(zip(names, state + numbered("p", len(self.parameters)), strict=True))
        field = tuple(neutral(f, symbols, f"The equation of '{v}'") for v, f in self.field.items())
        coupling = tuple(neutral(sent.get(v, 0), symbols, f"The coupling of '{v}'") for v in self.variables)
        if not any(signal.has(*state) for signal in coupling):
            raise ValueError("The coupling depends on no variable, so it couples nothing; try {x: x}.")
        return Equations(field, coupling, len(self.parameters), self.discrete)

    def _state(self, role: str, values: ArrayLike | None) -> FloatArray:
        state = np.empty(0) if values is None else np.atleast_1d(finite_array(role, values))
        if state.shape != (len(self.variables),):
            raise ValueError(
                f"{role} has length {state.size}, but needs one value for each of the "
                f"{len(self.variables)} variables {', '.join(self.variables)}."
            )
        return state


def _is_symbol(key: object) -> bool:
    return isinstance(key, sp.Symbol)


def _plain_name(symbol: object) -> str:
    """Typeset a symbol's name, leaving out whatever could act as markup."""
    kept = "".join(c for c in str(symbol) if c.isalnum() or c == "_").strip("_")
    return sp.latex(sp.Symbol(kept or "?"))
