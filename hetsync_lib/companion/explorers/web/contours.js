// The stable ranges of σ for rows of ε under the frozen Jacobian: exactly, and to second order.
/* global Eigenspace, block, eigenvalues, identicalIntervals, overlap, push, range, size, transitionPoints */
/* exported exactIntervals, exactScan, scanNear, secondOrderIntervals */

// Far out a rate can tend to zero, and rounding must not pass for stability.
const ROUNDING = -1e-12;

/** The zero of `excess` between two points [σ, value] of opposite sign, by the Illinois method. */
function zeroBetween(excess, [a, atA], [b, atB]) {
  for (let tries = 0; tries < 40 && atB !== 0 && Math.abs(b - a) > 1e-5 * b; tries++) {
    const next = b - (atB * (b - a)) / (atB - atA);
    const value = excess(next);
    [a, atA] = value * atB < 0 ? [b, atB] : [a, atA / 2];
    [b, atB] = [next, value];
  }
  return b;
}

/** Where no scanned point is stable, move the best one towards the nearby minimum: a window may be closing. */
function lookBetween(excess, points) {
  const best = points.reduce((least, [, value], i) => (value < points[least][1] ? i : least), 0);
  if (best === 0 || best === points.length - 1) return;
  let [low, high] = [points[best - 1][0], points[best + 1][0]];
  while (points[best][1] >= 0 && high - low > 1e-4 * high) {
    const [middle, least] = points[best];
    const trial = middle + 0.382 * (high - middle > middle - low ? high - middle : low - middle);
    const value = excess(trial);
    if (value < least) points[best] = [trial, value];
    const dropped = value < least ? middle : trial;
    if (dropped < points[best][0]) low = dropped;
    else high = dropped;
  }
}

/** Where `excess` is negative. An interval that reaches an end of the `scan` runs on to 0 or infinity. */
function negativeIntervals(excess, scan) {
  const points = scan.map((sigma) => [sigma, excess(sigma)]);
  lookBetween(excess, points);
  const edges = points[0][1] < ROUNDING ? [0] : [];
  for (let i = 1; i < points.length; i++) {
    const [before, after] = points.slice(i - 1);
    if (before[1] < ROUNDING !== after[1] < ROUNDING) edges.push(zeroBetween(excess, before, after));
  }
  return range(Math.ceil(edges.length / 2)).map((i) => [edges[2 * i], edges[2 * i + 1] ?? Infinity]);
}

const ratios = (low, high, count) => range(count).map((i) => low * (high / low) ** (i / (count - 1)));

/** The σ between which roots are sought: the library's `exact_scan`. */
function exactScan(system) {
  const { frozen, gammas, delta } = system;
  const marks = transitionPoints(system);
  if (marks.length === 0) marks.push(frozen.scale / gammas[0]);
  const [first, last] = [Math.min(...marks), Math.max(...marks)];
  const around = ratios(first / 3, 2 * last, delta.length * frozen.F.length <= 100 ? 24 : 8);
  const outposts = [0, first / 10, 1.01 * Math.sqrt(first * last), ...ratios(2 * last, 1000 * last, 4).slice(1)];
  const ends = frozen.window.length > 1 ? identicalIntervals(system).flat().filter(Number.isFinite) : [];
  const inBands = ends.map((end, i) => (i + 1 < ends.length ? (end + ends[i + 1]) / 2 : 1.02 * end));
  return [...around, ...outposts, ...inBands].sort((a, b) => a - b);
}

/** The σ that crowd around an edge: the library's `scan_near`. */
const scanNear = (edge) => range(40).map((i) => i / 19.5 - 1).map((t) => edge * Math.exp((1.5 * t) ** 3 + 0.3 * t));

/** The stable ranges by the eigenvalues of M̃, or of the full matrix if the modes include the mean. */
function exactIntervals(system, epsilons) {
  const { frozen, gammas, modes, delta } = system;
  const setAside = frozen.projected ? 0 : frozen.undamped;
  const mixing = modes.map((u) => modes.map((v) => overlap(delta, u, v)));
  const excess = (sigma, epsilon) => {
    const [blocks, pushes] = [block, push].map((of) => gammas.map((gamma) => of(frozen, sigma * gamma)));
    const row = (i, p) => gammas.flatMap((_, k) =>
      pushes[k][p].map(([value], q) => [epsilon * mixing[i][k] * value + (i === k ? blocks[k][p][q][0] : 0), 0]));
    const values = eigenvalues(gammas.flatMap((_, i) => range(frozen.F.length).map((p) => row(i, p))));
    return values.map((value) => size(frozen, value)).sort((a, b) => b - a)[setAside] - frozen.threshold;
  };
  const scan = exactScan(system);
  return epsilons.map((epsilon) => negativeIntervals((sigma) => excess(sigma, epsilon), scan));
}

/** Follow one edge as its own mode's expansion moves it. Of the roots, only the nearest means anything. */
function followEdge(system, edge, side, epsilons) {
  if (edge === 0 || edge === Infinity) return epsilons.map(() => edge);
  const [space, known] = [new Eigenspace(system, edge), new Map()];
  const excess = (sigma, epsilon) => {
    if (!known.has(sigma)) known.set(sigma, space.branches(sigma));
    const values = known.get(sigma).map(({ c0, c1, c2 }) => c0 + epsilon * (c1 + epsilon * c2));
    return Math.max(...values) - system.frozen.threshold;
  };
  const scan = scanNear(edge);
  const distance = ([low, high]) => Math.max(low - edge, edge - high, 0);
  return epsilons.map((epsilon) => {
    const intervals = negativeIntervals((sigma) => excess(sigma, epsilon), scan);
    return intervals.sort((a, b) => distance(a) - distance(b))[0]?.[side] ?? NaN;
  });
}

function secondOrderIntervals(system, epsilons) {
  const bands = identicalIntervals(system).map((band) => band.map((e, side) => followEdge(system, e, side, epsilons)));
  return epsilons.map((_, row) => bands.map(([low, high]) => [low[row], high[row]]).filter(([a, b]) => a < b));
}
