"""Any flow with mismatched frequencies, compiled by JiTCODE."""

from collections.abc import Sequence
from functools import cache
from typing import Any

import numpy as np
import symengine
import sympy as sp
from jitcode import jitcode, y

import hetsync_lib as hs
from hetsync_lib.common.checks import FloatArray

from .race import REFERENCE_TOLERANCE, Course, Setting
from .with_scipy import Field, Fields, adaptive, matched_methods

GROUPS = (1, 4, 16)


def compiled(slopes: Sequence[Any], parameters: Sequence[Any] = ()) -> jitcode:
    """Return equations whose ``f`` is compiled, which is the function that JiTCODE itself hands to SciPy."""
    equations = jitcode(list(slopes), control_pars=list(parameters), verbose=False)
    equations.generate_f_C(
        simplify=False, chunk_size=0
    )  # in one piece, so the compiler shares repeated terms
    equations.compile_C()
    return equations


@cache
def fields(system: hs.System, group: int) -> Fields:
    """Compile that many copies of the network, with σ and the nodes' speeds as control parameters.

    The field takes an ε for each copy, or for each node of each copy.
    """
    model, nodes = system.model, len(system.network)
    sigmas, speeds = symengine.symarray("sigma", group), symengine.symarray("speed", (nodes, group))
    places = np.arange(len(model.variables) * nodes * group).reshape(-1, nodes * group)
    states = [dict(zip(model.variables, map(y, column.tolist()), strict=True)) for column in places.T]

    def at_each_node(expression: sp.Expr) -> np.ndarray:
        formula = symengine.sympify(expression).subs(model.parameters)
        return np.reshape([formula.subs(state) for state in states], (nodes, group))

    own = np.array([at_each_node(slope) for slope in model.field.values()])
    pulls = np.array([system.network.laplacian @ at_each_node(model.coupling.get(v, 0)) for v in model.field])
    slopes = (own - pulls * sigmas) * speeds
    equations = compiled(slopes.ravel().tolist(), [*sigmas, *speeds.ravel()])

    def field(sigma: FloatArray, epsilon: FloatArray) -> Field:
        equations.set_parameters([*sigma, *np.ravel(1 + system.delta[:, None] * epsilon)])
        return equations.f

    return field


def reference(system: hs.System) -> Setting:
    """Return the solver that errors are taken from."""
    return adaptive(fields(system, 1), 1, "dop853", REFERENCE_TOLERANCE)


def best(course: Course) -> Setting:
    """Return the quickest method and group."""
    by_group = (matched_methods(course, fields(course.system, group), group) for group in GROUPS)
    return course.quickest(setting for settings in by_group for setting in settings)
