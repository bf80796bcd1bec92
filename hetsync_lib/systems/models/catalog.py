"""The paper's oscillators, and Lorenz's as a case its theory does not cover."""

import math
from typing import Any

import sympy as sp

from ...common.checks import number, one_of
from .model import Model

x, y, z = sp.symbols("x y z")


def timing(dt: float | None, tuned: float, usual: bool) -> dict[str, Any]:
    """At its ``usual`` parameters a built-in flow has a ``tuned`` step, and runs of 20,000 such steps."""
    if not usual:
        return {"dt": dt}
    return {"dt": tuned if dt is None else dt, "duration": 20_000 * tuned}


def chua(
    kappa: float = -17.85,
    *,
    beta: float = 10.0,
    alpha: float = 1.0,
    a: float = -1.44,
    b: float = -0.72,
    dt: float | None = None,
) -> Model:
    r"""Chua's circuit, coupled in :math:`x`. The Jacobian is frozen in the outer region :math:`|x| > 1`."""
    values = {"kappa": kappa, "beta": beta, "alpha": alpha, "a": a, "b": b}
    in_paper = (beta, alpha, a, b) == (10, 1, -1.44, -0.72) and kappa in (-17.85, -1 / 0.056)
    k, be, al, inner, outer = sp.symbols(list(values))
    diode = outer * x + (outer - inner) * (abs(x - 1) - abs(x + 1)) / 2
    field = {x: be * (y - x - diode), y: x - al * y + z, z: k * y}
    return Model(
        field,
        {x: x},
        values,
        (0.1, 0.1, 0.0),
        frozen_at=(2, 0, -2),
        name="Chua",
        freezable=in_paper,
        **timing(dt, 0.01, in_paper),
    )


def rossler(
    coupling: str = "x", *, a: float = 0.2, b: float = 0.2, c: float = 9.0, dt: float | None = None
) -> Model:
    """Rössler's flow, coupled in ``"x"`` or ``"y"``. The Jacobian is frozen at the inner saddle-focus."""
    one_of("coupling", coupling, ("x", "y"))
    values = {"a": number("a", a), "b": number("b", b), "c": number("c", c)}
    a, b, c = values.values()
    if c <= 0 or c * c < 4 * a * b:
        raise ValueError("Rössler's flow has its saddle-focus only for c > 0 and c² ≥ 4ab; raise c.")
    height = 2 * b / (c + math.sqrt(c * c - 4 * a * b))
    sa, sb, sc = sp.symbols(list(values))
    field = {x: -y - z, y: x + sa * y, z: sb + z * (x - sc)}
    sent, focus = {"x": x, "y": y}[coupling], (a * height, -height, height)
    in_paper = (a, b, c) == (0.2, 0.2, 9)
    return Model(
        field,
        {sent: sent},
        values,
        (1, 1, 0),
        frozen_at=focus,
        name=f"Rössler, {coupling}-coupled",
        freezable=in_paper,
        phase=sp.atan2(y, x),
        **timing(dt, 0.02, in_paper),
    )


def bernoulli(a: float = 2.0, *, dt: float | None = None) -> Model:
    r"""The Bernoulli map :math:`x \mapsto ax \bmod 1`, coupled through :math:`x`."""
    field = {x: sp.Symbol("a") * x}
    return Model(field, {x: x}, {"a": a}, (0.3141,), dt, discrete=True, modulus=1.0, name="Bernoulli")


def optoelectronic(beta: float = 2 * math.pi, alpha: float = 0.525, *, dt: float | None = None) -> Model:
    r"""The map :math:`x \mapsto \beta I(x) + \alpha \bmod 2\pi`, coupled through :math:`I = (1 - \cos x)/2`."""
    values = {"beta": beta, "alpha": alpha}
    gain, offset = sp.symbols(list(values))
    intensity = (1 - sp.cos(x)) / 2
    field = {x: gain * intensity + offset}
    return Model(
        field, {x: intensity}, values, (1.0,), dt, discrete=True, modulus=2 * math.pi, name="Opto-electronic"
    )


def lorenz(s: float = 10.0, rho: float = 28.0, b: float = 8 / 3, *, dt: float | None = None) -> Model:
    """Lorenz's flow, coupled in :math:`x`. The Jacobian is averaged along the orbit."""
    values = {"s": s, "rho": rho, "b": b}
    prandtl, rayleigh, aspect = sp.symbols(list(values))
    field = {x: prandtl * (y - x), y: x * (rayleigh - z) - y, z: x * y - aspect * z}
    usual = (s, rho, b) == (10, 28, 8 / 3)
    # Folded onto one lobe, the orbit circles its fixed point.
    phase = sp.atan2(z - (rayleigh - 1), sp.sqrt(x**2 + y**2) - sp.sqrt(2 * aspect * abs(rayleigh - 1)))
    return Model(field, {x: x}, values, (1, 1, 1), name="Lorenz", phase=phase, **timing(dt, 0.01, usual))
