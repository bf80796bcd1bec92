"""A hand-batched Runge–Kutta integrator in JAX, in double precision and at hetsync's own step."""

import itertools
from collections.abc import Callable
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np
import sympy as sp

import hetsync_lib as hs
from hetsync_lib.common.checks import FloatArray

from .race import Course, Setting

jax.config.update("jax_enable_x64", True)

#: Ways to write L x, for x with a row for each node. XLA fuses each differently, and none is best for all models.
PRODUCTS: dict[str, Callable[[FloatArray, Any], Any]] = {
    "matrix": lambda matrix, x: matrix @ x,
    "columns": lambda matrix, x: sum(column[:, None] * x[j] for j, column in enumerate(matrix.T)),
    "links": lambda matrix, x: jnp.stack([sum(row[j] * x[j] for j in np.flatnonzero(row)) for row in matrix]),
}
GROUPS = (64, 256)


def runge_kutta(field: Callable[[Any], Any], state: Any, dt: float, steps: Any) -> Any:
    """Take classical steps from a ``state`` that is an array or a list of them."""

    def moved(state: Any, time: float, slope: Any) -> Any:
        return jax.tree.map(lambda x, k: x + time * k, state, slope)

    def step(_: Any, state: Any) -> Any:
        first = field(state)
        second = field(moved(state, dt / 2, first))
        third = field(moved(state, dt / 2, second))
        fourth = field(moved(state, dt, third))
        total = jax.tree.map(lambda a, b, c, d: a + 2 * b + 2 * c + d, first, second, third, fourth)
        return moved(state, dt / 6, total)

    return jax.lax.fori_loop(0, steps, step, state)


def batched(system: hs.System, dt: float, group: int, product: str, stacked: bool) -> Setting:
    """Step ``group`` points at once. Their variables are ``stacked`` in one array, or each has its own."""
    model, laplacian = system.model, system.network.laplacian
    slopes = [slope.subs(model.parameters) for slope in model.field.values()]
    local = sp.lambdify(list(model.field), slopes, "jax", cse=True)
    signals = {i: model.coupling[v] for i, v in enumerate(model.field) if model.coupling.get(v, 0) != 0}
    sent = sp.lambdify(list(model.field), list(signals.values()), "jax")

    @jax.jit
    def advance(state: Any, sigma: Any, speed: Any, steps: Any) -> Any:
        def field(state: Any) -> Any:
            rates = local(*state)
            for i, signal in zip(signals, sent(*state), strict=True):
                rates[i] -= sigma * PRODUCTS[product](laplacian, signal)
            rates = [speed * rate for rate in rates]
            return jnp.stack(rates) if stacked else rates

        return jnp.asarray(runge_kutta(field, state if stacked else list(state), dt, steps))

    def integrate(sigma: FloatArray, epsilon: FloatArray, start: FloatArray, times: FloatArray) -> FloatArray:
        coupling, speed = jnp.asarray(sigma), jnp.asarray(1 + np.outer(system.delta, epsilon))
        states = [jnp.asarray(np.repeat(start[..., None], group, axis=-1))]
        for steps in np.diff(np.round(times / dt).astype(int), prepend=0):
            states.append(advance(states[-1], coupling, speed, steps))
        return np.array(states[1:])

    return Setting(f"RK4, {group} at a time", group, integrate)


def best(course: Course) -> Setting:
    """Return the quickest way to write the equations, at its quickest size of group."""
    forms = {
        batched(course.system, course.dt, GROUPS[0], *form): form
        for form in itertools.product(PRODUCTS, (True, False))
    }
    winner = course.quickest(forms)
    larger = [batched(course.system, course.dt, group, *forms[winner]) for group in GROUPS[1:]]
    return course.quickest([winner, *larger])
