"""The problem that a report solves, in words and in plain formulas."""

import re
from typing import Any

import sympy as sp

from ...systems.models.equations import neighbour
from ...systems.models.model import Model
from ...systems.system import System

#: How a natural frequency is usually named.
_FREQUENCY = re.compile(r"(omega|ω|w|freq|frequency)_?[0n]?", re.IGNORECASE)


def statement(system: System, epsilon: float) -> list[str]:
    """Say which equation is solved, with the mismatch in its place, and what may have been meant instead."""
    model, name = system.model, system.mismatch
    values = system.table.at(epsilon)[0, :, 0]
    spread = f"from {values.min():.5g} to {values.max():.5g}"
    constants = [
        f"{other} = {value:.5g}" for other, value in model.parameters.items() if other not in _unequal(system)
    ]
    constants += [
        f"{other}ᵢ runs from {own.min():.5g} to {own.max():.5g}"
        for other, own in system.node_parameters.items()
    ]
    if system.parameter is None:
        own = f"the factor 1 + εδᵢ runs {spread}"
    else:
        own = f"{name}ᵢ = {model.parameters[name]:.5g} + εδᵢ runs {spread}"
    equations = "; ".join(_equation(system, variable) for variable in model.field if variable != model.time)
    sentences = [f"Node i obeys {equations}. Here {', '.join([*constants, own])}.", system.held_in_coupling]
    if further := " and ".join(system.node_parameters):
        sentences.append(f"“Identical” nodes are equal in {name}, but keep their own {further}.")
    if system.parameter is None and (natural := _natural_frequency(model)):
        sentences.append(
            f'With mismatch="frequency", the default, a fast node also feels a stronger coupling. If your nodes differ '
            f'only in their natural frequency {natural}, you may have meant mismatch="{natural}".'
        )
    return list(filter(None, sentences))


def _unequal(system: System) -> list[str]:
    return [system.mismatch, *system.node_parameters]


def _equation(system: System, variable: sp.Symbol) -> str:
    model = system.model
    right = _written(model.field[variable], dict.fromkeys(_unequal(system), "ᵢ"))
    own = _unequal(system) if model.own_coupling else []
    at_sender, at_receiver = dict.fromkeys([*model.variables, *own], "ⱼ"), dict.fromkeys(own, "ᵢ")
    for role, sum_over in ((model.coupling, "− σ Σⱼ Lᵢⱼ"), (model.pairwise, "+ σ Σⱼ Aⱼᵢ")):
        term = sp.sympify(next((term for key, term in role.items() if str(key) == str(variable)), 0))
        if term != 0:
            text = _written(term, at_sender if role is model.coupling else at_receiver)
            right += f" {sum_over} ({text})" if term.is_Add or text.startswith("−") else f" {sum_over} {text}"
    if "frequency" in _unequal(system) and model.variables.index(str(variable)) not in model.equations.clocks:
        right = f"{'(1 + εδᵢ)' if system.parameter is None else 'frequencyᵢ'} [{right}]"
    return f"{variable} ↦ {right}" if model.discrete else f"d{variable}/dt = {right}"


def _written(term: Any, indices: dict[str, str]) -> str:
    """Print an expression, with an index on some of its symbols."""

    def indexed(expression: sp.Expr, marks: dict[str, str]) -> sp.Expr:
        return expression.xreplace(
            {s: sp.Symbol(f"{s}{marks.get(str(s), '')}") for s in expression.free_symbols}
        )

    expression = indexed(sp.sympify(term), indices)
    expression = expression.replace(
        neighbour, lambda x: indexed(x, dict.fromkeys(map(str, x.free_symbols), "ⱼ"))
    )
    rounded = expression.xreplace({number: sp.Float(number, 5) for number in expression.atoms(sp.Float)})
    text = sp.sstr(rounded, full_prec=False).replace("**", "^").replace("*", "·")
    return re.sub(r"(?<!\de)-", "−", text)


def _natural_frequency(model: Model) -> str:
    """Return the parameter that is named like a frequency, or that is all of a free angle's rate, if there is one."""
    equations = model.equations
    rates = [equations.field[i] for i in equations.turning]
    for name, symbol in zip(model.parameters, equations.parameters, strict=True):
        sets_a_clock = any(equations.field[i].has(symbol) for i in equations.clocks)
        if (symbol in rates or _FREQUENCY.fullmatch(name)) and not sets_a_clock:
            return name
    return ""
