"""Differentiate a model's expressions so that the result can be evaluated wherever they can."""

from functools import cache

import sympy as sp

#: Functions that jump. A ``Piecewise`` may too.
JUMPS = (sp.floor, sp.sign, sp.Heaviside)
#: In a denominator, an exponential's argument is held below this, so that its cube is still a number.
LARGEST_EXPONENT = 200


@cache
def derivative(expression: sp.Expr, symbol: sp.Symbol) -> sp.Expr:
    """Differentiate wherever the expression is smooth: jumps contribute nothing."""
    jumps = {jump: sp.Dummy(real=True) for jump in expression.atoms(*JUMPS)}
    smooth = expression.xreplace(jumps)
    for growing in _in_denominators(smooth):
        smooth = smooth.xreplace({growing: _HELD[type(growing)](*growing.args)})
    smooth = smooth.replace(sp.Abs, _RealAbs)
    smooth = smooth.replace(lambda e: e.is_Pow and not e.exp.is_number, lambda e: _Power(*e.args))
    result = smooth.diff(symbol).replace(lambda e: isinstance(e, _StandIn), lambda e: e.meaning(*e.args))
    return result.xreplace({dummy: jump for jump, dummy in jumps.items()})


def _in_denominators(expression: sp.Expr) -> list[sp.Expr]:
    """The slope of 1 / (1 + exp u) is a ratio of two numbers that overflow long before u is large."""
    denominators = [power.base for power in expression.atoms(sp.Pow) if power.exp.is_negative]
    found = {call for base in denominators for call in base.atoms(*_HELD)}
    return sorted(found, key=sp.default_sort_key, reverse=True)


class _StandIn(sp.Function):
    """A function with a derivative of our own, which turns into its ``meaning`` afterwards."""

    is_real = True


class _RealAbs(_StandIn):
    """SymPy cannot tell that, say, log(x) is real, and would differentiate |log(x)| in the complex plane."""

    meaning = sp.Abs

    def fdiff(self, argindex: int = 1) -> sp.Expr:
        return sp.sign(self.args[0])


class _Power(_StandIn):
    """SymPy writes the slope of xⁿ as n xⁿ / x, which is not a number at 0."""

    meaning = sp.Pow

    def fdiff(self, argindex: int = 1) -> sp.Expr:
        base, exponent = self.args
        return exponent * _Power(base, exponent - 1) if argindex == 1 else self * sp.log(base)


class _Exp(_StandIn):
    def meaning(self, u: sp.Expr) -> sp.Expr:
        return sp.exp(_at_most(u))

    def fdiff(self, argindex: int = 1) -> sp.Expr:
        return self


class _Cosh(_StandIn):
    def meaning(self, u: sp.Expr) -> sp.Expr:
        return sp.cosh(_at_most(-_at_most(u)))

    def fdiff(self, argindex: int = 1) -> sp.Expr:
        return sp.tanh(self.args[0]) * self


def _at_most(u: sp.Expr) -> sp.Expr:
    return sp.Piecewise((LARGEST_EXPONENT, u > LARGEST_EXPONENT), (u, True))


_HELD = {sp.exp: _Exp, sp.cosh: _Cosh}
