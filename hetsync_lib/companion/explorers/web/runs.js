// The nonlinear network, run and judged as the library does. `advance` comes from stepper.js, in a worker.
// A `setup` holds `delta`, a `bound` on the Laplacian's eigenvalues, the `duration` and the `seed`.
// With `apart`, each node starts at a point of the attractor of its own.
/* global advance, sum */
/* exported Run, erf, generator, judge, motionOf, normal, simulate, stepLength */

// An orbit has escaped once it is this many times farther out than it began, and than the attractor.
const ESCAPE = 1e6;
// A run is looked at about this often in each of its halves, for escape and for motion.
const LOOKS = 40;

/** The error function, which Math lacks, from a series whose terms all have one sign. */
function erf(x) {
  if (Math.abs(x) > 6) return Math.sign(x);
  let total = 0;
  for (let n = 0, term = x; Math.abs(term) > 1e-17 * Math.abs(total); n++) {
    total += term;
    term *= (2 * x * x) / (2 * n + 3);
  }
  return (2 / Math.sqrt(Math.PI)) * Math.exp(-x * x) * total;
}

/** Return a seeded source of uniform numbers in [0, 1): the Mulberry32 generator. */
function generator(seed) {
  let state = seed | 0;
  return () => {
    state = (state + 0x6d2b79f5) | 0;
    let t = Math.imul(state ^ (state >>> 15), state | 1);
    t ^= t + Math.imul(t ^ (t >>> 7), t | 61);
    return ((t ^ (t >>> 14)) >>> 0) / 2 ** 32;
  };
}

const normal = (random) => Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());

/** The model's step, divided until it is stable at this point: a longer one would fake an escape. */
function stepLength({ discrete, detuned, dt, safe, rates }, { bound, delta }, sigma, epsilon) {
  if (discrete) return 1;
  const above = rates.findIndex(([zeta]) => zeta > sigma * bound);
  const [[z0, r0], [z1, r1]] = above < 0 ? rates.slice(-2) : rates.slice(above - 1);
  const rate = r0 + ((r1 - r0) * (sigma * bound - z0)) / (z1 - z0);
  const clock = detuned ? delta.reduce((most, value) => Math.max(most, 1 + epsilon * value), 1) : 1;
  return dt / Math.max(1, Math.ceil((dt * rate * clock) / safe));
}

class Run {
  /** Start at a point on the attractor, with `loudness` times the usual scatter. */
  constructor(model, setup, loudness = 1) {
    Object.assign(this, { model, size: model.slopes.length, random: generator(setup.seed) });
    const draw = () => model.points[Math.floor(this.random() * model.points.length)];
    const common = draw();
    this.state = Float64Array.from(setup.start ?? setup.delta.flatMap(() => (setup.apart ? draw() : common)));
    if (!setup.start) this.nudge(loudness);
    this.radii = model.scatter.map((_, k) => {
      const usual = Math.max(Math.abs(model.low[k]), Math.abs(model.high[k]), model.sizes[k], Math.abs(this.state[k]));
      return model.bounded[k] ? ESCAPE * usual : Number.MAX_VALUE;
    });
  }

  /** Scatter the nodes, inwards at the attractor's rim. */
  nudge(loudness) {
    const { scatter, low, high } = this.model;
    this.state.forEach((value, at) => {
      const k = at % this.size;
      const move = loudness * scatter[k] * normal(this.random);
      this.state[at] += value + move < low[k] || value + move > high[k] ? -move : move;
    });
  }

  tune(setup, sigma, epsilon) {
    const own = Float64Array.from(setup.delta, (value) => this.model.nominal + epsilon * value);
    return Object.assign(this, { own, sigma, dt: stepLength(this.model, setup, sigma, epsilon) });
  }

  /** Take some steps, and return the sum of the nodes' spread over them if told to `measure`. */
  step(steps, measure) {
    return advance(this.state, this.own, this.sigma, this.dt, steps, (this.random() * 2 ** 30) | 0, measure);
  }

  /** The observed variable of each node. */
  seen() {
    const values = [];
    for (let at = this.model.observed; at < this.state.length; at += this.size) values.push(this.state[at]);
    return values;
  }

  escaped() {
    const { state, size, radii } = this;
    for (let at = 0; at < state.length; at++) {
      if (!(Math.abs(state[at]) <= radii[at % size])) return true;
    }
    return false;
  }
}

/** How much the nodes move in `samples` of their observed variable, as a share of a lone oscillator in that time. */
function motionOf({ onCircle, swings }, samples, duration) {
  const variances = samples[0].flatMap((_, node) => (onCircle ? [Math.cos, Math.sin] : [Number]).map((place) => {
    let [total, squares] = [0, 0];
    for (const sample of samples) {
      const value = place(sample[node]) - place(samples[0][node]);
      total += value;
      squares += value * value;
    }
    return Math.max(0, squares / samples.length - (total / samples.length) ** 2);
  }));
  const usual = swings.findLast(([span]) => span <= duration)?.[1];
  return usual ? Math.sqrt(sum(variances) / samples[0].length) / usual : null;
}

/** The library's rule for "in step". An `error` of null is an escape, and a `motion` of null is not known. */
function judge({ bar, atRest, restsAlone }, error, motion) {
  if (error === null) return "escaped";
  if (atRest === null || motion === null) return error < bar ? "in step" : "out of step";
  if (motion < atRest) return "at rest";
  return error < bar * (restsAlone ? motion : Math.min(1, 2 * motion)) ? "in step" : "out of step";
}

/** Run one (σ, ε) through a transient and then an equally long `duration`, over which the spread is averaged. */
function simulate(model, setup, sigma, epsilon) {
  const run = new Run(model, setup).tune(setup, sigma, epsilon);
  const steps = Math.max(1, Math.round(setup.duration / run.dt));
  const samples = [];
  let total = 0;
  for (const measure of [false, true]) {
    for (let left = steps; left > 0; ) {
      // Uneven strides, or a cycle of the same period would seem to be at rest.
      const stride = Math.min(left, Math.ceil((steps / LOOKS) * (0.5 + run.random())));
      total += run.step(stride, measure);
      left -= stride;
      if (run.escaped()) return { error: null, motion: null, run };
      if (measure) samples.push(run.seen());
    }
  }
  return { error: total / steps, motion: steps < 32 ? null : motionOf(model, samples, setup.duration), run };
}
