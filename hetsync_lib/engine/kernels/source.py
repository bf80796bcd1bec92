"""Write a kernel's source: a model's own functions, followed by the templates that call them."""

import re
from collections.abc import Iterable, Sequence
from functools import cache
from pathlib import Path
from typing import NamedTuple

import sympy as sp

from ...systems.models.equations import SPEED, Equations, numbered
from .printing import code

#: The symbols of which each node has its own value.
Columns = tuple[sp.Symbol, ...]

_MODULUS = sp.Symbol("modulus", real=True)
_RELATIVE_IMPORT = re.compile(r"^from \.\w+ import (\([^)]*\)|.*)$", re.MULTILINE)


class Phases(NamedTuple):
    """How frequencies are found: from a ``formula`` for the phase or, without one, by counting cycles."""

    formula: sp.Expr | None
    unwrapped: bool  #: whether the formula is an angle that is never reduced


@cache
def kernel_source(
    template: str,
    equations: Equations,
    columns: Columns,
    observed: int,
    phases: Phases | None,
    stiff: bool,
    dense: bool,
) -> str:
    """Return one module: what ``node.pyi`` declares, the shared steps, and the named template."""
    own_part = _tangent_part if template == "tangent" else _network_part
    parts = [
        "from hetsync_lib.engine.kernels import lanes",
        f"STIFF, DENSE, PHASES = {stiff}, {dense}, {phases is not None}",
        *_shared_part(equations, columns, observed, phases),
        *own_part(equations, columns),
        *(_phases_part(equations, columns, observed, phases) if phases else ()),
    ]
    for name in ("steps", "phases", template) if phases else ("steps", template):
        text = Path(__file__).with_name(f"{name}_template.py").read_text(encoding="utf-8")
        parts.append(_RELATIVE_IMPORT.sub("", text))
    return "\n".join(parts)


def _shared_part(equations: Equations, columns: Columns, observed: int, phases: Phases | None) -> list[str]:
    seen, indices = equations.state[observed], range(len(equations.state))
    place = [sp.cos(seen), sp.sin(seen)] if observed in equations.angles else [seen]
    moving = [sp.Integer(i not in equations.clocks) for i in indices]
    periods = [2 * sp.pi if i in equations.angles else _MODULUS * moving[i] for i in indices]
    if equations.discrete and phases and phases.unwrapped:
        periods[equations.state.index(phases.formula)] = sp.S.Zero
    return [
        f"DIM, PLACE, DISCRETE = {len(indices)}, {len(place)}, {equations.discrete}",
        f"PARAMETERS, VALUES = {max(1, equations.parameter_count)}, {len(columns)}",
        _function("clock(values)", [_values(columns)], equations.rates(_own(SPEED, columns))),
        _function("moving()", [], moving),
        _function("periods(modulus)", [], periods),
        _function("position(x)", [f"{seen} = lanes.rows(x)[{observed}]"], place),
    ]


def _network_part(equations: Equations, columns: Columns) -> list[str]:
    state, pull = [*_inputs(equations), _values(columns)], numbered("u", len(equations.state))
    in_coupling = columns if equations.own_coupling else ()
    sent = [_own(signal, in_coupling) for signal in equations.coupling]
    if equations.pairwise:
        # What a node knows of itself, and the same of its neighbour.
        across = dict(zip(equations.state, equations.neighbour, strict=True))
        across |= {_own(column, columns): sp.Symbol(f"other_{column}", real=True) for column in in_coupling}
        terms = zip(sent, equations.pairwise, strict=True)
        pulls = [h - h.xreplace(across) - _own(g, in_coupling) for h, g in terms]
        receivers = [i for i, term in enumerate(pulls) if term != 0]
        signals = [own for own, other in across.items() if any(term.has(own, other) for term in pulls)]
        ends = [_unpack(signals, "own"), _unpack(map(across.get, signals), "other"), *_parameters(equations)]
        link = _function("link(own, other, p)", ends, [pulls[i] for i in receivers])
    else:
        receivers = [i for i, signal in enumerate(sent) if signal != 0]
        signals = [sent[i] for i in receivers]
        link = "\n@lanes.inline\ndef link(own, other, p):\n    return own - other\n"
    field = [_own(f, columns) for f in equations.field]
    slopes = [f - pull[i] if i in receivers else f for i, f in enumerate(field)]
    inputs = [*state, _unpack([pull[i] for i in receivers], "pull")]
    return [
        f"SIGNALS, KEPT = {len(signals)}, {not all(signal.is_Symbol for signal in signals)}",
        _function("signal(x, values, p)", state, signals),
        link,
        _function("coupled(x, pull, values, p)", inputs, slopes),
    ]


