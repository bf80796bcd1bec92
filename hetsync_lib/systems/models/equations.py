"""A model's equations in neutral symbols: what compiled kernels, Jacobians and JavaScript derive from."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any

import numpy as np
import sympy as sp

from ...common.checks import BoolArray, FloatArray
from .derivatives import JUMPS, derivative

#: Functions that the kernels know by the same name.
FUNCTIONS = (
    sp.sin, sp.cos, sp.tan, sp.asin, sp.acos, sp.atan, sp.atan2, sp.sinh, sp.cosh, sp.tanh,
    sp.asinh, sp.acosh, sp.atanh, sp.exp, sp.log, sp.erf, sp.floor, sp.Abs, sp.Max, sp.Min,
)  # fmt: skip
_ALLOWED = (
    *FUNCTIONS, sp.sign, sp.Heaviside, sp.Piecewise, sp.functions.elementary.piecewise.ExprCondPair,
    sp.Symbol, sp.Rational, sp.Float, sp.NumberSymbol, sp.Add, sp.Mul, sp.Pow,
    sp.Rel, sp.And, sp.Or, sp.Not, sp.logic.boolalg.BooleanAtom,
)  # fmt: skip

#: A node's frequency, which multiplies its whole equation. It is like a parameter whose nominal value is 1.
SPEED = sp.Symbol("speed", real=True)


class neighbour(sp.Function):
    """The value at the other end of a link, for a model's ``pairwise`` coupling: ``neighbour(theta)``."""

    nargs = 1

    def _latex(self, printer: Any) -> str:
        return rf"{{{printer.parenthesize(self.args[0], 100)}}}_j"


def numbered(prefix: str, count: int) -> tuple[sp.Symbol, ...]:
    """Return the real symbols ``prefix0``, ``prefix1``, …"""
    return tuple(sp.Symbol(f"{prefix}{i}", real=True) for i in range(count))


def neutral(
    expression: Any,
    symbols: Mapping[str, sp.Symbol],
    where: str,
    across: Mapping[sp.Symbol, sp.Symbol] | None = None,
) -> sp.Expr:
    """Check a user's expression and swap its symbols for ``symbols``, so no user text reaches code.

    ``across`` gives the symbols that stand for the state inside :class:`neighbour`, where that is allowed.
    """
    try:
        expression = sp.sympify(expression, strict=True)
    except sp.SympifyError:
        expression = None
    if not isinstance(expression, sp.Expr) or expression.is_Matrix:
        raise ValueError(f"{where} must be a SymPy expression or a number; text is never evaluated.")
    if unbound := sorted({str(s) for s in expression.free_symbols} - set(symbols)):
        raise ValueError(
            f"{where} has the unbound symbol {', '.join(map(repr, unbound))}. "
            "Give it a value in parameters=, or an equation in field=."
        )
    expression = expression.replace(sp.Mod, lambda a, b: a - b * sp.floor(a / b))
    expression = expression.replace(sp.ceiling, lambda a: -sp.floor(-a))
    result = expression.xreplace({s: symbols[str(s)] for s in expression.free_symbols})
    if result.has(neighbour):
        if across is None:
            raise ValueError(f"{where} uses neighbour(), which belongs in pairwise=.")
        result = result.replace(neighbour, lambda inner: inner.xreplace(across))
    for part in sp.preorder_traversal(result):
        if not isinstance(part, _ALLOWED):
            known = ", ".join(f.__name__ for f in FUNCTIONS)
            raise ValueError(
                f"{where} uses {type(part).__name__}, which cannot be compiled. "
                f"Use real arithmetic, Piecewise, sign, Heaviside, Mod, {known}."
            )
    return result.replace(lambda e: e.is_Mul and e.args[0].is_Float, _rejoined)


def _rejoined(product: sp.Expr) -> sp.Expr:
    """SymPy splits exp(u + 800.0) into a factor that no float holds, times exp(u). It leaves a fraction inside."""
    factor, *others = product.args
    growing = next((other for other in others if isinstance(other, sp.exp)), None)
    if growing is None or 1e-30 < abs(factor) < 1e30:
        return product
    others.remove(growing)
    return sp.sign(factor) * sp.Mul(*others) * sp.exp(growing.args[0] + sp.Rational(sp.log(abs(factor))))


