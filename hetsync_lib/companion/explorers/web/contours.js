// The stable ranges of σ for rows of ε under the frozen Jacobian: exactly, and to second order.
/* global Eigenspace, block, eigenvalues, identicalIntervals, overlap, push, range, size, transitionPoints */
/* exported exactIntervals, secondOrderIntervals */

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

/** Where `excess` is negative. An interval that reaches an end of the `scan` runs on to 0 or infinity. */
function negativeIntervals(excess, scan) {
  const points = scan.map((sigma) => [sigma, excess(sigma)]);
  const edges = points[0][1] < 0 ? [0] : [];
  for (let i = 1; i < points.length; i++) {
    if (points[i - 1][1] < 0 !== points[i][1] < 0) edges.push(zeroBetween(excess, points[i - 1], points[i]));
  }
  return range(Math.ceil(edges.length / 2)).map((i) => [edges[2 * i], edges[2 * i + 1] ?? Infinity]);
}

/** The stable ranges by the eigenvalues of M̃, or of the full matrix if the modes include the mean. */
function exactIntervals(system, epsilons) {
  const { frozen, gammas, modes, delta } = system;
  const mixing = modes.map((u) => modes.map((v) => overlap(delta, u, v)));
  const excess = (sigma, epsilon) => {
    const [blocks, pushes] = [block, push].map((of) => gammas.map((gamma) => of(frozen, sigma * gamma)));
    const row = (i, p) => gammas.flatMap((_, k) =>
      pushes[k][p].map(([value], q) => [epsilon * mixing[i][k] * value + (i === k ? blocks[k][p][q][0] : 0), 0]));
    const values = eigenvalues(gammas.flatMap((_, i) => range(frozen.F.length).map((p) => row(i, p))));
    return values.map((value) => size(frozen, value)).sort((a, b) => b - a)[frozen.setAside] - frozen.threshold;
  };
  const edges = transitionPoints(system);
  if (edges.length === 0) edges.push(frozen.scale / gammas[0]);
  const [first, last] = [Math.min(...edges), Math.max(...edges)];
  const around = range(14).map((i) => (first / 3) * ((6 * last) / first) ** (i / 13));
  const inside = identicalIntervals(system).map(([low, high]) => (low + Math.min(high, 2 * last)) / 2);
  const scan = [first / 100, ...around, ...inside, 1.01 * Math.sqrt(first * last), 10 * last].sort((a, b) => a - b);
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
  const scan = range(40).map((i) => i / 19.5 - 1).map((t) => edge * Math.exp((1.5 * t) ** 3 + 0.3 * t));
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