def _phases_part(equations: Equations, columns: Columns, observed: int, phases: Phases) -> list[str]:
    state = [*_inputs(equations), _values(columns)]
    angle = sp.S.Zero if phases.formula is None else _own(phases.formula, columns)
    wave = on_circle = [sp.cos(angle), sp.sin(angle)]
    if phases.formula is None or phases.unwrapped:
        wave = [angle if phases.unwrapped else equations.state[observed], sp.S.Zero]
    return [
        f"WINDS = {phases.formula is not None}",
        _function("phase(x, values, p)", state, on_circle),
        _function("wave(x, values, p)", state, wave),
    ]


def _tangent_part(equations: Equations, columns: Columns) -> list[str]:
    size, state = len(equations.state), _inputs(equations)
    w, pull = sp.Matrix(numbered("w", size)), sp.Matrix(numbered("u", size))
    read = [i for i in range(size) if not equations.coupling_jacobian[:, i].is_zero_matrix] or [0]
    local = equations.jacobian * w
    for parameter in (
        column for column in columns if column != SPEED
    ):  # first order, like the theory's F + εδB
        local += (_own(parameter, columns) - parameter) * (equations.sensitivity(parameter) * w)
    inputs = [*state, _values(columns), _unpack(w, "w"), _unpack([pull[i] for i in read], "pull")]
    hurry = _own(SPEED, columns) - 1
    drive = [hurry * _own(f, columns) + (_own(f, columns) - f) for f in equations.field]
    for i in equations.clocks:
        drive[i] = sp.S.Zero
    return [
        f"SIGNALS, KEPT = {len(read)}, False",
        _function("signal(w, values, p)", [_unpack(w, "w")], [w[i] for i in read]),
        "\n@lanes.inline\ndef link(own, other, p):\n    return other\n",
        _function("field(x, p)", state, equations.field),
        _function("linearized(x, w, pull, values, p)", inputs, local - equations.coupling_jacobian * pull),
        _function("drive(x, values, p)", [*state, _values(columns)], drive),
    ]


def _own(expression: sp.Expr, columns: Columns) -> sp.Expr:
    """Give an expression the node's own values. A node without a speed of its own has the nominal one."""
    own = {column: sp.Symbol(f"own_{column}", real=True) for column in columns}
    return expression.xreplace({SPEED: sp.S.One} | own)


def _values(columns: Columns) -> str:
    return _unpack([_own(column, columns) for column in columns], "values")


def _inputs(equations: Equations) -> list[str]:
    return [_unpack(equations.state, "x"), *_parameters(equations)]


def _parameters(equations: Equations) -> list[str]:
    return [f"{name} = p[{i}]" for i, name in enumerate(equations.parameters)]


def _unpack(symbols: Iterable[sp.Symbol], block: str) -> str:
    return f"{', '.join(map(str, symbols))}, = lanes.rows({block})"


def _function(head: str, setup: list[str], results: Sequence[sp.Expr]) -> str:
    body = [*setup, f"return lanes.stack(({', '.join(map(code, results))},))"]
    return f"\n@lanes.inline\ndef {head}:\n" + "".join(f"    {line}\n" for line in body)