@dataclass(frozen=True)
class Equations:
    """The field and the coupling in the state ``x0, x1, …`` and the parameters ``p0, p1, …``.

    Parameter values are not part of it, so models that differ only in them share their kernels.
    ``pairwise`` is empty, or has one term per variable, in which ``n0, n1, …`` are the neighbour's state.
    ``angles`` are positions among the variables. With ``own_coupling`` the coupling takes each node's own parameters.
    """

    field: tuple[sp.Expr, ...]
    coupling: tuple[sp.Expr, ...]
    parameter_count: int
    discrete: bool
    pairwise: tuple[sp.Expr, ...] = ()
    angles: tuple[int, ...] = ()
    own_coupling: bool = False

    @cached_property
    def state(self) -> tuple[sp.Symbol, ...]:
        return numbered("x", len(self.field))

    @cached_property
    def neighbour(self) -> tuple[sp.Symbol, ...]:
        return numbered("n", len(self.field))

    @cached_property
    def link_pulls(self) -> tuple[sp.Expr, ...]:
        """What one link takes from each equation: :math:`H(x) - H(n) - G(x, n)`."""
        across = dict(zip(self.state, self.neighbour, strict=True))
        added = self.pairwise or (0,) * len(self.field)
        return tuple(h - h.xreplace(across) - g for h, g in zip(self.coupling, added, strict=True))

    @cached_property
    def clocks(self) -> tuple[int, ...]:
        """The variables that only count time: they advance at a constant rate, and nothing pulls on them."""
        found = []
        for i, (variable, right) in enumerate(zip(self.state, self.field, strict=True)):
            rate = right - variable if self.discrete else right
            if rate != 0 and not rate.has(*self.state) and self.link_pulls[i] == 0:
                found.append(i)
        return tuple(found)

    @cached_property
    def free(self) -> list[int]:
        """The variables in which nodes can differ: all but the clocks."""
        return [i for i in range(len(self.field)) if i not in self.clocks]

    @cached_property
    def bounded(self) -> BoolArray:
        """Mark the variables that stay bounded on an attractor: all but clocks and angles."""
        return np.array([i not in (*self.clocks, *self.angles) for i in range(len(self.field))])

    @cached_property
    def turning(self) -> tuple[int, ...]:
        """The angles that turn freely: adding the same to that angle in every node changes nothing."""
        found = []
        for i in self.angles:
            own, other = self.state[i], self.neighbour[i]
            slopes = [derivative(term, own) + derivative(term, other) for term in self._terms]
            if not self.discrete and all(slope == 0 or sp.simplify(slope) == 0 for slope in slopes):
                found.append(i)
        return tuple(found)

    @cached_property
    def periodic(self) -> tuple[int, ...]:
        """The angles that may be reduced by whole turns in any one node."""
        return tuple(i for i in self.angles if self.discrete or self._ignores_turn(self.state[i]))

    @cached_property
    def may_jump(self) -> bool:
        """Whether a flow's field is written with a function that can jump."""
        return not self.discrete and any(term.has(*JUMPS, sp.Piecewise) for term in self.field)

    @cached_property
    def parameters(self) -> tuple[sp.Symbol, ...]:
        return numbered("p", self.parameter_count)

    @cached_property
    def jacobian(self) -> sp.ImmutableMatrix:
        """:math:`DF`."""
        return self.gradient(self.field)

    @cached_property
    def coupling_jacobian(self) -> sp.ImmutableMatrix:
        """:math:`DH`, plus the slope of :math:`G` in the neighbour's state where the two nodes agree."""
        return self.at_agreement(self.link_slopes[1])

    @cached_property
    def link_slopes(self) -> tuple[sp.ImmutableMatrix, sp.ImmutableMatrix]:
        """How a link's pull grows with the node's own state, and how it falls with the neighbour's."""
        by_neighbour = [[-derivative(pull, n) for n in self.neighbour] for pull in self.link_pulls]
        return self.gradient(self.link_pulls), sp.ImmutableMatrix(by_neighbour)

    def gradient(self, terms: Any, by: tuple[sp.Symbol, ...] | None = None) -> sp.ImmutableMatrix:
        """Differentiate each of the ``terms`` by each of some symbols; by default, by the state."""
        return _gradient(tuple(terms), by or self.state)

    def at_agreement(self, matrix: sp.ImmutableMatrix) -> sp.ImmutableMatrix:
        """Give the neighbour the node's own state."""
        return matrix.xreplace(dict(zip(self.neighbour, self.state, strict=True)))

    def sensitivity(self, parameter: sp.Symbol) -> sp.ImmutableMatrix:
        r""":math:`\partial DF / \partial p`."""
        return self.jacobian.applyfunc(lambda entry: derivative(entry, parameter))

    def rates(self, speed: sp.Expr) -> list[sp.Expr]:
        """What multiplies each variable's equation in a node of that ``speed``. A common drive keeps its own time."""
        return [sp.S.One if i in self.clocks else speed for i in range(len(self.field))]

    def evaluate(
        self,
        matrix: sp.ImmutableMatrix,
        states: FloatArray,
        values: Sequence[float] | FloatArray,
        others: FloatArray | None = None,
    ) -> FloatArray:
        """Evaluate ``matrix`` at each row of ``states``, and of the neighbours' ``others``, as a stack of matrices.

        Each of the parameters' ``values`` is a number, or has an entry for each row.
        """
        others = states if others is None else others
        with np.errstate(all="ignore"):
            entries = _lambdified(self, matrix)(*states.T, *others.T, *np.array(values))
        columns = [np.broadcast_to(entry, len(states)) for entry in entries]
        return np.stack(columns, axis=-1, dtype=float).reshape(-1, *matrix.shape)

    @property
    def _terms(self) -> tuple[sp.Expr, ...]:
        return (*self.field, *self.link_pulls)

    def _ignores_turn(self, angle: sp.Symbol) -> bool:
        return all(term.xreplace({angle: angle + 2 * sp.pi}) - term == 0 for term in self._terms)


@cache
def _gradient(terms: tuple[sp.Expr, ...], by: tuple[sp.Symbol, ...]) -> sp.ImmutableMatrix:
    return sp.ImmutableMatrix([[derivative(term, symbol) for symbol in by] for term in terms])


@cache
def _lambdified(equations: Equations, matrix: sp.ImmutableMatrix) -> Any:
    modules = ["scipy", "numpy"] if matrix.has(sp.erf) else [{}, "numpy"]
    return sp.lambdify([*equations.state, *equations.neighbour, *equations.parameters], list(matrix), modules)
