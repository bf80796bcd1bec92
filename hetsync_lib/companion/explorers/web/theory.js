// The frozen theory to second order in ε, as the library's theory/ has it.
// A `system` holds the `frozen` Jacobians, the Laplacian's eigenvalues `gammas` and `modes`, and `delta`.
/* global dot, eigenvalues, minus, over, plus, range, scaled, solve, sum, symmetricEigen, times */
/* exported Eigenspace, contributions, identicalIntervals, transitionPoints, verdicts */

const block = ({ F, H }, zeta) => F.map((row, i) => row.map((value, j) => [value - zeta * H[i][j], 0]));
const push = (frozen, zeta) => frozen.B?.map((row) => row.map((value) => [value, 0])) ?? block(frozen, zeta);
const size = (frozen, value) => (frozen.discrete ? Math.hypot(...value) : value[0]);
const norm = (matrix) => Math.hypot(...matrix.flat(2));
const applied = (matrix, vector) => matrix.map((row) => dot(row, vector));
const transposed = (matrix) => matrix[0].map((_, j) => matrix.map((row) => row[j]));
const resolvent = (value, matrix) => matrix.map((row, i) => row.map((a, j) => minus(i === j ? value : [0, 0], a)));
const largest = (items, score) => items.reduce((best, item) => (score(item) > score(best) ? item : best));
const critical = (frozen, zeta) => largest(eigenvalues(block(frozen, zeta)), (value) => size(frozen, value));
const overlap = (delta, u, v) => sum(delta.map((value, node) => value * u[node] * v[node]));

/** The σ at which the extreme modes reach the edges of the stable window of ζ. */
function transitionPoints({ frozen, gammas }) {
  const own = gammas.filter((gamma) => gamma > 0);
  return frozen.window.flatMap(([low, high]) => [low / own[0], high / own.at(-1)]).filter((sigma) => sigma > 0);
}

/** The ranges of σ in which every mode of identical nodes lies in the window. */
function identicalIntervals({ frozen, gammas }) {
  let common = [[0, Infinity]];
  for (const gamma of gammas.filter((value) => value > 0)) {
    const own = frozen.window.map(([low, high]) => [low / gamma, (high ?? Infinity) / gamma]);
    common = common.flatMap(([a, b]) => own.map(([c, d]) => [Math.max(a, c), Math.min(b, d)]));
    common = common.filter(([low, high]) => low < high);
  }
  return common;
}

/** The eigenvector for a known eigenvalue, by inverse iteration. */
function eigenvector(matrix, value) {
  const shifted = resolvent(plus(value, [1e-9 * (norm(matrix) || 1), 0]), matrix);
  return solve(shifted, solve(shifted, matrix.map((_, i) => [1, Math.sqrt(i)])));
}

/** How the critical eigenvalue at `zeta` responds: by r to its own mode's mismatch, and by u to each other's. */
function response(frozen, zeta, zetas) {
  const [matrix, value] = [block(frozen, zeta), critical(frozen, zeta)];
  const [v, left] = [eigenvector(matrix, value), eigenvector(transposed(matrix), value)];
  const w = left.map((a) => over(a, dot(left, v)));
  const pushed = applied(push(frozen, zeta), v);
  const r = dot(w, pushed);
  const u = zetas.map((other) => {
    let [shifted, source] = [resolvent(value, block(frozen, other)), pushed];
    if (other === zeta) {
      shifted = shifted.map((row, i) => row.map((a, j) => plus(a, times(v[i], w[j]))));
      source = pushed.map((a, i) => minus(a, times(r, v[i])));
    }
    return dot(w, applied(push(frozen, other), solve(shifted, source)));
  });
  return { value, r, u };
}

/** Turn an eigenvalue's three Taylor coefficients into those of the critical value. */
function coefficients(frozen, value, first, second) {
  if (!frozen.discrete) return { c0: value[0], c1: first[0], c2: second[0] };
  const c0 = Math.hypot(...value);
  if (c0 === 0) return { c0, c1: first[0], c2: second[0] };
  const turn = [value[0] / c0, -value[1] / c0];
  const [c1, sideways] = times(turn, first);
  return { c0, c1, c2: times(turn, second)[0] + sideways ** 2 / (2 * c0) };
}

/** U(ζ, ζₖ) for each of the `zetas`. */
function contributions(frozen, zeta, zetas) {
  const { value, r, u } = response(frozen, zeta, zetas);
  return u.map((second, k) => coefficients(frozen, value, zetas[k] === zeta ? r : [0, 0], second).c2);
}

