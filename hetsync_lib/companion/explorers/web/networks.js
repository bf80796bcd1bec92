// The networks and the patterns δ that the reader can make.
/* global generator, normal, range, sum, symmetricEigen, transitionPoints */
/* exported FAMILIES, draggedPattern, familyNetwork, normalised, randomPattern, sigmaRange, theorySystem */

// The most nodes for which the page works out the theory.
const THEORY_NODES = 100;
/** Whether nodes i < j of n are linked. */
const FAMILIES = {
  path: (i, j) => j === i + 1,
  ring: (i, j, n) => j === i + 1 || j - i === n - 1,
  star: (i) => i === 0,
  complete: () => true,
  random: (i, j, n, random) => random() < 0.7,
};

/** A network as Python describes one, with the `name` by which the library can build it. */
function familyNetwork(family, nodes, seed) {
  const random = generator(seed);
  const pairs = range(nodes).flatMap((j) => range(j).map((i) => [i, j]));
  for (;;) {
    const edges = pairs.filter(([i, j]) => FAMILIES[family](i, j, nodes, random));
    const rows = range(nodes).map((node) => edges.filter((e) => e.includes(node)).map(([i, j]) => [i + j - node, 1]));
    const spectrum = spectrumOf(rows);
    if (spectrum.gammas[0] < 1e-9) continue; // not connected
    const name = family === "random" ? JSON.stringify(edges.map(([i, j]) => [i + 1, j + 1])) : `${family}:${nodes}`;
    const labels = range(nodes).map((node) => String(node + 1));
    return { rows, spectrum, name, labels, bound: spectrum.gammas.at(-1), places: familyPlaces(family, nodes) };
  }
}

/** Places within ±1, or null for a circle. */
function familyPlaces(family, nodes) {
  if (family === "path" && nodes <= 12) return range(nodes).map((i) => [0, 1 - (2 * i) / (nodes - 1)]);
  if (family !== "star") return null;
  const angles = range(nodes - 1).map((i) => (2 * Math.PI * i) / (nodes - 1));
  return [[0, 0], ...angles.map((angle) => [Math.sin(angle), Math.cos(angle)])];
}

/** The Laplacian's nonzero eigenvalues and their modes. Repeated ones are made exactly equal. */
function spectrumOf(rows) {
  const laplacian = rows.map((row, i) => {
    const entries = rows.map((_, j) => (i === j ? sum(row.map(([, weight]) => weight)) : 0));
    for (const [j, weight] of row) entries[j] = -weight;
    return entries;
  });
  const found = symmetricEigen(laplacian).slice(1);
  const gammas = found.map(({ value }) => value);
  for (let k = 1; k < gammas.length; k++) {
    if (gammas[k] - gammas[k - 1] <= 1e-11 * gammas.at(-1)) gammas[k] = gammas[k - 1];
  }
  return { gammas, modes: found.map(({ vector }) => vector) };
}

/** What theory.js works on, or null where it cannot. Unprojected, the mean is a last mode. */
function theorySystem(jacobians, network, delta, projected = jacobians?.projected) {
  if (!jacobians || network.directed || network.rows.length > THEORY_NODES) return null;
  const frozen = { ...jacobians, projected };
  const { gammas, modes } = (network.spectrum ??= spectrumOf(network.rows));
  if (projected) return { frozen, gammas, modes, delta };
  const mean = network.rows.map(() => network.rows.length ** -0.5);
  return { frozen, gammas: [...gammas, 0], modes: [...modes, mean], delta };
}

/** A range of σ that frames the transitions. Without any, the opening range is scaled to the new spectrum. */
function sigmaRange({ frozen, grid, networks: [opening] }, network) {
  if (network === opening) return [grid.sigma_min, grid.sigma_max];
  const system = theorySystem(frozen, network);
  const edges = system ? transitionPoints(system) : [];
  const [first, last] = [Math.min(...edges), Math.max(...edges)];
  const margin = 0.25 * (last - first) + 0.03 * last;
  let ends = [Math.max(0.3 * first, first - margin), last + margin];
  if (edges.length === 1) ends = [0.4 * first, 1.8 * first];
  if (edges.length === 0) ends = [grid.sigma_min, grid.sigma_max].map((end) => (end * opening.bound) / network.bound);
  return ends.map((end) => Number(end.toPrecision(3)));
}

/** Centre and scale values so that Σδ = 0 and Σδ² = 1, or return null if they are all the same. */
function normalised(values) {
  const mean = sum(values) / values.length;
  const length = Math.sqrt(sum(values.map((value) => (value - mean) ** 2)));
  return length > 1e-13 * Math.abs(mean) ? values.map((value) => (value - mean) / length) : null;
}

function randomPattern(nodes, seed) {
  const random = generator(seed);
  return normalised(range(nodes).map(() => normal(random)));
}

/** Give one node the `wanted` δ, as far as Σδ = 0 and Σδ² = 1 allow. The others keep their shape and make room. */
function draggedPattern(delta, node, wanted) {
  const others = delta.length - 1;
  const most = Math.sqrt(others / delta.length);
  if (others === 1) return wanted * delta[node] < 0 ? delta.map((value) => -value) : delta;
  const value = Math.max(-0.999 * most, Math.min(0.999 * most, wanted));
  const shape = normalised(delta.filter((_, i) => i !== node)) ?? normalised(range(others));
  return shape.map((part) => part * Math.sqrt(1 - (value / most) ** 2) - value / others).toSpliced(node, 0, value);
}
