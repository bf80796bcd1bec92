// The pattern δ as bars to drag, and all that follows from it: the verdicts, U, the contours and the game's scores.
/* global Errand, draggedPattern, drawCurvature, format, nodeColour, paragraphs, range, theorySentences */
/* global theorySystem, verdicts */
/* exported Pattern */

const MOST_BARS = 30;
// A simulated score can be off by this many percent.
const NOISE = 10;
// The rows of the eigenvalue contour on each side of ε = 0, for a matrix of up to each width.
const ROWS = [[20, 10], [45, 5], [90, 2]];

class Pattern {
  /** `dragged` is told of a new δ, and `redraw` of new contours. */
  constructor(parts, data, dragged, redraw, complain) {
    Object.assign(this, { parts, data, redraw, complain, errands: {}, contours: {}, verdicts: [] });
    parts.bars.addEventListener("input", ({ target }) => {
      dragged(draggedPattern(this.settings.delta, Number(target.dataset.node), target.valueAsNumber));
    });
  }

  follow(settings, address) {
    const { parts, data, settings: before } = this;
    const { network, delta, grid } = (this.settings = settings);
    if (network !== before?.network) {
      this.stop();
      const jobs = ["perturbation", "eigenvalue", "full", ...(data.view === "game" ? ["score"] : [])];
      for (const job of jobs) this.errands[job] = new Errand(address, this.complain);
      this.contours = {};
      this.makeBars(network);
    } else if (delta === before.delta && grid.epsilon_max === before.grid.epsilon_max) return;
    this.showBars();
    const system = theorySystem(data.frozen, network, delta);
    this.verdicts = system ? verdicts(system) : [];
    const sentences = theorySentences(data, settings, system, this.verdicts);
    const half = system && ROWS.find(([width]) => delta.length * data.frozen.F.length <= width)?.[1];
    if (system && !half) sentences.push("The network is too large for this page to compute the eigenvalue contours.");
    paragraphs(parts.verdict, sentences);
    if (system) this.findContour("perturbation", system, 15);
    for (const method of half ? ["eigenvalue", "full"] : []) {
      this.findContour(method, theorySystem(data.frozen, network, delta, method === "eigenvalue"), half);
    }
    if (data.view === "game") this.score(system);
    this.draw();
  }

  makeBars({ rows, labels }) {
    const bars = range(rows.length > MOST_BARS ? 0 : rows.length).map((node) => {
      const bar = this.parts.bar.content.firstElementChild.cloneNode(true);
      const [slider, name] = bar.children;
      [slider.dataset.node, slider.ariaLabel, name.textContent] = [node, `δ of node ${labels[node]}`, labels[node]];
      bar.style.setProperty("--colour", nodeColour(this.data.look, node));
      return bar;
    });
    this.parts.bars.replaceChildren(...bars);
    this.parts.drag.hidden = bars.length === 0;
  }

  showBars() {
    this.parts.bars.querySelectorAll("input").forEach((slider, node) => {
      const value = this.settings.delta[node];
      [slider.value, slider.ariaValueText] = [value, format(value, 2)];
      slider.style.setProperty("--value", value);
    });
  }

  /** Until its successor is ready, a contour of the same network stays on show, faded. */
  findContour(method, system, half) {
    const { delta, grid } = this.settings;
    const epsilon = range(2 * half + 1).map((i) => (grid.epsilon_max * (i - half)) / half);
    if (this.contours[method]) this.contours[method].lagging = true;
    this.errands[method].request({ job: "contour", method, system, epsilon }, (found) => {
      this.contours[method] = { ...found, lagging: delta !== this.settings.delta };
      this.redraw();
    });
  }

  /** Simulate the coupling that the reader needs at the largest ε, and set it and their c₂ beside the design's. */
  score(system) {
    const { parts, data, settings: { setup } } = this;
    const { epsilon_max: epsilon, sigma_max: top } = data.grid;
    const measure = (delta, show) => {
      const c2 = system && verdicts({ ...system, delta })[0]?.positive.c2;
      const message = { job: "needed", setup: { ...setup, delta }, epsilon, top };
      this.errands.score.request(message, (needed) => show({ c2, needed }));
    };
    if (!this.design) {
      this.design = {};
      measure(Object.values(data.patterns)[0], (found) => (this.design = found));
    }
    measure(setup.delta, (own) => {
      for (const [name, { c2, needed }] of Object.entries({ own, design: this.design })) {
        parts[`${name}Curvature`].textContent = Number.isFinite(c2) ? format(c2) : "–";
        parts[`${name}Needed`].textContent = needed < Infinity ? format(needed, 3) : "none will do";
      }
      const lead = own.needed === this.design.needed ? 0 : 100 * (1 - own.needed / this.design.needed);
      let words = "The design is ahead.";
      if (lead > -NOISE) words = "You are level with the design.";
      if (lead > NOISE) words = `You beat the design: you need ${format(Math.min(lead, 100), 2)}% less coupling.`;
      [parts.lead.textContent, parts.reach.textContent, parts.scores.hidden] = [words, format(epsilon), false];
    });
  }

  draw() {
    const canvases = [this.parts.lowerU, this.parts.upperU];
    this.parts.curvature.hidden = this.verdicts.length === 0;
    canvases.forEach((canvas, i) => (canvas.hidden = i >= this.verdicts.length));
    if (!this.parts.curvature.clientWidth) return;
    this.verdicts.forEach((verdict, i) => drawCurvature(canvases[i], this.data.frozen, verdict, this.data.look));
  }

  stop() {
    for (const errand of Object.values(this.errands)) errand.stop();
  }
}