/** The modes that share the eigenvalue that is critical at `sigma`, in the basis that diagonalises the mismatch. */
class Eigenspace {
  constructor({ frozen, gammas, modes, delta }, sigma) {
    const gamma = largest(gammas.filter((g) => g > 0), (g) => size(frozen, critical(frozen, sigma * g)));
    const inside = modes.filter((_, k) => gammas[k] === gamma);
    const split = symmetricEigen(inside.map((u) => inside.map((v) => overlap(delta, u, v))));
    const turned = split.map(({ vector }) => delta.map((_, node) => sum(vector.map((a, i) => a * inside[i][node]))));
    const mixing = turned.map((u) => modes.map((v) => overlap(delta, u, v)));
    Object.assign(this, { frozen, gammas, modes, delta, gamma, mixing, splits: split.map(({ value }) => value) });
  }

  /** c₀, c₁ and c₂ of each branch. Those that first order leaves tied are told apart by the second. */
  branches(sigma) {
    const { frozen, gamma, gammas, mixing, splits } = this;
    const { value, r, u } = response(frozen, sigma * gamma, gammas.map((g) => sigma * g));
    const unsplit = Math.hypot(...r) <= 1e-9 * norm(push(frozen, sigma * gamma));
    const groups = [];
    for (const [i, split] of splits.entries()) {
      if (i > 0 && (unsplit || split - splits[i - 1] <= 1e-9)) groups.at(-1).push(i);
      else groups.push([i]);
    }
    const second = (i, j) => dot(u, mixing[i].map((a, k) => [a * mixing[j][k], 0]));
    const seconds = groups.flatMap((group) => eigenvalues(group.map((i) => group.map((j) => second(i, j)))));
    return seconds.map((term, i) => coefficients(frozen, value, scaled(r, splits[i]), term));
  }

  /** The slope and curvature of the branch that is on top for small ε of one sign. Rounding error counts as 0. */
  expansion(sigma, direction) {
    const [branches, scale] = [this.branches(sigma), norm(push(this.frozen, sigma * this.gamma))];
    const steepest = Math.max(...branches.map(({ c1 }) => direction * c1));
    const { c1, c2 } = largest(branches.filter((b) => direction * b.c1 >= steepest - 1e-9 * scale), (b) => b.c2);
    const clear = (value, unit) => (Math.abs(value) > 1e-11 * unit ? value : 0);
    return { c1: clear(c1, scale), c2: clear(c2, scale ** 2 / (norm(this.frozen.F) || 1)) };
  }

  /** For each distinct eigenvalue: its ζ, U, weight in c₂, and the |ε| at which it mixes fully with the critical. */
  levels(sigma) {
    const { frozen, gamma, gammas, modes, delta, mixing, splits } = this;
    const distinct = [...new Set(gammas)];
    const zetas = distinct.map((g) => sigma * g);
    const [{ value, r, u }, U] = [response, contributions].map((find) => find(frozen, sigma * gamma, zetas));
    return distinct.map((g, at) => {
      const members = range(gammas.length).filter((k) => gammas[k] === g);
      const weight = sum(members.flatMap((k) => mixing.map((row) => row[k] ** 2)));
      const gap = Math.min(...eigenvalues(block(frozen, zetas[at])).map((other) => norm(minus(other, value))));
      const shift = sum(members.map((k) => overlap(delta, modes[k], modes[k]))) / members.length;
      const drift = norm(r) * Math.max(...splits.map((split) => Math.abs(shift - split)));
      const radius = g !== gamma && gap > 0 ? gap / Math.sqrt(drift ** 2 + 4 * weight * norm(u[at]) * gap) : Infinity;
      return { zeta: zetas[at], U: U[at], weight: weight / splits.length, radius };
    });
  }
}

/** What the expansion says at each transition of identical nodes. */
function verdicts(system) {
  const intervals = identicalIntervals(system);
  const edges = Object.entries({ lower: intervals[0]?.[0], upper: intervals.at(-1)?.[1] });
  return edges.filter(([, sigma]) => sigma > 0 && sigma < Infinity).map(([transition, sigma]) => {
    const space = new Eigenspace(system, sigma);
    const [positive, negative] = [1, -1].map((direction) => space.expansion(sigma, direction));
    return { transition, sigma, zeta: sigma * space.gamma, positive, negative, levels: space.levels(sigma) };
  });
}
