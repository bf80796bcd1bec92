// The error map with its contours and legend, and the curve of U.
/* global Axes, capitalised, contributions, format, judge, logTicks, range */
/* exported drawCurvature, drawLegend, drawMap, nodeColour */

const FAINT = "#88888866";
const nodeColour = (look, node) => look.nodes[node % look.nodes.length];

function cellColour({ model, look }, error, motion) {
  const [state, [low, high]] = [judge(model, error, motion), look.limits];
  if (state in look.marks) return look.marks[state];
  // Faint motion can be out of step with a small error.
  const shown = state === "in step" ? error : Math.max(error, 1.02 * model.bar);
  const part = Math.max(0, Math.log(shown / low) / Math.log(high / low));
  return look.colours[Math.min(look.colours.length - 1, Math.floor(part * look.colours.length))];
}

/** One pixel for each point, stretched over the axes. A point not yet simulated stays clear. */
function drawCells(axes, { sigma, epsilon, error, motion }, data) {
  const image = Object.assign(document.createElement("canvas"), { width: sigma.length, height: epsilon.length });
  const pixels = new ImageData(image.width, image.height);
  const bytes = new DataView(pixels.data.buffer);
  error.forEach((value, at) => {
    const [row, column] = [image.height - 1 - Math.floor(at / image.width), at % image.width];
    const opaque = `${cellColour(data, value, motion[at]).slice(1)}ff`;
    bytes.setUint32(4 * (row * image.width + column), parseInt(opaque, 16));
  });
  image.getContext("2d").putImageData(pixels, 0, 0);
  const [left, top] = [axes.x(sigma[0]), axes.y(epsilon.at(-1))];
  const width = (axes.x(sigma.at(-1)) - left) / (sigma.length - 1);
  const height = (axes.y(epsilon[0]) - top) / (epsilon.length - 1);
  axes.pen.imageSmoothingEnabled = false;
  axes.pen.drawImage(image, left - width / 2, top - height / 2, width * sigma.length, height * epsilon.length);
}

function drawColourBar(axes, { model, look: { colours, limits: [low, high] } }) {
  const { pen, right, top, bottom, ink } = axes;
  const height = (error) => bottom - (Math.log(error / low) / Math.log(high / low)) * (bottom - top);
  const gradient = pen.createLinearGradient(0, bottom, 0, top);
  colours.forEach((colour, i) => gradient.addColorStop(i / (colours.length - 1), colour));
  pen.fillStyle = gradient;
  pen.fillRect(right + 6, top, 15, bottom - top);
  for (const tick of logTicks([low, high], [1, 3])) axes.text(format(tick), right + 24, height(tick), "left");
  axes.text("Error E", right + 6, bottom + 30, "left");
  for (const [words, end, colour] of [["in step", low, "white"], ["out of step", high, "black"]]) {
    Object.assign(axes, { ink: colour }).text(words, right + 14, height(Math.sqrt(end * model.bar)), "center", true);
  }
  axes.ink = ink;
}

/** Draw curves of points in a method's style, on a white halo. */
function drawCurves(axes, curves, { colour, joined, dashes, marker, face }) {
  for (const curve of curves) {
    if (joined && (curve.length >= 5 || !marker)) {
      axes.line(curve, "white", 3.6, dashes.map((length) => length / 1.8));
      axes.line(curve, colour, 2, dashes);
    }
    const edge = face === colour ? "white" : colour;
    if (marker) curve.forEach((point) => point && axes.dot(point, marker === "o" ? 4 : 5, face, edge, marker));
  }
}

/** A boundary's edges as points (σ, ε), with null in the rows that lack them. */
function edgesOf({ epsilon, intervals }) {
  const rows = intervals.map((row) => row.flat());
  return range(Math.max(...rows.map((row) => row.length))).map((k) =>
    rows.map((row, i) => (row[k] > 0 && row[k] < Infinity ? [row[k], epsilon[i]] : null)));
}

