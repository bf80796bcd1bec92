"""A sweep against itself: on two cores, with a user's model, with a checkpoint, and with escapes."""

import tempfile
import time
from collections.abc import Callable
from functools import partial

import numpy as np
import sympy as sp

import hetsync_lib as hs

from .measure import fastest, figure, table
from .systems import SPAN, bounded_grid, bounded_sweep, six_chua

COUNT = 32


def own_chua(parameters: dict[str, float]) -> hs.Model:
    """Return Chua's circuit as a user might write it. Its diode differs in form, so it gets its own kernel."""
    u, v, w, kappa, beta, alpha, a, b = sp.symbols("u v w kappa beta alpha a b")
    diode = b * u + (a - b) * sp.Max(-1, sp.Min(1, u))
    field = {u: beta * (v - u - diode), v: u - alpha * v + w, w: kappa * v}
    return hs.Model(field, coupling={u: u}, parameters=parameters, start=(0.1, 0.1, 0), dt=0.01)


def run() -> str:
    system = six_chua()
    own = hs.System(own_chua(system.model.parameters), system.network, system.delta)
    sweep = partial(hs.sweep, system, transient=SPAN, duration=SPAN, threads=1, progress=False)
    whole_figure = np.linspace(8, 35, COUNT), np.linspace(-0.3, 0.3, COUNT)
    escaped = sweep(*whole_figure).escaped.mean()
    bounded_sweep(own, 1)
    jobs: dict[str, Callable[[], object]] = {
        "One core, built-in model, no escapes": partial(bounded_sweep, system, COUNT),
        "Two cores": partial(bounded_sweep, system, COUNT, threads=2),
        "A user's `hs.Model`": partial(bounded_sweep, own, COUNT),
        "With a checkpoint": lambda: sweep(*bounded_grid(COUNT), checkpoint=tempfile.mkdtemp(dir=".")),
        f"The whole figure, where {escaped:.0%} escape": partial(sweep, *whole_figure),
    }
    times = fastest(jobs, repeats=3, clock=time.perf_counter)
    plain = next(iter(times.values()))
    rows = [[name, figure(seconds, " s"), f"{plain / seconds:.2f}×"] for name, seconds in times.items()]
    return table([f"{COUNT} × {COUNT} points", "Time", "Speed"], rows)
