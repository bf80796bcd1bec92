"""Oscillators as their authors write them, with no step given, for tests in several folders."""

import numpy as np
import sympy as sp

import hetsync_lib as hs

x, y, z, r, theta, omega, a = sp.symbols("x y z r theta omega a")


def with_values(model, network, values, mismatch):
    """Return the system whose nodes have these values, and its ε."""
    nominal, epsilon, delta = hs.decompose_mismatch(values, mismatch)
    if mismatch != "frequency":
        model = model.changed(parameters=model.parameters | {mismatch: nominal})
    return hs.System(model, network, delta, mismatch), epsilon


def hodgkin_huxley(millivolt=1.0):
    voltage, m, h, n, current = sp.symbols("V m h n I")
    v = voltage / millivolt
    opening = {
        m: 0.1 * (v + 40) / (1 - sp.exp(-(v + 40) / 10)),
        h: 0.07 * sp.exp(-(v + 65) / 20),
        n: 0.01 * (v + 55) / (1 - sp.exp(-(v + 55) / 10)),
    }
    closing = {
        m: 4 * sp.exp(-(v + 65) / 18),
        h: 1 / (1 + sp.exp(-(v + 35) / 10)),
        n: 0.125 * sp.exp(-(v + 65) / 80),
    }
    ionic = 120 * m**3 * h * (v - 50) + 36 * n**4 * (v + 77) + 0.3 * (v + 54.4)
    field = {voltage: millivolt * (current - ionic)}
    field |= {gate: opening[gate] * (1 - gate) - closing[gate] * gate for gate in (m, h, n)}
    return hs.Model(field, {voltage: voltage}, {current: 10}, (-65 * millivolt, 0.05, 0.6, 0.32))


def polar_stuart_landau(**options):
    gap = hs.neighbour(theta) - theta
    pull = {r: hs.neighbour(r) * sp.cos(gap) - r, theta: hs.neighbour(r) / r * sp.sin(gap)}
    return hs.Model(
        {r: r - r**3, theta: omega}, None, {omega: 1}, (1, 0), pairwise=pull, angles=[theta], **options
    )


def van_der_pol(mu=1, start=(2, 0)):
    return hs.Model({x: y, y: a * (1 - x**2) * y - x}, {y: y}, {a: mu}, start)


def lorenz(unit=1.0, start=(1, 1, 1)):
    field = {x: 10 * (y - x), y: x * (28 - z / unit) - y, z: x * y / unit - 8 * z / 3}
    return hs.Model(field, {x: x}, start=start)


def rossler(slowed=1, coupled=y):
    field = {x: -y - z, y: x + 0.2 * y, z: 0.2 + z * (x - 5.7)}
    return hs.Model({v: f / slowed for v, f in field.items()}, {coupled: coupled}, start=(1, 1, 0))


def hopf():
    gain = a - x**2 - y**2
    return hs.Model({x: gain * x - 0.314 * y, y: gain * y + 0.314 * x}, {x: x, y: y}, {a: -0.02}, (0.1, 0))


def bistable(radius):
    gain = -0.5 + 2 * (x**2 + y**2) - (x**2 + y**2) ** 2
    return hs.Model({x: gain * x - omega * y, y: gain * y + omega * x}, {x: x, y: y}, {omega: 1}, (radius, 0))


def relay():
    return hs.Model({x: y, y: sp.sign(y) - x - y / 2}, {y: y}, start=(1, 1))


def steep_sigmoid(written="exp"):
    s = 1 / (1 + sp.exp(-400 * x)) if written == "exp" else (1 + sp.tanh(200 * x)) / 2
    return hs.Model({x: x - x**3 / 3 - y, y: 0.1 * (4 * s - 2 - y)}, {x: x}, start=(1, 0))


def thomas():
    return hs.Model(
        {x: sp.sin(y) - a * x, y: sp.sin(z) - a * y, z: sp.sin(x) - a * z}, {x: x, y: y}, {a: 0.18}, (1, 0, 0)
    )


def brusselator():
    return hs.Model({x: 1 - (a + 1) * x + x**2 * y, y: a * x - x**2 * y}, {x: x, y: y}, {a: 3}, (1.2, 3))


def repressilator():
    field = {x: a / (1 + z**4) - x, y: a / (1 + x**4) - y, z: a / (1 + y**4) - z}
    return hs.Model(field, {x: x}, {a: 10}, np.array([1, 2, 3]))


def wilson_cowan():
    def rate(u):
        return (1 + sp.tanh(u / 2)) / 2

    field = {x: rate(10 * x - 10 * y + a) - x, y: rate(10 * x + 2 * y - 6) - y}
    return hs.Model(field, {x: x, y: y}, {a: 0}, (0.3, 0.2))


