"""A model's equations as JavaScript, for ``web/integrator.js`` to call."""

import json

import sympy as sp
from sympy.printing.jscode import JavascriptCodePrinter

from ..system import System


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


def model_source(system: System) -> str:
    """Return a script that defines ``model``. Only neutral symbols and numbers go into it.

    For the node whose state starts at ``x[at]``, ``signal`` writes H to ``out``, and ``advance`` writes
    ``base`` plus ``dt`` times the right-hand side. ``shift`` is the node's εδ: it moves the mismatched
    parameter in the field, or else the rate of the node's ``clock``.
    """
    model, equations, code = system.model, system.model.equations, _Printer().doprint
    sent = {i: signal for i, signal in enumerate(equations.coupling) if signal != 0}
    clock = "1 + shift" if system.parameter is None else "1"
    constants = {
        "size": len(equations.state),
        "firstSent": min(sent),
        "lastSent": max(sent),
        "sendsState": all(signal == equations.state[i] for i, signal in sent.items()),
        "discrete": model.discrete,
        "modulus": model.modulus or 0,
        "dither": model.dither,
    }

    def body(results: dict[int, str], shifted: int | None) -> str:
        names = [f"{x} = x[at + {i}]" for i, x in enumerate(equations.state)]
        for i, value in enumerate(model.values):
            names.append(f"p{i} = {value!r} + shift" if i == shifted else f"p{i} = {value!r}")
        lines = [f"const {', '.join(names)};", *(f"out[at + {i}] = {text};" for i, text in results.items())]
        return "".join(f"\n    {line}" for line in lines)

    advanced = {}
    for i, field in enumerate(equations.field):
        slope = f"{code(field)} - pulls[{i}]" if i in sent else code(field)
        advanced[i] = f"base[at + {i}] + dt * ({clock}) * ({slope})"
    return f"""const model = {{
  {", ".join(f"{name}: {json.dumps(value)}" for name, value in constants.items())},
  clock: (shift) => {clock},
  signal(x, at, out) {{{body({i: code(signal) for i, signal in sent.items()}, None)}
  }},
  advance(x, at, pulls, shift, base, dt, out) {{{body(advanced, system.parameter)}
  }},
}};
"""
