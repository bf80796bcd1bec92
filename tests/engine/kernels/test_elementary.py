"""The vector functions against mpmath and the C library, as compiled for three kinds of processor."""

import math
import os
import shutil
import subprocess
import sys
from functools import cache
from pathlib import Path

import mpmath
import numpy as np
import pytest

from hetsync_lib.engine.kernels import cache as kernel_cache
from hetsync_lib.engine.kernels.elementary import LARGEST_ANGLE
from hetsync_lib.engine.kernels.vectors import FEATURES

#: The most that a result may be off, in units in the last place.
ULPS = 4
NAMES = ("sin", "cos", "tan", "sinh", "cosh", "tanh", "exp", "log", "power")
PROCESSORS = {
    "this one": {},
    "four lanes": {"NUMBA_CPU_NAME": "x86-64", "NUMBA_CPU_FEATURES": "+avx2,+fma"},
    "generic": {"NUMBA_CPU_NAME": "generic", "NUMBA_CPU_FEATURES": ""},  # on x86, neither AVX nor FMA
}
SCRIPT = """
import sys
import numba, numpy as np
from hetsync_lib.engine.kernels import lanes

@numba.njit(**lanes.OPTIONS)
def apply(x, y, out):
    for row in range(len(x) // lanes.LANES):
        a, b = lanes.load(x, row, 1), lanes.load(y, row, 1)
        lanes.store(out, 9 * row, lanes.stack((
            lanes.sin(a), lanes.cos(a), lanes.tan(a), lanes.sinh(a), lanes.cosh(a), lanes.tanh(a),
            lanes.exp(a), lanes.log(a), lanes.power(a, b),
        )))

x, y = np.load(sys.argv[1])
out = np.empty((len(x) // lanes.LANES, 9, lanes.LANES))
apply(x, y, out.reshape(-1))
np.save(sys.argv[2], out.transpose(1, 0, 2).reshape(9, -1))
"""


def nearly_multiples_of_a_right_angle():
    """In each binade, the doubles that come closest: they follow from the continued fraction of π/2 in ulps."""
    found = []
    with mpmath.workprec(400):
        for binade in range(40):
            ulp = mpmath.ldexp(1, binade - 52)
            rest, previous, count = mpmath.pi / 2 / ulp, 0, 1
            while count < 2**53:
                found.append(float(count * ulp))
                previous, count = count, int(rest) * count + previous
                rest = 1 / mpmath.frac(rest)
    return np.unique([x for x in found if x > 1])


@cache
def arguments():
    """Pairs of x and the exponent y, for every path through the functions."""
    random, count = np.random.default_rng(0), 400
    uniform = lambda low, high: random.uniform(low, high, count)  # noqa: E731
    edges = [
        0,
        5e-324,
        1e-310,
        sys.float_info.min,
        0.5,
        1,
        2,
        3,
        20,
        32,
        33,
        700,
        709.78,
        709.79,
        710.4,
        710.5,
    ]
    edges += [745.1, 745.2, 2**24, 2**24 + 1, 2**53 - 1, 2**53, 1e22, sys.float_info.max, np.inf, np.nan]
    edges = np.concatenate([edges, np.negative(edges), [-0.0]])
    x = np.concatenate(
        [
            *(uniform(-reach, reach) for reach in (1, 4, 25, 760, 1e6, 4e7)),
            10 ** uniform(-323, 308),
            -(10 ** uniform(-20, 20)),
            1 + uniform(-1, 1) * 10 ** uniform(-16, 0),
            random.integers(1, 10**7, count) * (np.pi / 2),
            nearly_multiples_of_a_right_angle(),
        ]
    )
    bases = 10 ** uniform(-300, 300)
    pairs = [
        (x, random.uniform(-3, 3, len(x))),
        (uniform(0.6, 1.5), uniform(-40, 40)),
        (uniform(-9, 9), uniform(-40, 40).round()),
        (bases, uniform(-750, 715) / np.log(bases)),  # results from underflow to overflow
        np.reshape(np.meshgrid(edges, edges), (2, -1)),
    ]
    table = np.concatenate(pairs, axis=1)
    return np.pad(table, [(0, 0), (0, -table.shape[1] % 8)], "edge")


