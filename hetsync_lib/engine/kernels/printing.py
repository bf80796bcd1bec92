"""Print a SymPy expression as a kernel's code."""

from functools import reduce

import sympy as sp


def code(e: sp.Basic) -> str:
    """Print an expression in the vocabulary of :mod:`.lanes`. The compiler shares repeated parts."""
    if e.is_Symbol:
        return str(e)
    if e.is_number or e in (sp.true, sp.false):
        return f"({float(e) if e.is_number else float(bool(e))!r})"
    if isinstance(e, sp.Piecewise):
        otherwise = "lanes.sqrt(-1.0)"  # NaN where no branch applies
        for value, test in reversed(e.args):
            branch = code(value)
            otherwise = branch if test == sp.true else f"lanes.where({code(test)}, {branch}, {otherwise})"
        return otherwise
    if e.is_Mul and e.args[0] == -1:
        return f"(-{code(sp.Mul(*e.args[1:]))})"
    if e.is_Pow:
        return _power(*e.args)
    args = [code(argument) for argument in e.args]
    if isinstance(e, sp.ITE):  # what SymPy makes of a condition on a Piecewise
        return f"lanes.where({', '.join(args)})"
    if isinstance(e, sp.Rel):
        pattern = _RELATIONS[e.rel_op]
    elif type(e) in _PATTERNS:
        pattern = _PATTERNS[type(e)]
    else:
        return f"lanes.{type(e).__name__}({', '.join(args)})"
    return pattern.format(*args) if len(args) == 1 else reduce(pattern.format, args)


def _power(base: sp.Expr, exponent: sp.Expr) -> str:
    if exponent.is_number and exponent < 0:
        return f"(1.0 / {_power(base, -exponent)})"
    if exponent == sp.S.Half:
        return f"lanes.sqrt({code(base)})"
    if exponent.is_number and float(exponent) - 0.5 in range(1, 13):
        return f"(lanes.sqrt({code(base)}) * {_power(base, sp.Integer(int(exponent)))})"
    if exponent.is_number and float(exponent) in range(1, 13):
        return f"({' * '.join([code(base)] * int(exponent))})"
    return f"lanes.power({code(base)}, {code(exponent)})"


_PATTERNS = {
    sp.Add: "({} + {})",
    sp.Mul: "({} * {})",
    sp.Max: "lanes.Max({}, {})",
    sp.Min: "lanes.Min({}, {})",
    sp.And: "lanes.Min({}, {})",
    sp.Or: "lanes.Max({}, {})",
    sp.Not: "(1.0 - {})",
    sp.sign: "(lanes.less(0.0, {0}) - lanes.less({0}, 0.0))",
    sp.Heaviside: "lanes.where(lanes.equal({0}, 0.0), {1}, lanes.less(0.0, {0}))",
}
_RELATIONS = {
    "<": "lanes.less({0}, {1})",
    ">": "lanes.less({1}, {0})",
    "<=": "(1.0 - lanes.less({1}, {0}))",
    ">=": "(1.0 - lanes.less({0}, {1}))",
    "==": "lanes.equal({0}, {1})",
    "!=": "(1.0 - lanes.equal({0}, {1}))",
}
