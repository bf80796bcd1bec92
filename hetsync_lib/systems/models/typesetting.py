"""A model's equations in LaTeX."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import sympy as sp

if TYPE_CHECKING:
    from .model import Model


def typeset(model: "Model") -> str:
    """Return the field, the coupling and the parameters as one displayed formula."""
    rows = []
    for variable, right in model.field.items():
        if variable == model.time:
            continue
        left = rf"{_latex(variable)} &\mapsto " if model.discrete else rf"\dot{{{_latex(variable)}}} &= "
        wrap = rf" \pmod{{{model.modulus:.4g}}}" if model.modulus else ""
        rows.append(left + _latex(right) + wrap)
    for name, terms in (("H", model.coupling), ("G", model.pairwise)):
        if terms:
            rows.append(rf"\mathbf{{{name}}} &= \left({_vector(model, terms)}\right)")
    values = r",\quad ".join(f"{_plain_name(k)} = {v:.5g}" for k, v in model.parameters.items())
    body = r"\begin{aligned}" + r" \\ ".join(rows) + r"\end{aligned}"
    return rf"$$\begin{{gathered}}{body} \\[1ex] {values}\end{{gathered}}$$"


def _vector(model: "Model", terms: Mapping[sp.Symbol, Any]) -> str:
    by_name = {str(variable): term for variable, term in terms.items()}
    return r",\ ".join(_latex(by_name.get(str(v), 0)) for v in model.field if v != model.time)


def _latex(term: Any) -> str:
    expression = sp.sympify(term)
    return sp.latex(
        expression, symbol_names={symbol: _plain_name(symbol) for symbol in expression.free_symbols}
    )


def _plain_name(symbol: object) -> str:
    """Typeset a symbol's name, leaving out whatever could act as markup."""
    kept = "".join(c for c in str(symbol) if c.isalnum() or c == "_").strip("_")
    return sp.latex(sp.Symbol(kept or "?"))
