"""Rewrite a model in other units, another order, frame or start, and its answers must follow as the physics says.

A few seeded rewritings run by default. HETSYNC_REWRITINGS=60 runs that many.
"""

import os
import warnings
from functools import cache
from typing import NamedTuple

import literature as lit
import networkx as nx
import numpy as np
import pytest
import sympy as sp

import hetsync_lib as hs
from hetsync_lib.answers.caveats import BY_START, GAPS, unreliable_ranges
from hetsync_lib.companion.study.answer import main_range, verdict
from hetsync_lib.engine import settling

COUNT = int(os.environ.get("HETSYNC_REWRITINGS", 0))
PATH = nx.path_graph(3)


class Kind(NamedTuple):
    model: hs.Model
    mismatch: str
    epsilon: float
    zeta: float  # an eigencoupling at which to compare exponents
    equilibrium: tuple | None = None  # an unstable one
    frame: str = ""  # the parameter that a turning frame shifts


def without_step(model):
    return model.changed(dt=None, duration=None, frozen_at=None)


KINDS = {
    "brusselator": Kind(lit.brusselator(), "a", 0.2, 0.3, (1, 3)),
    "kuramoto": Kind(without_step(hs.kuramoto()), "omega", 0.2, 1, frame="omega"),
    "rossler": Kind(lit.rossler(coupled=lit.x), "frequency", 0.02, 1),
    "logistic": Kind(hs.logistic(), "r", 0.01, 0.8, (0,)),
    "wilson_cowan": Kind(lit.wilson_cowan(), "frequency", 0.1, 0.3),
    "stuart_landau": Kind(without_step(hs.stuart_landau()), "omega", 0.15, 0.5, (0, 0), "omega"),
    "lorenz": Kind(lit.lorenz(), "frequency", 0.02, 12, (0, 0, 0)),
    "van_der_pol": Kind(lit.van_der_pol(3), "a", 0.4, 0.5, (0, 0)),
    "swing": Kind(without_step(hs.swing(0.5)), "power", 0.3, 1, frame="power"),
    "thomas": Kind(lit.thomas(), "frequency", 0.02, 0.3, (0, 0, 0)),
    "repressilator": Kind(lit.repressilator(), "frequency", 0.05, 0.3),
    "duffing": Kind(without_step(hs.duffing()), "damping", 0.005, 0.5),
    "polar": Kind(lit.polar_stuart_landau(), "omega", 0.15, 0.5, frame="omega"),
    "hodgkin_huxley": Kind(lit.hodgkin_huxley(), "I", 1, 0.3),
}


def rewritten(kind, generator):
    """Return the model written another way, and the factor by which it runs faster."""
    model = kind.model
    old = [v for v in model.field if v != model.time]
    is_angle = np.array([v in model.angles for v in old])
    speed = 1.0 if model.discrete else 10 ** generator.uniform(-6, 6)
    scale = np.where(is_angle, 1, 10 ** generator.uniform(-12, 12, len(old)))
    shift = scale * generator.normal(size=len(old)) * 3
    back = {v: (v - b) / k for v, k, b in zip(old, scale, shift, strict=True)}
    if model.time is not None:
        back[model.time] = speed * model.time
    order = generator.permutation(len(old))

    def terms(written, factor, added=0 * shift):
        found = {}
        for i in order:
            if old[i] in written:
                term = sp.sympify(written[old[i]]).replace(sp.tanh, lambda u: 2 / (1 + sp.exp(-2 * u)) - 1)
                found[old[i]] = factor * scale[i] * term.xreplace(back) + added[i]
        return found

    start = hs.attractor(model)[1, generator.integers(1000), : len(old)] * generator.uniform(0.9, 1, len(old))
    if kind.equilibrium and generator.random() < 0.5:
        start = np.array(kind.equilibrium)
    parameters = dict(model.parameters)
    if kind.frame:
        parameters[kind.frame] = generator.choice([0, -3, 40])
    other = model.changed(
        field=terms(model.field, speed, shift if model.discrete else 0 * shift),
        coupling=terms(model.coupling, 1),
        pairwise=terms(model.pairwise, 1) or None,
        parameters=parameters,
        start=(scale * start + shift)[order],
        observe=hs.observed_variable(model),
    )
    return other, speed


@cache
def answers(name, model, speed):
    """Return an exponent, the window and the measured edges, in the original's time; and the verdict's first words."""
    kind = KINDS[name]
    with warnings.catch_warnings():
        warnings.simplefilter("error", UserWarning)
        warnings.filterwarnings("ignore", "Still moving|.*also stands in the coupling")
        warnings.filterwarnings("ignore", f"({GAPS}|{BY_START}).* at ε = 0[ .](?!\\d)")
        exponent = hs.master_stability(model, speed * np.array([0, kind.zeta]), stderr=True)
        window = hs.stable_window(model)
        system = hs.System(model, PATH, [0.707, 0, -0.707], kind.mismatch)
        found = hs.boundary(system, [0, kind.epsilon], "simulation")
    # One scan can strike a range narrower than its step, as Duffing's near σ = 0.06, which another passes over.
    edges = {
        size: np.array([[edge.sigma, edge.doubt] for edge in main_range(found, size)]) / speed
        for size in found.epsilon
        if found.edges(size)
    }
    # Thomas's identical nodes have a gap that short runs can miss, and the call says so.
    if unreliable_ranges(found):
        edges[0] = None
    words = verdict(found, kind.epsilon)[0].replace(",", ".").split(".")[0]
    return (
        np.divide(exponent, speed),
        np.ravel(window) / speed,
        edges,
        words,
    )


@pytest.mark.parametrize("seed", range(COUNT or 4))
def test_answers_transform_as_the_physics_says(seed):
    name = list(KINDS)[seed % len(KINDS)]
    kind = KINDS[name]
    (rates, errors), window, edges, words = answers(name, kind.model, 1.0)
    (new_rates, new_errors), new_window, new_edges, new_words = answers(
        name, *rewritten(kind, np.random.default_rng(seed))
    )

    assert (np.abs(new_rates - rates) <= 4 * np.hypot(errors, new_errors) + 0.005 * kind.zeta).all()
    assert new_window == pytest.approx(window, rel=0.1)
    assert new_edges.keys() == edges.keys()
    for size in edges:
        if edges[size] is None or new_edges[size] is None:
            continue
        for (old, doubt), (new, new_doubt) in zip(edges[size], new_edges[size], strict=True):
            assert new == pytest.approx(old, abs=2 * np.hypot(doubt, new_doubt) + 0.01 * min(old, 1e300))
    unclear = "no clear effect"
    assert new_words == words or unclear in words + new_words


def test_an_equilibrium_that_is_only_right_to_rounding_is_left():
    model, speed = rewritten(KINDS["lorenz"], np.random.default_rng(20))
    assert np.abs(model.slopes(model.start[None])).max() < 1e-12
    assert hs.master_stability(model, 0.0) / speed == pytest.approx(0.906, abs=0.02)


def test_an_unstable_equilibrium_that_is_not_left_is_named(monkeypatch):
    monkeypatch.setattr(settling, "KICK", 0.0)
    with pytest.warns(UserWarning, match="stays on an unstable equilibrium"):
        hs.master_stability(lit.van_der_pol(0.37).changed(start=(0, 0)), 1.0)


def test_a_cycles_neutral_exponent_makes_no_threshold():
    model, _ = rewritten(KINDS["van_der_pol"], np.random.default_rng(21))
    assert hs.stable_window(model) == [(0, np.inf)]
