"""The field's other oscillators, which the paper does not treat."""

import math

import sympy as sp

from ...common.checks import one_of
from .catalog import timing
from .equations import neighbour
from .model import Model

x, y, z, theta, t = sp.symbols("x y z theta t")


def stuart_landau(omega: float = 1.0, c1: float = 0.0, c2: float = 0.0, *, dt: float | None = None) -> Model:
    r""":math:`\dot z = (1 + i\omega) z - (1 + i c_2)|z|^2 z` with :math:`z = x + iy`, sending :math:`(1 + i c_1) z`."""
    values = {"omega": omega, "c1": c1, "c2": c2}
    rate, twist, shear = sp.symbols(list(values))
    square = x**2 + y**2
    field = {x: x - rate * y - square * (x - shear * y), y: y + rate * x - square * (y + shear * x)}
    sent, usual = {x: x - twist * y, y: y + twist * x}, (omega, c1, c2) == (1, 0, 0)
    return Model(
        field, sent, values, (1, 0), name="Stuart–Landau", phase=sp.atan2(y, x), **timing(dt, 0.01, usual)
    )


def kuramoto(omega: float = 1.0, lag: float = 0.0, *, dt: float | None = None) -> Model:
    r""":math:`\dot\theta_i = \omega + \sigma \sum_j A_{ji} \sin(\theta_j - \theta_i - \mathrm{lag})`."""
    values = {"omega": omega, "lag": lag}
    rate, shift = sp.symbols(list(values))
    pull = {theta: sp.sin(neighbour(theta) - theta - shift)}
    steps = timing(dt, 0.02, (omega, lag) == (1, 0))
    return Model({theta: rate}, None, values, [0], pairwise=pull, angles=[theta], name="Kuramoto", **steps)


def swing(damping: float = 1.0, power: float = 0.0, *, dt: float | None = None) -> Model:
    r"""A grid's generator: :math:`\ddot\theta_i = P - b\dot\theta_i + \sigma \sum_j A_{ji} \sin\theta_{ji}`."""
    values = {"damping": damping, "power": power}
    friction, supply, speed = sp.symbols([*values, "nu"])
    field, flow = {theta: speed, speed: supply - friction * speed}, {speed: sp.sin(neighbour(theta) - theta)}
    steps = timing(dt, 0.02, (damping, power) == (1, 0))
    return Model(field, None, values, (0, 0), pairwise=flow, angles=[theta], name="Swing equation", **steps)


def fitzhugh_nagumo(
    tau: float = 0.05, a: float = 0.5, phi: float = math.pi / 2 - 0.1, *, dt: float | None = None
) -> Model:
    r"""A spiking neuron, :math:`\tau \dot x = x - x^3/3 - y` and :math:`\dot y = x + a`.

    The signal is its state, turned by the angle ``phi``.
    """
    values = {"tau": tau, "a": a, "phi": phi}
    fast, threshold, turn = sp.symbols(list(values))
    field = {x: (x - x**3 / 3 - y) / fast, y: x + threshold}
    sent = {x: (sp.cos(turn) * x + sp.sin(turn) * y) / fast, y: sp.cos(turn) * y - sp.sin(turn) * x}
    usual = (tau, a, phi) == (0.05, 0.5, math.pi / 2 - 0.1)
    phase = sp.atan2(y + threshold - threshold**3 / 3, x + threshold)  # about the fixed point
    return Model(field, sent, values, (2, 0), name="FitzHugh–Nagumo", phase=phase, **timing(dt, 0.005, usual))


def hindmarsh_rose(
    current: float = 3.25, r: float = 0.006, s: float = 4.0, *, dt: float | None = None
) -> Model:
    r"""A chaotically bursting neuron, coupled through its voltage :math:`x`.

    With the current :math:`I`, it obeys :math:`\dot x = y - x^3 + 3x^2 - z + I`, :math:`\dot y = 1 - 5x^2 - y` and
    :math:`\dot z = r\,[s\,(x + 1.6) - z]`.
    """
    values = {"current": current, "r": r, "s": s}
    drive, rate, gain = sp.symbols(list(values))
    field = {x: y - x**3 + 3 * x**2 - z + drive, y: 1 - 5 * x**2 - y, z: rate * (gain * (x + 1.6) - z)}
    usual = (current, r, s) == (3.25, 0.006, 4)
    return Model(field, {x: x}, values, (-1, -5, 3), name="Hindmarsh–Rose", **timing(dt, 0.04, usual))


def van_der_pol(mu: float = 3.5, coupling: str = "spring", *, dt: float | None = None) -> Model:
    r""":math:`\ddot x = \mu (1 - x^2) \dot x - x`, tied to others by a ``"spring"`` or a ``"damper"``."""
    one_of("coupling", coupling, ("spring", "damper"))
    field = {x: y, y: sp.Symbol("mu") * (1 - x**2) * y - x}
    sent = {y: x if coupling == "spring" else y}
    return Model(
        field,
        sent,
        {"mu": mu},
        (2, 0),
        name="van der Pol",
        phase=sp.atan2(-y, x),
        **timing(dt, 0.01, mu == 3.5),
    )


def duffing(
    force: float = 0.3, damping: float = 0.2, drive: float = 1.0, *, dt: float | None = None
) -> Model:
    r"""The forced double well, :math:`\ddot x = f \cos\Omega t + x - x^3 - b\,\dot x`, coupled in both variables."""
    values = {"force": force, "damping": damping, "drive": drive}
    push, friction, rate = sp.symbols(list(values))
    field = {x: y, y: push * sp.cos(rate * t) + x - x**3 - friction * y}
    steps = timing(dt, 0.04, (force, damping, drive) == (0.3, 0.2, 1))
    return Model(field, {x: x, y: y}, values, (0.5, 0), time=t, name="Forced Duffing", **steps)


def logistic(r: float = 3.9, *, dt: float | None = None) -> Model:
    r"""The logistic map :math:`x \mapsto r x (1 - x)`, coupled through its own output."""
    image = sp.Symbol("r") * x * (1 - x)
    return Model({x: image}, {x: image}, {"r": r}, [0.3], dt, discrete=True, name="Logistic map")