@cache
def expected(name):
    """The exact values, rounded; and the C library's where an argument or the result is zero or not finite."""
    given = arguments()[: 2 if name == "power" else 1]
    with np.errstate(all="ignore"), mpmath.workprec(120):
        values = getattr(np, name)(*given)
        ordinary = np.all([np.isfinite(row) & (row != 0) for row in (*given, values)], axis=0)
        if name in (
            "sin",
            "cos",
            "tan",
        ):  # huge angles are left to the C library, which can itself be 7 ulps off
            ordinary &= np.abs(given[0]) <= LARGEST_ANGLE
            huge = np.isfinite(given[0]) & (np.abs(given[0]) > LARGEST_ANGLE)
            values[huge] = [getattr(math, name)(x) for x in given[0, huge]]
        values[ordinary] = [float(getattr(mpmath, name)(*point)) for point in given.T[ordinary].tolist()]
    return values


@pytest.fixture(scope="module", params=PROCESSORS)
def results(request, tmp_path_factory):
    """Each function's values; then the same once more, but computed among other neighbours."""
    if request.param == "four lanes" and not {"+avx2", "+fma"} <= set(FEATURES.split(",")):
        pytest.skip("needs AVX2 and FMA")
    given, found = (tmp_path_factory.mktemp("lanes") / "values.npy" for _ in range(2))
    order = np.random.default_rng(1).permutation(arguments().shape[1])
    np.save(given, np.hstack([arguments(), arguments()[:, order]]))
    environment = os.environ | PROCESSORS[request.param]
    subprocess.run([sys.executable, "-c", SCRIPT, given, found], env=environment, check=True)
    in_order, shuffled = np.hsplit(np.load(found), 2)
    return in_order, shuffled[:, np.argsort(order)]


@pytest.mark.parametrize("name", NAMES)
def test_values_are_right_to_the_last_places(results, name):
    found, exact = results[0][NAMES.index(name)], expected(name)
    finite, signed = np.isfinite(exact), ~np.isnan(exact)
    np.testing.assert_array_equal(found[~finite], exact[~finite])
    np.testing.assert_array_equal(np.signbit(found[signed]), np.signbit(exact[signed]))
    np.testing.assert_array_max_ulp(found[finite], exact[finite], ULPS)


def test_a_lane_does_not_depend_on_its_neighbours(results):
    np.testing.assert_array_equal(*results)


def test_bounds_and_fixed_points_hold_exactly(results):
    found, (x, y) = dict(zip(NAMES, results[0], strict=True)), arguments()
    for name in ("sin", "cos", "tanh"):
        assert np.nanmax(np.abs(found[name])) == 1
    for name, value in {"sin": 0, "tan": 0, "sinh": 0, "tanh": 0, "cos": 1, "cosh": 1, "exp": 1}.items():
        assert set(found[name][x == 0]) == {value}
    assert set(found["log"][x == 1]) == {0}
    assert set(found["power"][(x == 1) | (y == 0)]) == {1}


@pytest.mark.parametrize("module", ["lanes", "vectors", "elementary", "arguments"])
def test_editing_what_kernels_are_made_of_renames_them(module, tmp_path, monkeypatch):
    before = kernel_cache._fingerprint("source")
    copy = shutil.copytree(Path(kernel_cache.__file__).parent, tmp_path / "kernels")
    monkeypatch.setattr(kernel_cache, "__file__", str(copy / "cache.py"))
    assert kernel_cache._fingerprint("source") == before
    with (copy / f"{module}.py").open("a") as file:
        file.write("EDITED = True\n")
    assert kernel_cache._fingerprint("source") != before
