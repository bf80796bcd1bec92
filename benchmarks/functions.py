"""Models with sines, exponentials, tanh, logarithms and powers, with no step given, against JAX and JiTCODE."""

import numpy as np
import sympy as sp

import hetsync_lib as hs
from hetsync_lib.common.checks import FloatArray

from . import with_jax, with_jitcode
from .measure import figure, keep_to_one_core, table
from .race import Course
from .systems import six_chua

#: The transient and the duration, in steps of the model's own.
STEPS = 4000


def models() -> dict[str, hs.Model]:
    """Return an oscillator for each function, named with how often a node calls it."""
    x, y, z = sp.symbols("x y z")
    thomas = {x: sp.sin(y) - 0.18 * x, y: sp.sin(z) - 0.18 * y, z: sp.sin(x) - 0.18 * z}
    wilson_cowan = {
        x: 1 / (1 + sp.exp(2 - 10 * x + 10 * y)) - x,
        y: 1 / (1 + sp.exp(6 - 10 * x - 2 * y)) - y,
    }
    hopfield = {
        x: 2 * sp.tanh(x) - 1.2 * sp.tanh(y) - x,
        y: 1.9 * sp.tanh(x) + 1.7 * sp.tanh(y) + 1.15 * sp.tanh(z) - y,
        z: -4.75 * sp.tanh(x) + 1.1 * sp.tanh(z) - z,
    }
    van_der_pol = {x: x * (sp.log(x) - sp.log(x) ** 3 - sp.log(y)), y: y * sp.log(x)}  # in log x and log y
    repressilator = {x: 10 / (1 + z**3.3) - x, y: 10 / (1 + x**3.3) - y, z: 10 / (1 + y**3.3) - z}
    fields = {
        "Thomas, 3 `sin`": thomas,
        "Wilson–Cowan, 2 `exp`": wilson_cowan,
        "Hopfield, 3 `tanh`": hopfield,
        "Van der Pol, 2 `log`": van_der_pol,
        "Repressilator, 3 powers": repressilator,
    }
    return {
        name: hs.Model(field, {x: x}, start=(0.5, 0.6, 0.9)[: len(field)]) for name, field in fields.items()
    }


def grid(count: int) -> tuple[FloatArray, FloatArray]:
    """Return ``count`` values each of σ and ε, where the coupling is far from stiff."""
    centres = (np.arange(count) + 0.5) / count
    return 0.5 * centres, -0.3 + 0.6 * centres


def race(model: hs.Model) -> list[str]:
    """Return hetsync's step, cost and error, and each peer's ratio."""
    system = hs.System(model, six_chua().network, six_chua().delta)
    span = STEPS * model.dt
    course = Course(system, grid, span, with_jitcode.reference(system), count=24)
    peers = {"JAX": with_jax.best(course), "JiTCODE": with_jitcode.best(course)}
    ours, jax, jitcode = course.race(peers, repeats=2)
    return [
        f"{course.dt:.3g}",
        f"{np.median(ours.errors):.1e}",
        figure(1e9 * ours.cost * course.dt / (2 * span), " ns"),
        figure(jax.cost / ours.cost, "×"),
        figure(jitcode.cost / ours.cost, "×"),
        jitcode.setting,
        f"{max(jax.gap, jitcode.gap):.1%}",
    ]


def run() -> str:
    keep_to_one_core()
    head = ["Model", "dt", "Median error", "One step", "JAX", "JiTCODE", "JiTCODE's setting", "Gap in E"]
    return table(head, [[name, *race(model)] for name, model in models().items()])
