// Complex numbers as [re, im], and the little linear algebra that the theory needs. A matrix is a list of rows.
/* exported dot, eigenvalues, minus, over, plus, range, scaled, solve, sum, symmetricEigen, times */

const range = (count) => Array.from({ length: count }, (_, i) => i);
const sum = (values) => values.reduce((total, value) => total + value, 0);
const plus = (a, b) => [a[0] + b[0], a[1] + b[1]];
const minus = (a, b) => [a[0] - b[0], a[1] - b[1]];
const scaled = (a, factor) => [a[0] * factor, a[1] * factor];
const times = (a, b) => [a[0] * b[0] - a[1] * b[1], a[0] * b[1] + a[1] * b[0]];
const over = (a, b) => scaled(times(a, [b[0], -b[1]]), 1 / (b[0] * b[0] + b[1] * b[1]));
const dot = (row, column) => row.reduce((total, a, i) => plus(total, times(a, column[i])), [0, 0]);

/** Solve a complex system by Gauss–Jordan elimination. An unknown that it does not determine is 0. */
function solve(matrix, right) {
  let rows = matrix.map((row, i) => [...row, right[i]]);
  const tiny = 1e-14 * Math.max(...matrix.flat(2).map(Math.abs));
  for (const k of rows.keys()) {
    const sizes = rows.map((row, i) => (i < k ? 0 : Math.hypot(...row[k])));
    const best = sizes.indexOf(Math.max(...sizes), k);
    [rows[k], rows[best]] = [rows[best], rows[k]];
    const pivot = rows[k].map((a) => (sizes[best] > tiny ? over(a, rows[k][k]) : [0, 0]));
    rows = rows.map((row, i) => (i === k ? pivot : row.map((a, j) => minus(a, times(row[k], pivot[j])))));
  }
  return rows.map((row) => row.at(-1));
}

/** The eigenvalues of a complex matrix: rotate it to Hessenberg form, then take shifted QR steps. */
function eigenvalues(matrix) {
  const n = matrix.length;
  const [re, im] = [0, 1].map(() => new Float64Array(n * n));
  matrix.forEach((row, i) => row.forEach((a, j) => ([re[i * n + j], im[i * n + j]] = a)));
  const entry = (i, j) => [re[i * n + j], im[i * n + j]];
  const mix = (first, gap, stride, count, ar, ai, br, bi) => {
    for (let p = first, q = first + gap, left = count; left > 0; left--, p += stride, q += stride) {
      const ur = re[p], ui = im[p], vr = re[q], vi = im[q];
      re[p] = ar * ur + ai * ui + br * vr + bi * vi;
      im[p] = ar * ui - ai * ur + br * vi - bi * vr;
      re[q] = ar * vr - ai * vi - br * ur + bi * ui;
      im[q] = ar * vi + ai * vr - br * ui - bi * ur;
    }
  };
  // The similarity on rows and columns p and p + 1 that turns (a, b) into (r, 0), within the given window.
  const rotate = (p, a, b, [top, bottom], [left, right]) => {
    const r = Math.sqrt(a[0] * a[0] + a[1] * a[1] + b[0] * b[0] + b[1] * b[1]);
    if (r === 0) return;
    mix(p * n + left, n, 1, right - left + 1, a[0] / r, a[1] / r, b[0] / r, b[1] / r);
    mix(top * n + p, 1, n, bottom - top + 1, a[0] / r, -a[1] / r, b[0] / r, -b[1] / r);
  };
  for (let k = 0; k < n - 2; k++) {
    for (let p = n - 2; p > k; p--) rotate(p, entry(p, k), entry(p + 1, k), [0, n - 1], [k, n - 1]);
  }
  const tiny = 1e-15 * re.reduce((most, value, at) => Math.max(most, Math.abs(value), Math.abs(im[at])), 0);
  for (let last = n - 1, tries = 1; last > 0; tries++) {
    let first = last;
    while (first > 0 && Math.abs(re[first * n + first - 1]) + Math.abs(im[first * n + first - 1]) > tiny) first--;
    if (first === last || tries > 100) {
      [last, tries] = [last - 1, 0];
      continue;
    }
    const corner = [last - 1, last].flatMap((i) => [entry(i, last - 1), entry(i, last)]);
    const shift = tries % 10 ? nearerEigenvalue(...corner) : plus(corner[3], times(corner[2], [0.6, 0.8]));
    for (let p = first; p < last; p++) {
      const left = Math.max(first, p - 1);
      const a = p === first ? minus(entry(p, p), shift) : entry(p, left);
      rotate(p, a, entry(p + 1, left), [first, Math.min(last, p + 2)], [left, last]);
    }
  }
  return range(n).map((i) => entry(i, i));
}

/** The eigenvalue of [[a, b], [c, d]] that is nearer to d. */
function nearerEigenvalue(a, b, c, d) {
  const half = scaled(minus(a, d), 0.5);
  const square = plus(times(half, half), times(b, c));
  const angle = Math.atan2(square[1], square[0]) / 2;
  const root = scaled([Math.cos(angle), Math.sin(angle)], Math.sqrt(Math.hypot(...square)));
  return plus(d, half[0] * root[0] + half[1] * root[1] > 0 ? minus(half, root) : plus(half, root));
}

/** The ascending eigenvalues of a real symmetric matrix, each with its vector, by Jacobi's rotations. */
function symmetricEigen(matrix) {
  const n = matrix.length;
  const a = matrix.map((row) => [...row]);
  const vectors = range(n).map((i) => range(n).map((j) => Number(i === j)));
  const tiny = 1e-17 * Math.max(...a.flat().map(Math.abs));
  for (let sweep = 0; sweep < 12; sweep++) {
    for (let p = 0; p < n; p++) {
      for (let q = p + 1; q < n; q++) {
        if (Math.abs(a[p][q]) <= tiny) continue;
        const angle = Math.atan((2 * a[p][q]) / (a[p][p] - a[q][q])) / 2;
        const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
        const turned = (u, v) => [cos * u + sin * v, cos * v - sin * u];
        for (const row of a) [row[p], row[q]] = turned(row[p], row[q]);
        for (const m of [a, vectors]) for (let k = 0; k < n; k++) [m[p][k], m[q][k]] = turned(m[p][k], m[q][k]);
      }
    }
  }
  return range(n).map((i) => ({ value: a[i][i], vector: vectors[i] })).sort((u, v) => u.value - v.value);
}
