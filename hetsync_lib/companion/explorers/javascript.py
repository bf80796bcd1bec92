"""The explorer's scripts, and a model's equations as JavaScript for ``web/stepper.js`` to build on."""

import math
from importlib.resources import files

import sympy as sp
from sympy.printing.jscode import JavascriptCodePrinter

from ...systems.models.equations import SPEED
from ...systems.system import System

_SHARED = ("algebra.js", "theory.js", "runs.js")
#: The files of ``web/`` that run on a background thread, and those that run on the page.
WORKER = (*_SHARED, "contours.js", "worker.js")
VIEW = (
    *_SHARED, "stepper.js", "engines.js", "networks.js", "settings.js", "axes.js", "plots.js", "wording.js",
    "live.js", "pattern.js", "chart.js", "view.js",
)  # fmt: skip


class _Printer(JavascriptCodePrinter):
    """Prints on one line, with the compiled kernels' meaning wherever SymPy's differs."""

    def _print_Float(self, number: sp.Expr) -> str:
        return repr(float(number))

    _print_NumberSymbol = _print_Float

    def _print_Piecewise(self, pieces: sp.Piecewise) -> str:
        return (
            f"({''.join(f'{self._print(test)} ? {self._print(value)} : ' for value, test in pieces.args)}NaN)"
        )

    def _print_Heaviside(self, step: sp.Heaviside) -> str:
        x, at_zero = map(self._print, step.args)
        return f"({x} === 0 ? {at_zero} : Number({x} > 0))"

    def _print_erf(self, call: sp.erf) -> str:
        return f"erf({self._print(call.args[0])})"

    def _print_BooleanTrue(self, _: sp.Basic) -> str:
        return "true"

    def _print_Pow(self, power: sp.Pow) -> str:
        if power.exp.is_Integer and 2 <= power.exp <= 5:  # Math.pow is many times slower
            return f"({' * '.join([f'({self._print(power.base)})'] * int(power.exp))})"
        return super()._print_Pow(power)

    def _print_Add(self, total: sp.Add, order: str | None = None) -> str:
        """Terms whose coefficients have one size share a multiplication."""
        groups: dict[float, list[tuple[float, str]]] = {}
        for coefficient, rest in (term.as_coeff_Mul() for term in total.args):
            groups.setdefault(abs(float(coefficient)), []).append((float(coefficient), self._print(rest)))
        parts = []
        for terms in groups.values():
            (factor, first), *others = sorted(terms, reverse=True)
            signed = "".join(f" {'+' if other == factor else '-'} ({text})" for other, text in others)
            grouped = f"(({first}){signed})"
            parts.append(grouped if factor == 1 else f"{factor} * {grouped}")
        return f"({' + '.join(parts)})"

    def _print_sin(self, call: sp.sin) -> str:
        return _sine(f"({self._print(call.args[0])}) * {1 / math.pi}")

    def _print_cos(self, call: sp.cos) -> str:
        return _sine(f"({self._print(call.args[0])}) * {1 / math.pi} + 0.5")


def _sine(half_turns: str) -> str:
    """Write sin(π t) out as a series about the nearest whole t, since calling Math.sin doubles the cost of a step.

    It uses the stepper's scratch variables. Adding and subtracting 1.5 · 2⁵² rounds to a whole number.
    """
    terms = [(-1) ** k * math.pi ** (2 * k + 1) / math.factorial(2 * k + 1) for k in range(10)]
    series = f"({terms[8]} + Q * {terms[9]})"
    for k in (6, 4, 2, 0):
        series = f"({terms[k]} + Q * {terms[k + 1]} + Q * Q * {series})"
    rounder = 3 * 2**51
    return f"(T = {half_turns}, K = T + {rounder} - {rounder}, T -= K, Q = T * T, (1 - 2 * (K & 1)) * T * {series})"


def web_source(*names: str) -> str:
    """Return the files of ``web/`` with these names, joined."""
    return "\n".join((files(__package__) / "web" / name).read_text(encoding="utf-8") for name in names)


def formulas(system: System) -> dict[str, list[str]]:
    """Return three formulas for each variable, empty where they do not apply. No text of the user's is in them.

    A node in the state ``x0, x1, …`` sends the ``signals`` ``s0, s1, …``. The ``links`` are the pulls of one
    neighbour, whose state and signals are ``n0, …`` and ``m0, …``. The ``slopes`` take their weighted sums
    ``u0, …``, the coupling ``sigma``, and ``r0``, the node's own frequency or value of the mismatched parameter.
    """
    equations, code = system.model.equations, _Printer().doprint
    nominal = dict(zip(equations.parameters, map(sp.Float, system.model.values), strict=True))
    own = {SPEED: sp.S.One} | nominal | {system.table.columns[0]: sp.Symbol("r0", real=True)}
    rates = equations.rates(own[SPEED])
    signals, links, slopes = [], [], []
    for i, (field, signal) in enumerate(zip(equations.field, equations.coupling, strict=True)):
        pull = -equations.pairwise[i].xreplace(nominal) if equations.pairwise else sp.S.Zero
        if signal != 0:
            pull += sp.Symbol(f"s{i}") - sp.Symbol(f"m{i}")
        signals.append(code(signal.xreplace(nominal)) if signal != 0 else "")
        links.append(code(pull) if pull != 0 else "")
        slope = code(field.xreplace(own))
        if pull != 0:
            slope += f" - sigma * u{i}"
        if pull != 0 or not field.is_Mul:  # a bare product lets its constants join the step's
            slope = f"({slope})"
        slopes.append(slope if rates[i] == 1 else f"r0 * {slope}")
    return {"signals": signals, "links": links, "slopes": slopes}
