// Writes the function that steps one model on one network, from the model's formulas.
// For a small network every node and link is spelled out in local variables, which is several times faster.
/* global range */
/* exported stepperSource */

// Browsers do not optimise a function that is much longer than this.
const LONGEST_SOURCE = 45000;

/** How to spell a node's variable, a statement for each node, and the sum over a node's links: written out. */
function unrolled(rows, mutual) {
  return {
    at: (name, node) => `${name}_${node}`,
    each: (write) => range(rows.length).map((node) => `{ ${write(node)} }`).join("\n"),
    sum: (name, node, write) => {
      const terms = rows[node].map(([other, weight]) => {
        const factor = weight === 1 ? "" : `${weight} * `;
        // A mutual pull is spelled alike at both ends of its link, so that it is computed once.
        return mutual && other < node ? `- ${factor}(${write(other, node)})` : `+ ${factor}(${write(node, other)})`;
      });
      return `const ${name} = ${terms.toReversed().join(" ") || 0};`;
    },
    outside: () => "",
    inside: (names) => `let ${names.flatMap((name) => rows.map((_, node) => `${name}_${node} = 0`)).join(", ")};`,
  };
}

/** The same in loops over arrays. */
function looped(rows) {
  const starts = [0];
  for (const row of rows) starts.push(starts.at(-1) + row.length);
  const [others, weights] = [0, 1].map((part) => rows.flat().map((link) => link[part]));
  return {
    at: (name, node) => `${name}[${node}]`,
    each: (write) => `for (let i = 0; i < ${rows.length}; i++) { ${write("i")} }`,
    sum: (name, node, write) => `let ${name} = 0;
      for (let link = starts[${node}], end = starts[${node} + 1]; link < end; link++) {
        const j = others[link];
        ${name} += weights[link] * (${write(node, "j")});
      }`,
    outside: (names) => `const starts = Int32Array.from([${starts}]), others = Int32Array.from([${others}]),
      weights = Float64Array.from([${weights}]), ${names.map((name) => `${name} = new Float64Array(${rows.length})`)};`,
    inside: () => "",
  };
}

/** One step: classical Runge–Kutta through the stages a, b and c, or a map's image with its dither and modulus. */
function stepSource(model, { at, each, sum }) {
  const all = (write) => model.slopes.map((_, k) => write(k)).join(" ");
  const fill = (formula, stage, node, other) => formula.replace(/\b([xnsmr])(\d+)\b/g, (_, kind, k) => {
    const name = { x: stage, n: stage, s: "s", m: "s", r: "r" }[kind];
    return at(name + k, "nm".includes(kind) ? other : node);
  });
  const stage = (from, to, lead) => {
    const send = (i, k) => model.signals[k] && `${at(`s${k}`, i)} = ${fill(model.signals[k], from, i)};`;
    const pull = (i, k) => model.links[k] && sum(`u${k}`, i, (...ends) => fill(model.links[k], from, ...ends));
    const move = (i, k) => `${at(to + k, i)} = ${lead((name) => at(name + k, i))} ${fill(model.slopes[k], from, i)};`;
    return each((i) => all((k) => send(i, k))) + each((i) => all((k) => pull(i, k)) + all((k) => move(i, k)));
  };
  if (!model.discrete) {
    return stage("x", "a", (v) => `${v("x")} + half *`) + stage("a", "b", (v) => `${v("x")} + half *`)
      + stage("b", "c", (v) => `${v("x")} + dt *`)
      + stage("c", "x", (v) => `(${v("a")} - ${v("x")} + ${v("c")} + 2 * ${v("b")}) * (1 / 3) + sixth *`);
  }
  const settle = (i, k) => {
    const [x, image, period] = [at(`x${k}`, i), at(`a${k}`, i), model.periods[k]];
    const dithered = model.clocks[k] ? image : `${image} + (offset + gain * ${image})`;
    return `${x} = ${dithered};` + (period ? `${x} -= ${period} * Math.floor(${x} * ${1 / period});` : "");
  };
  return `draw = (Math.imul(draw, 1664525) + 1013904223) | 0;
    const share = draw * 2 ** -32 + 0.5, offset = ${model.dither.offset} * share, gain = ${model.dither.gain} * share;
    ${stage("x", "a", () => "")} ${each((i) => all((k) => settle(i, k)))}`;
}

/** Add the standard deviation over the nodes of the observed variable, on a line or on a circle, to `total`. */
function spreadSource(model, { at, each }, nodes) {
  const places = model.onCircle ? ["Math.cos", "Math.sin"] : [""];
  const seen = (node) => at(`x${model.observed}`, node);
  const squares = places.map((place) => `{ let mean = 0; ${each((i) => `mean += ${place}(${seen(i)});`)}
    mean *= ${1 / nodes}; ${each((i) => `const d = ${place}(${seen(i)}) - mean; squares += d * d;`)} }`);
  return `let squares = 0; ${squares.join("")} total += Math.sqrt(squares * ${1 / nodes});`;
}

/**
 * Return a script that defines `model` and `advance`. That moves `state` on by some `steps`, given each node's
 * `own` frequency or parameter and a seed to `draw` the dither from, and returns the summed spread if told to.
 */
function stepperSource(model, rows) {
  const variables = range(model.slopes.length);
  const names = ["r0", ...[..."xabcs"].flatMap((letter) => variables.map((k) => letter + k))];
  const write = (form) => {
    const pairs = (i) => variables.map((k) => [form.at(`x${k}`, i), `state[${i} * ${variables.length} + ${k}]`]);
    return `function advance(state, own, sigma, dt, steps, draw, measure) {
      ${form.inside(names)}
      const half = dt / 2, sixth = dt / 6;
      let total = 0, T = 0, K = 0, Q = 0;
      ${form.each((i) => `${form.at("r0", i)} = own[${i}]; ${pairs(i).map(([x, kept]) => `${x} = ${kept}`)};`)}
      for (let step = 0; step < steps; step++) {
        ${stepSource(model, form)}
        if (measure) { ${spreadSource(model, form, rows.length)} }
      }
      ${form.each((i) => `${pairs(i).map(([x, kept]) => `${kept} = ${x}`)};`)}
      return total;
    }${form.outside(names)}`;
  };
  const spelled = rows.length <= 40 ? write(unrolled(rows, model.mutual)) : "";
  const stepper = spelled && spelled.length <= LONGEST_SOURCE ? spelled : write(looped(rows));
  return `"use strict"; const model = ${JSON.stringify(model)};\n${stepper}\n`;
}
