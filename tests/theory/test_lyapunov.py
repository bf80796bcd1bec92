import networkx as nx
import numpy as np
import pytest
import sympy as sp

import hetsync_lib as hs

x, y, r = sp.symbols("x y r")
DECAY = hs.Model({x: -r * x}, {x: x}, {r: 1.0}, 1.0)
LOGISTIC = hs.Model({x: r * x * (1 - x)}, {x: x}, {r: 4.0}, 0.3, discrete=True)


@pytest.mark.parametrize(
    ("model", "published", "tolerance"),
    [
        (hs.rossler(c=5.7), 0.0714, 0.006),  # this and the next two as published by Sprott
        (hs.lorenz(), 0.9056, 0.015),
        (LOGISTIC, np.log(2), 1e-3),
        (hs.chua(), 0.30, 0.02),
        (hs.optoelectronic(), 0.597, 0.005),
    ],
)
def test_largest_exponents(model, published, tolerance):
    value, stderr = hs.master_stability(model, 0, stderr=True)
    assert value == pytest.approx(published, abs=tolerance) and 0 < stderr < tolerance


@pytest.mark.parametrize("duration", [0.001, 0.05, 20_000])
def test_decay_neither_underflows_nor_reads_zero(duration):
    assert hs.master_stability(DECAY, [0, 20], duration=duration) == pytest.approx([-1, -21], rel=1e-4)


def test_a_superstable_map_gives_minus_infinity():
    assert hs.master_stability(hs.bernoulli(), [2, 2.5]).tolist() == [-np.inf, pytest.approx(np.log(0.5))]


def test_the_standard_error_covers_the_scatter_over_seeds():
    runs = np.array([hs.master_stability(hs.chua(), 6, seed=s, stderr=True) for s in range(20)])
    assert 0.8 < runs[:, 1].mean() / runs[:, 0].std(ddof=1) < 2.5


@pytest.mark.parametrize("mismatch", ["frequency", "r"])
@pytest.mark.parametrize("discrete", [False, True])
def test_a_constant_jacobian_gives_the_eigenvalue_rate(discrete, mismatch):
    model = hs.Model(
        {x: r * x + y / 2, y: -x / 2 - 0.3 * y}, {x: x + y / 3}, {r: -0.2}, (1, 0), discrete=discrete
    )
    system = hs.System(model, nx.lollipop_graph(3, 2), hs.random_mismatch(5), mismatch)
    points = [0.1, 0.5], [[-0.4], [0.3]]
    exponents = hs.growth_rate(system, *points, "lyapunov", duration=2000)
    assert exponents == pytest.approx(hs.growth_rate(system, *points), abs=1e-3)


def test_identical_networks_exponents_are_the_master_stability_functions():
    system = hs.System(hs.optoelectronic(), nx.complete_graph(3), hs.random_mismatch(3))
    sigma = 1.5
    value = hs.network_exponents(system, sigma, 0, count=3).value
    expected = 0.597 + np.log(np.abs(1 - sigma * np.array([0, 3, 3]) / (2 * np.pi)))
    assert value == pytest.approx(expected, abs=0.02)


def test_mismatch_turns_the_optoelectronic_second_exponent_negative():
    system = hs.paper_case("optoelectronic").system
    second = hs.network_exponents(system, 0.936, [-0.01, 0, 0.01], duration=40_000).value[:, 1]
    assert second == pytest.approx([-0.04, 0.004, -0.04], abs=0.012)
