"""Any flow with mismatched frequencies, compiled by JiTCODE."""

import numpy as np
import symengine
import sympy as sp
from jitcode import jitcode, y

import hetsync_lib as hs
from hetsync_lib.common.checks import FloatArray

from .race import TOLERANCE, Integrator

SIGMA, EPSILON = symengine.symbols("sigma epsilon")


def network_slopes(system: hs.System) -> np.ndarray:
    """Write the model's equations for every node, with a row for each variable and a column for each node."""
    model, nodes = system.model, len(system.network)

    def at_each_node(expression: sp.Expr) -> np.ndarray:
        formula = symengine.sympify(expression).subs(model.parameters)
        states = ({v: y(i * nodes + node) for i, v in enumerate(model.variables)} for node in range(nodes))
        return np.array([formula.subs(state) for state in states])

    pulls = [system.network.laplacian @ at_each_node(model.coupling.get(v, 0)) for v in model.field]
    return np.array([at_each_node(f) for f in model.field.values()]) - np.array(pulls) * SIGMA


def compiled(slopes: np.ndarray, delta: FloatArray) -> jitcode:
    """Compile the network once, with σ and ε as control parameters."""
    ode = jitcode(list((slopes * (1 + delta * EPSILON)).flat), control_pars=[SIGMA, EPSILON], verbose=False)
    ode.compile_C()
    return ode


def integrator(ode: jitcode, tolerance: float = TOLERANCE, method: str = "dopri5") -> Integrator:
    """Integrate compiled equations at that ``rtol`` and ``atol``."""

    def integrate(sigma: float, epsilon: float, start: FloatArray, times: FloatArray) -> FloatArray:
        ode.set_integrator(method, rtol=tolerance, atol=tolerance, nsteps=10**9)
        ode.set_parameters(sigma, epsilon)
        ode.set_initial_value(start, 0.0)
        return np.array([ode.integrate(time).copy() for time in times])

    return integrate