def jansen_rit():
    """A cortical column, in mV and seconds. The coupling is a spring on its excitatory potential."""
    potentials, slopes = sp.symbols("y0:3"), sp.symbols("v0:3")
    y0, y1, y2 = potentials

    def firing(v):
        return 5 / (1 + sp.exp(0.56 * (6 - v)))

    inputs = [325 * firing(y1 - y2), 325 * (220 + 108 * firing(135 * y0)), 37125 * firing(33.75 * y0)]
    field = dict(zip(potentials, slopes, strict=True))
    for potential, slope, drive, rate in zip(potentials, slopes, inputs, (100, 100, 50), strict=True):
        field[slope] = drive - 2 * rate * slope - rate**2 * potential
    return hs.Model(field, {slopes[1]: y1}, start=np.zeros(6))


def seasonal_measles():
    """An SEIR epidemic in years, whose infectives travel."""
    S, E, infective, t, beta0 = sp.symbols("S E I t beta0")
    infections = beta0 * (1 + 0.2 * sp.cos(2 * sp.pi * t)) * S * infective
    field = {
        S: 0.02 * (1 - S) - infections,
        E: infections - 35.86 * E,
        infective: 35.84 * E - 100.02 * infective,
    }
    start = (0.06, 0.001, 0.0003)
    return hs.Model(field, {infective: infective}, {beta0: 1800}, start, time=t, observe=infective)


def leech_interneuron():
    """In volts and seconds, with a parameter inside a steep sigmoid."""
    V, h, m, shift = sp.symbols("V h m shift")

    def gate(slope, offset):
        return 1 / (1 + sp.exp(slope * (offset + V)))

    currents = 30 * m**2 * (V + 0.07) + 8 * (V + 0.046) + 200 * gate(-150, 0.0305) ** 3 * h * (V - 0.045)
    field = {
        V: -currents / 0.5,
        h: (gate(500, 0.0333) - h) / 0.0405,
        m: (gate(-83, 0.018 + shift) - m) / 0.25,
    }
    return hs.Model(field, {V: V}, {shift: -0.022}, (-0.045, 0.9, 0.2))


def glycolysis():
    """Yeast's ATP and glucose, coupled in the first."""
    field = {x: 0.04 * x * y - 6 * x / (13 + x), y: a - 0.02 * x * y}
    return hs.Model(field, {x: x}, {a: 0.36}, (4, 3))


def peroxidase():
    """Olsen's chaotic reaction, whose deviations shrink and grow by many decades in a cycle."""
    A, B, X, Y, k1 = sp.symbols("A B X Y k1")
    branching = 0.035 * A * B * Y
    field = {
        A: 0.8 - 0.1 * A - branching,
        B: 0.825 - branching - k1 * B * X,
        X: k1 * B * X - 500 * X**2 + 3 * branching - 20 * X + 1e-5,
        Y: 500 * X**2 - 5.35 * Y - branching,
    }
    return hs.Model(field, {A: A, B: B}, {k1: 0.35}, (6, 58, 0, 0))


def tumour():
    """Kirschner and Panetta's cycle, on which the tumour falls from 4e5 cells to 1e-4 and comes back."""
    effectors, cells, signal, c = sp.symbols("E T I c")
    field = {
        effectors: c * cells - 0.03 * effectors + 0.1245 * effectors * signal / (2e7 + signal),
        cells: 0.18 * cells * (1 - 1e-9 * cells) - effectors * cells / (1e5 + cells),
        signal: 5 * effectors * cells / (1e3 + cells) - 10 * signal,
    }
    return hs.Model(field, {effectors: effectors}, {c: 0.02}, (1e4, 1e4, 1e3), observe=cells)


def combustor():
    """A thermoacoustic mode of 120 Hz, in pascals and seconds, which grows at the rate 10."""
    field = {x: y, y: (20 - 4e-5 * x**2) * y - (2 * sp.pi * a) ** 2 * x}
    return hs.Model(field, {y: y}, {a: 120}, (10, 0))


def spent_reactor():
    """Gray and Scott's reactor, from a start at which the autocatalyst dies out. It rests at (1, 0)."""
    field = {x: 0.02 * (1 - x) - x * y**2, y: x * y**2 - (0.02 + a) * y}
    return hs.Model(field, {x: x}, {a: 0.0475}, (0.33, 0.2))


def injected_laser():
    """A semiconductor laser's field x + iy and inversion z, with light injected at the detuning omega."""
    field = {
        x: 0.29 + z * x / 2 - (z - omega) * y,
        y: z * y / 2 + (z - omega) * x,
        z: -0.07 * z - (1 + 0.03 * z) * (x**2 + y**2 - 1),
    }
    return hs.Model(field, {x: x, y: y}, {omega: 0.3}, (1, 0, 0))


def dispersing_population():
    """Maynard Smith and Slatkin's map, whose offspring disperse after they have grown."""
    offspring = r * x / (1 + (0.01 * x) ** 6)
    return hs.Model({x: offspring}, {x: offspring}, {r: 5}, [60], discrete=True, own_coupling=True)
