"""A flow or a map, with its coupling function."""

import warnings
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np
import sympy as sp
from numpy.typing import ArrayLike

from ...common.checks import FloatArray, finite_array, number, one_of, positive
from .derivatives import derivative
from .equations import SPEED, Equations, neutral, numbered
from .typesetting import typeset

#: The default dither, as a share of the modulus or of the state.
DITHER = 1e-14


class Model:
    r"""One oscillator, :math:`\dot x = F(x)` or :math:`x \mapsto F(x)`, and the signal :math:`H(x)` it sends.

    Args:
        field: :math:`F`, as ``{variable: expression}``.
        coupling: :math:`H`. The entry ``{x: y}`` adds :math:`-\sigma \sum_j L_{ij} y_j` to the equation
            of ``x``.
        parameters: ``{symbol: value}`` for every other symbol.
        start: A state from which the orbit reaches the attractor.
        dt: The Runge–Kutta step of a flow. By default it is the longest that is accurate. A map takes none.
        discrete: Whether the model is a map.
        modulus: A map's state is reduced by this after each step.
        frozen_at: The state at which the theory freezes the Jacobian. By default it is averaged along
            the orbit.
        dither: The size of a seeded random drive, the same for nodes in the same state, added at each step of a map.
            Without it :math:`2x \bmod 1` runs out of binary digits and reaches 0 in about 54 steps.
            The default is :math:`10^{-14}` of the modulus. A piecewise linear map without one, such as the
            tent, is shrunk at random by up to that share instead.
        name: A name for titles and saved results.
        time: The symbol for time (for the step, in a map), if all nodes feel one drive. It is carried as a last
            variable, which no mismatch detunes. A variable of your own that only counts time is treated alike.
        pairwise: :math:`G`. The entry ``{x: sin(neighbour(x) - x)}`` adds :math:`\sigma \sum_j A_{ji} G(x_i, x_j)`
            to the equation of ``x``, where :math:`A_{ji}` weighs the link from :math:`j` to :math:`i`.
            The linear methods need :math:`G(x, x) = 0`.
        angles: The variables that are angles. Their spread and size are those of the points
            :math:`(\cos x, \sin x)`.
        freezable: Vouch that the frozen Jacobian is a fair guide, as :func:`check_assumptions` would confirm,
            and that the orbit is chaotic. The frozen methods then skip that check.
        observe: The variable in which the synchronization error is measured. By default it is the first that
            moves or, if none does, the first angle.
        duration: The default transient and duration of a sweep. By default they follow from the orbit.
        phase: The oscillator's phase in radians, such as ``atan2(y, x)``. An angle is its own phase.
        own_coupling: Let :math:`G` use the receiving node's own parameters, and :math:`H` the sender's. Otherwise
            the coupling keeps the nominal values.
    """

    def __init__(
        self,
        field: Mapping[sp.Symbol, Any],
        coupling: Mapping[sp.Symbol, Any] | None = None,
        parameters: Mapping[Any, float] | None = None,
        start: ArrayLike | None = None,
        dt: float | None = None,
        *,
        discrete: bool = False,
        modulus: float | None = None,
        frozen_at: ArrayLike | None = None,
        dither: float | None = None,
        name: str = "Custom model",
        time: sp.Symbol | None = None,
        pairwise: Mapping[sp.Symbol, Any] | None = None,
        angles: Sequence[sp.Symbol] = (),
        freezable: bool = False,
        observe: sp.Symbol | str | None = None,
        duration: float | None = None,
        phase: Any = None,
        own_coupling: bool = False,
    ) -> None:
        self.name, self.discrete, self.freezable = str(name), bool(discrete), bool(freezable)
        self.field = _terms("field", field)
        self.pairwise = {} if pairwise is None else _terms("pairwise", pairwise)
        self.coupling = {} if self.pairwise and not coupling else _terms("coupling", coupling)
        self.time, self.angles = time, (angles,) if _is_symbol(angles) else tuple(angles)
        if time is not None:
            if not _is_symbol(time) or str(time) in map(str, self.field):
                raise ValueError("time must be a SymPy symbol that has no equation in field.")
            self.field[time] = time + 1 if discrete else sp.S.One
        self.variables = tuple(map(str, self.field))
        self.parameters = {str(k): number(f"Parameter '{k}'", v) for k, v in (parameters or {}).items()}
        self.own_coupling, self.phase = bool(own_coupling), phase
        self.equations = self._neutral_equations()
        #: The phase in the symbols of :attr:`equations`, if there is one.
        self.neutral_phase = self._neutral_phase()
        self.start = self._state("start", start)
        self.frozen_at = None if frozen_at is None else self._state("frozen_at", frozen_at)
        if discrete and dt not in (None, 1):
            raise ValueError("A map has no time step; leave dt out.")
        if not discrete and (modulus is not None or dither):
            raise ValueError("modulus and dither belong to maps; pass discrete=True or leave them out.")
        #: The step that was given, if any.
        self.fixed_dt = 1.0 if discrete else None if dt is None else positive("dt", dt)
        self.duration = None if duration is None else positive("duration", duration)
        self.observe = None if observe is None else str(observe)
        if self.observe is not None:
            one_of("variable to observe", self.observe, [self.variables[i] for i in self.equations.free])
        self.modulus = None if modulus is None else positive("modulus", modulus)
        self.dither = DITHER * (self.modulus or 0) if dither is None else number("dither", dither)
        #: Whether the map needs keeping alive although it has no modulus.
        self.sheds_digits = self.discrete and dither is None and modulus is None and self._piecewise_linear()

    def __repr__(self) -> str:
        values = ", ".join(f"{name}={value:g}" for name, value in self.parameters.items())
        return f"{self.name} ({values})"

    def __eq__(self, other: object) -> bool:
        """Equal models share their cached orbits and stability windows."""
        return isinstance(other, Model) and self._identity() == other._identity()

    def __hash__(self) -> int:
        return hash(self._identity())

    @property
    def dt(self) -> float:
        """The step: as it was given, or else the longest that is accurate for a lone oscillator."""
        from ...engine.profile import own_step  # the one place where a model asks for a run

        return self.fixed_dt or own_step(self)

    @dt.setter
    def dt(self, step: float) -> None:
        self.fixed_dt = positive("dt", step)

    @property
    def values(self) -> tuple[float, ...]:
        """The parameters' values, in order."""
        return tuple(self.parameters.values())

    @property
    def written_size(self) -> int:
        """The number of variables in ``field`` as it was given, without ``time``."""
        return len(self.variables) if self.time is None else len(self.variables) - 1

    @cached_property
    def diffusive(self) -> bool:
        """Whether the coupling vanishes where two nodes agree, so that identical nodes have a common orbit."""
        equations = self.equations
        pulls = equations.at_agreement(sp.ImmutableMatrix(equations.link_pulls))
        pulls = pulls.xreplace(dict(zip(equations.parameters, map(sp.Float, self.values), strict=True)))
        return all(pull.is_zero or sp.simplify(pull, rational=True).is_zero for pull in pulls)

    def require_diffusive(self) -> None:
        """Refuse a linear method where there is no common orbit to linearize about."""
        if not self.diffusive:
            raise ValueError(
                f"The pairwise coupling of {self.name!r} does not vanish where two nodes agree: G(x, x) ≠ 0. "
                "So the lone oscillator's orbit is not the network's, and the linear methods do not apply. "
                'Use sweep, simulate, method="simulation" or method="network".'
            )

    def changed(self, **arguments: Any) -> "Model":
        """Return a model like this one, with some arguments of :class:`Model` replaced."""
        own: dict[str, Any] = {
            "field": {variable: right for variable, right in self.field.items() if variable != self.time},
            "coupling": self.coupling,
            "pairwise": self.pairwise or None,
            "dither": None if self.sheds_digits else self.dither,
            "dt": self.fixed_dt,
            "observe": self.observe,
            "duration": self.duration,
            "phase": self.phase,
            "own_coupling": self.own_coupling,
        }
        names = ("parameters", "start", "discrete", "modulus", "frozen_at", "name", "time", "angles")
        return Model(**({name: getattr(self, name) for name in names} | own | arguments))

    def with_nominal(self, name: str, value: float) -> "Model":
        """Return the model with another value of one parameter, or with another common ``"frequency"``.

        That only rescales a flow's time, and is left out. But it makes another map, or detunes a flow from its drive.
        """
        if name != "frequency":
            same = self.parameters[name] == value
            return self if same else self.changed(parameters=self.parameters | {name: value}, duration=None)
        if abs(value - 1) < 1e-12 or not (self.discrete or self.equations.clocks):
            return self
        mean, clocks = sp.Symbol("omega_mean"), [self.variables[i] for i in self.equations.clocks]

        def scaled(terms: Mapping[sp.Symbol, Any]) -> dict[sp.Symbol, Any]:
            return {
                v: term if str(v) in clocks else mean * term for v, term in terms.items() if v != self.time
            }

        return self.changed(
            field=scaled(self.field),
            coupling=scaled(self.coupling),
            pairwise=scaled(self.pairwise) or None,
            parameters={**self.parameters, mean: value},
        )

    def mismatch_index(self, mismatch: str) -> int | None:
        """Return the position of the mismatched parameter, or ``None`` for the frequency."""
        one_of("mismatch parameter", mismatch, ["frequency", *self.parameters])
        if mismatch == "frequency":
            return None
        index = list(self.parameters).index(mismatch)
        terms = self.equations.field + (self.equations.link_pulls if self.own_coupling else ())
        if not any(term.has(self.equations.parameters[index]) for term in terms):
            raise ValueError(
                f"{mismatch!r} is not in the field, so nodes cannot differ in it. Pick another or, if it is in the "
                "coupling, give the model own_coupling=True."
            )
        if any(self.equations.field[i].has(self.equations.parameters[index]) for i in self.equations.clocks):
            warnings.warn(
                f"{mismatch!r} sets a clock's rate. Only simulation sees the drives drift apart.",
                stacklevel=3,
            )
        return index

    def quantity(self, mismatch: str) -> tuple[sp.Symbol, float]:
        """Return the symbol that a mismatch changes in :attr:`equations`, and its nominal value."""
        index = self.mismatch_index(mismatch)
        return (SPEED, 1.0) if index is None else (self.equations.parameters[index], self.values[index])

    def nominal_size(self, mismatch: str) -> float:
        """Return what a mismatch is large or small against: its nominal value, or 1 if that is 0."""
        return abs(self.parameters.get(mismatch, 1.0)) or 1.0

    def slopes(self, states: FloatArray) -> FloatArray:
        """Return :math:`F` at each row of ``states``."""
        return self.equations.evaluate(sp.ImmutableMatrix(self.equations.field), states, self.values)[..., 0]

    def jacobians(self, states: ArrayLike) -> tuple[FloatArray, FloatArray]:
        """Return :math:`DF` and :math:`DH` at each of the ``states``, as two stacks of matrices."""
        equations, rows = self.equations, np.reshape(states, (-1, len(self.start))).astype(float)
        return (
            equations.evaluate(equations.jacobian, rows, self.values),
            equations.evaluate(equations.coupling_jacobian, rows, self.values),
        )

    def _repr_latex_(self) -> str:
        return typeset(self)

    def _identity(self) -> tuple[Any, ...]:
        points = (None if point is None else tuple(point) for point in (self.start, self.frozen_at))
        options = (self.fixed_dt, self.duration, self.observe, self.modulus, self.dither, self.sheds_digits)
        return self.equations, self.neutral_phase, tuple(self.parameters.items()), *options, *points

    def _piecewise_linear(self) -> bool:
        """Whether the field is straight lines with kinks or jumps, which can shift a float's digits out exactly."""
        equations = self.equations
        corners = (sp.Abs, sp.Max, sp.Min, sp.Piecewise, sp.floor, sp.sign, sp.Heaviside)
        if equations.angles:
            return False
        slopes = (derivative(entry, x) for entry in equations.jacobian for x in equations.state)
        return any(f.has(*corners) for f in equations.field) and all(slope == 0 for slope in slopes)

    def _neutral_equations(self) -> Equations:
        names = [*self.variables, *self.parameters]
        if len(set(names)) < len(names) or "frequency" in self.parameters:
            raise ValueError("Variables and parameters need distinct names, and 'frequency' is reserved.")
        for role in ("coupling", "pairwise", "angles"):
            if strays := sorted(
                set(map(str, getattr(self, role))) - set(self.variables[: self.written_size])
            ):
                raise ValueError(f"{role} names {strays}, but the variables are {list(self.variables)}.")
        state, others = numbered("x", len(self.variables)), numbered("n", len(self.variables))
        symbols = dict(zip(names, state + numbered("p", len(self.parameters)), strict=True))

        def by_variable(terms: Mapping[sp.Symbol, Any], role: str, across: Any = None) -> tuple[sp.Expr, ...]:
            named = {str(variable): term for variable, term in terms.items()}
            return tuple(
                neutral(named.get(v, 0), symbols, f"The {role} of '{v}'", across) for v in self.variables
            )

        field, coupling = by_variable(self.field, "equation"), by_variable(self.coupling, "coupling")
        pairwise: tuple[sp.Expr, ...] = ()
        if self.pairwise:
            pairwise = by_variable(self.pairwise, "pairwise coupling", dict(zip(state, others, strict=True)))
            if not any(term.has(*others) for term in pairwise):
                raise ValueError("pairwise never looks at the other node; try {x: neighbour(x) - x}.")
        elif not any(signal.has(*state) for signal in coupling):
            raise ValueError("The coupling depends on no variable, so it couples nothing; try {x: x}.")
        angles = tuple(sorted({self.variables.index(str(angle)) for angle in self.angles}))
        return Equations(
            field, coupling, len(self.parameters), self.discrete, pairwise, angles, self.own_coupling
        )

    def _neutral_phase(self) -> sp.Expr | None:
        equations = self.equations
        if self.phase is None:
            return next((equations.state[i] for i in equations.angles if i in equations.free), None)
        names, symbols = [*self.variables, *self.parameters], equations.state + equations.parameters
        phase = neutral(self.phase, dict(zip(names, symbols, strict=True)), "The phase")
        if not phase.has(*equations.state):
            raise ValueError("The phase depends on no variable; try phase=sp.atan2(y, x).")
        return phase

    def _state(self, role: str, values: ArrayLike | None) -> FloatArray:
        state = np.empty(0) if values is None else np.atleast_1d(finite_array(role, values))
        if self.time is not None and state.shape == (self.written_size,):
            state = np.append(state, 0.0)
        if state.shape != (len(self.variables),):
            raise ValueError(
                f"{role} has length {state.size}, but needs one value for each of the "
                f"{self.written_size} variables {', '.join(self.variables[: self.written_size])}."
            )
        return state


def _terms(role: str, mapping: Mapping[sp.Symbol, Any] | None) -> dict[sp.Symbol, Any]:
    if not (isinstance(mapping, Mapping) and mapping and all(map(_is_symbol, mapping))):
        raise ValueError(f"{role} must be a dict from SymPy symbols to expressions, like {{x: y}}.")
    return dict(mapping)


def _is_symbol(key: object) -> bool:
    return isinstance(key, sp.Symbol)
