"""Models with sines, exponentials, tanh, logarithms and powers against JiTCODE, per core and at matched accuracy."""

import numpy as np
import sympy as sp

import hetsync_lib as hs
from hetsync_lib.common.checks import FloatArray

from .measure import figure, processor_time, table, timed
from .race import REFERENCE_TOLERANCE, Course, cost_per_point, gap
from .systems import six_chua
from .with_jitcode import compiled, integrator, network_slopes

#: The steps to try, longest first. Each divides the horizon.
STEPS = (0.2, 0.125, 0.1, 0.08, 0.0625, 0.05, 0.04, 0.025, 0.02, 0.0125, 0.01, 0.005)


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
    """Give hetsync the longest step at which its median and worst errors are no larger than JiTCODE's."""
    system = hs.System(model, six_chua().network, six_chua().delta)
    compile_time, first = timed(lambda: hs.sweep(system, 0, 0, 0, 1, progress=False), processor_time)
    ode = compiled(network_slopes(system), system.delta)
    course = Course(system, grid, first.initial, integrator(ode, REFERENCE_TOLERANCE, "dop853"))
    theirs = course.peer("JiTCODE", integrator(ode), 4)
    for dt in STEPS:
        ours = course.ours(dt, 16)
        if np.median(ours.errors) <= np.median(theirs.errors) and ours.errors.max() <= theirs.errors.max():
            break
    by_default = course.ours(model.dt, 8)
    cost = cost_per_point([ours, theirs, by_default], repeats=3)
    return [
        f"{dt:g}",
        figure(1e3 * cost[ours], " ms"),
        figure(cost[theirs] / cost[ours], "×"),
        f"{np.median(ours.errors):.1e}",
        f"{np.median(theirs.errors):.1e}",
        f"{gap(theirs, ours):.1%}",
        figure(cost[theirs] / cost[by_default], "×"),
        figure(compile_time, " s"),
    ]


def run() -> str:
    head = ["Model", "dt", "Per point", "Ratio", "Our error", "JiTCODE's", "Gap in E", "Ratio at dt = 0.01"]
    return table([*head, "Compiling"], [[name, *race(model)] for name, model in models().items()])
