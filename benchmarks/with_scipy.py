"""SciPy's compiled integrators, on the equations of a whole group of points as one system.

A group shares the cost of each call from the integrator to Python, but also its steps, which the hardest point sets.
"""

import warnings
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
from scipy.integrate import ode, odeint

from hetsync_lib.common.checks import FloatArray

from .race import Course, Setting

#: The right-hand side at a time and a state, which is (variables, nodes, points) laid flat.
Field = Callable[[float, FloatArray], FloatArray]
#: Returns the field for a group's σ and ε.
Fields = Callable[[FloatArray, FloatArray], Field]
#: LSODA may factorize a dense Jacobian, so it gets no larger system than this.
LARGEST_FOR_LSODA = 400


def solve(field: Field, start: FloatArray, times: FloatArray, method: str, tolerance: float) -> FloatArray:
    """Return the flat states at the ``times``, or NaN. ``solve_ivp`` has the same methods, but steps in Python."""
    with warnings.catch_warnings(action="error"):  # which is how they report a failure
        try:
            if method == "lsoda":
                options = {"rtol": tolerance, "atol": tolerance, "mxstep": 10**9}
                return odeint(field, start, [0, *times], tfirst=True, **options)[1:]
            solver = ode(field).set_integrator(method, rtol=tolerance, atol=tolerance, nsteps=10**9)
            solver.set_initial_value(start, 0.0)
            with np.errstate(all="ignore"):
                return np.array([solver.integrate(time).copy() for time in times])
        except Warning:
            return np.full((len(times), len(start)), np.nan)


def adaptive(fields: Fields, group: int, method: str, tolerance: float) -> Setting:
    """Integrate ``group`` points at a time, at that ``rtol`` and ``atol``."""

    def integrate(sigma: FloatArray, epsilon: FloatArray, start: FloatArray, times: FloatArray) -> FloatArray:
        states = solve(fields(sigma, epsilon), np.repeat(start, group), times, method, tolerance)
        return states.reshape(len(times), *start.shape, group)

    return Setting(f"{method} at {tolerance:.0e}, {group} at a time", group, integrate)


def matched_methods(course: Course, fields: Fields, group: int) -> Iterator[Setting]:
    """Yield each method at the tolerance that matches hetsync's accuracy."""
    size = group * len(course.system.network) * len(course.system.model.variables)
    for method in ("dopri5", "dop853", "lsoda"):
        if method != "lsoda" or size <= LARGEST_FOR_LSODA:
            yield from course.matched(partial(adaptive, fields, group, method))