/** Draw the contours over `map`, or over dots where there is none, and return the axes. */
function drawMap(canvas, { grid, map, stale, contours, point }, data) {
  const axes = new Axes(canvas, [grid.sigma_min, grid.sigma_max], [-grid.epsilon_max, grid.epsilon_max], { right: 60 });
  const { pen } = axes;
  axes.clipped(() => {
    pen.fillStyle = FAINT;
    for (let x = axes.left + 7; x < axes.right && !(map && stale); x += 14) {
      for (let y = axes.top + 7; y < axes.bottom; y += 14) pen.fillRect(x, y, 1.5, 1.5);
    }
    pen.globalAlpha = stale ? 0.3 : 1;
    if (map) drawCells(axes, map, data);
    for (const [method, style] of Object.entries(data.look.lines)) {
      pen.globalAlpha = contours[method]?.lagging ? 0.45 : 1;
      if (contours[method]) drawCurves(axes, edgesOf(contours[method]), style);
    }
  });
  axes.frame("Coupling σ", "Mismatch ε");
  drawColourBar(axes, data);
  axes.dot(point, 6, "white", "black");
  return axes;
}

function drawLegend(list, { contours, map }, { model, look }) {
  const entry = (label, draw) => {
    const [item, swatch] = ["li", "canvas"].map((tag) => document.createElement(tag));
    list.append(item);
    item.append(swatch, label);
    draw(new Axes(swatch, [0, 1], [-1, 1], { left: 0, right: 0, top: 0, bottom: 0 }));
  };
  list.replaceChildren();
  for (const [, style] of Object.entries(look.lines).filter(([name]) => contours[name])) {
    const points = [-1, -0.3, 0.5, 1.3, 2].map((x) => [x, 0]);
    entry(style.label, (axes) => drawCurves(axes, [points], style));
  }
  const states = new Set(map?.error.map((error, at) => judge(model, error, map.motion[at])));
  for (const [state, colour] of Object.entries(look.marks).filter(([name]) => states.has(name))) {
    entry(capitalised(state), (axes) => axes.line([[0.15, 0], [0.85, 0]], colour, 11));
  }
}

/** U at one transition. Each of the network's eigenvalues is a disc, whose area is its weight in c₂. */
function drawCurvature(canvas, frozen, { transition, zeta, levels, positive }, look) {
  const zetas = levels.map((level) => level.zeta);
  const far = transition === "lower" ? 1.5 * zeta : zeta / 1.5;
  const [first, last] = [Math.min(far, ...zetas), Math.max(far, ...zetas)];
  const span = [first - 0.07 * (last - first), last + 0.07 * (last - first)];
  const along = range(120).map((i) => span[0] + ((span[1] - span[0]) * i) / 119);
  const clear = (U) => (Math.abs(U) > 1e-9 ? U : 0); // rounding error would fill the plot
  const curve = contributions(frozen, zeta, along).map((U, i) => [along[i], clear(U)]);
  const sides = [-1, 1].map((side) => curve.filter(([x]) => side * (x - zeta) > 0 && x >= Math.min(0, first)));
  const shown = sides.filter((points, side) => (side ? last > zeta : first < zeta));
  const distant = shown.flat().filter(([x]) => Math.abs(x - zeta) > 0.15 * (last - first));
  const heights = [0, ...levels.map(({ U }) => clear(U)), ...distant.map(([, U]) => U)];
  const [low, high] = [Math.min(...heights), Math.max(...heights)];
  const margin = 0.22 * (high - low) || 1;
  const axes = new Axes(canvas, span, [low - margin, high + margin], { top: 22, left: 62 });
  axes.clipped(() => {
    axes.line(span.map((x) => [x, 0]), FAINT, 1);
    for (const points of shown) axes.line(points, axes.ink, 1.3);
  });
  for (const { zeta: x, U, weight } of levels) {
    const colour = clear(U) === 0 ? "#888888" : look.nodes[U < 0 ? 0 : 1];
    axes.dot([x, clear(U)], Math.max(1.5, 36 * Math.sqrt(weight)), x === zeta ? "transparent" : `${colour}99`, colour);
  }
  axes.frame("Eigencoupling ζₖ", "U");
  axes.text(`${capitalised(transition)} transition: c₂ = ${format(positive.c2)}`, axes.right, 10, "right");
}
