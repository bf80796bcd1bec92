import numpy as np
import pytest
import sympy as sp

import hetsync_lib as hs

x, y, z, r = sp.symbols("x y z r")
GOOD = {"field": {x: y, y: -r * x}, "coupling": {x: x}, "parameters": {r: 1.0}, "start": (1, 0)}


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"parameters": {}}, "unbound symbol 'r'"),
        ({"start": (1, 0, 0)}, "start has length 3"),
        ({"field": {x: "__import__('os')", y: x}}, "never evaluated"),
        ({"field": {x: sp.Function("f")(x), y: x}}, "cannot be compiled"),
        ({"field": {x: sp.I * y, y: x}}, "cannot be compiled"),
        ({"coupling": {z: x}}, "coupling names"),
        ({"coupling": {x: r}}, "couples nothing"),
        ({"parameters": {r: np.nan}}, "finite"),
        ({"modulus": 1}, "belong to maps"),
        ({"dt": 0}, "positive"),
    ],
)
def test_faulty_definitions_are_named(change, cause):
    with pytest.raises(ValueError, match=cause):
        hs.Model(**GOOD | change)


def test_an_orbit_that_escapes_is_named():
    model = hs.Model(**GOOD | {"parameters": {r: -1.0}})
    with pytest.raises(ValueError, match="escapes"):
        hs.master_stability(model, 0)


@pytest.mark.parametrize("dt", [0.11, 0.5])
def test_too_large_a_step_is_named(dt):
    lorenz = hs.lorenz()
    with pytest.raises(ValueError, match="dt = .* is too large"):
        hs.attractor(hs.Model(lorenz.field, lorenz.coupling, lorenz.parameters, lorenz.start, dt))


def test_names_never_reach_code_or_markup():
    odd, rate = sp.Symbol("</script>$x'"), sp.Symbol("lambda: 1/0")
    model = hs.Model({odd: y, y: -rate * odd}, {odd: odd}, {rate: 4.0}, (1, 0))
    assert hs.master_stability(model, 1.0, "eigenvalue") == pytest.approx(-0.5)
    assert "<" not in model._repr_latex_() and model._repr_latex_().count("$") == 4


def test_cached_answers_follow_a_changed_parameter():
    model = hs.bernoulli()
    assert model == hs.bernoulli() and hs.stable_window(model, "eigenvalue") == [pytest.approx((1, 3))]
    model.parameters["a"] = 3.0
    assert model != hs.bernoulli() and hs.stable_window(model, "eigenvalue") == [pytest.approx((2, 4))]


def test_chuas_frozen_matrices_are_the_printed_ones():
    frozen = hs.freeze(hs.chua(), "kappa")
    assert pytest.approx(np.array([[-2.8, 10, 0], [1, -1, 1], [0, -17.85, 0]])) == frozen.F
    assert frozen.H.tolist() == np.diag([1, 0, 0]).tolist()
    assert frozen.B.tolist() == [[0, 0, 0], [0, 0, 0], [0, 1, 0]]


def test_without_a_point_the_jacobian_is_averaged():
    frozen = hs.freeze(hs.lorenz())
    assert frozen.F[1, 0] == pytest.approx(28 - hs.attractor(hs.lorenz())[..., 2].mean(), abs=0.05)
    assert abs(frozen.F[1, 2]) < 0.5  # the mean of -x over both wings


def test_cross_coupling_lands_in_the_named_equation():
    assert hs.freeze(hs.Model(**GOOD | {"coupling": {x: y}})).H.tolist() == [[0, 1], [0, 0]]


def test_a_common_factor_is_taken_out_exactly():
    logistic = hs.Model({x: r * x * (1 - x)}, {x: x * (1 - x)}, {r: 4.0}, 0.3, discrete=True)
    assert hs.master_stability(logistic, [0, 3], "eigenvalue") == pytest.approx(np.log([2, 0.5]), abs=1e-3)
