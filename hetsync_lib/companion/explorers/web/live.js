// The moving network at the picked point: its nodes, their traces and spread, and whether they are in step.
/* global Axes, Errand, FAINT, format, judge, motionOf, nodeColour, secondsFor, sum */
/* exported Live */

const MOST_TRACES = 12;
const MOST_LINKS = 500;
// The seconds of one core that the whole run at a point may take, and that a stretch of the animation may.
const [PATIENT, BRIEF] = [10, 2];

function drawNetwork(canvas, { rows, directed, labels, places }, levels, look) {
  const count = rows.length;
  const inLine = places?.every(([x]) => x === 0);
  const circle = (node) => [Math.sin, Math.cos].map((wave) => wave((2 * Math.PI * node) / count));
  const points = rows.map((_, node) => (inLine ? [-places[node][1], 0] : (places?.[node] ?? circle(node))));
  const { clientWidth: width, clientHeight: height } = canvas;
  const room = inLine ? width / count / 2.3 : (1.1 * height) / (count + 2);
  const radius = Math.max(2, Math.min(room, inLine ? height / 2 - 18 : 14));
  const side = Math.max(radius + 3, inLine ? 0 : (width - 1.5 * height) / 2 + radius);
  const axes = new Axes(canvas, [-1, 1], [-1, 1], { left: side, right: side, top: radius + 3, bottom: radius + 3 });
  const { pen } = axes;
  const links = rows.flatMap((row, i) => row.filter(([j]) => directed || j < i).map(([j]) => [points[j], points[i]]));
  if (links.length > MOST_LINKS) axes.text(`${links.length} links, not drawn`, width / 2, height / 2);
  for (const [from, to] of links.length > MOST_LINKS ? [] : links) {
    axes.line([from, to], count > 12 ? FAINT : "#888", 1.2);
    if (!directed) continue;
    pen.save();
    pen.translate(axes.x(to[0]), axes.y(to[1]));
    pen.rotate(Math.atan2(axes.y(from[1]) - axes.y(to[1]), axes.x(from[0]) - axes.x(to[0])));
    pen.fillStyle = "#888";
    pen.fill(new Path2D(`M${radius} 0 l${radius / 2 + 2} ${radius / 5 + 1} v${-2 * (radius / 5 + 1)} z`));
    pen.restore();
  }
  const paper = getComputedStyle(canvas).backgroundColor;
  points.forEach((point, node) => {
    axes.dot(point, radius, paper, FAINT);
    axes.dot(point, radius * (0.15 + 0.8 * levels[node]), nodeColour(look, node), nodeColour(look, node));
    const label = count > 12 ? "" : labels[node].slice(0, 8);
    const [x, y] = [axes.x(point[0]), axes.y(point[1])];
    if (inLine) axes.text(label, x, y + radius + 10);
    else if (point[0] < -0.01) axes.text(label, x - radius - 3, y, "right");
    else axes.text(label, x + radius + 3, y, "left");
  });
}

class Live {
  constructor(parts, data, complain) {
    const { discrete, dt } = data.model;
    Object.assign(this, { parts, data, complain, version: 0, frames: [], owed: 0, visible: true });
    // A flow shows a dozen or so oscillations, which pass in five seconds. A map takes four steps a second.
    [this.interval, this.count, this.pace] = discrete ? [1, 40, 4] : [5 * dt, 500, 100];
    [this.span, this.memory] = [this.interval * this.count, (discrete ? 0.4 : 0.2) * this.count];
    const calm = matchMedia("(prefers-reduced-motion: reduce)");
    calm.addEventListener("change", () => this.play(!calm.matches));
    parts.pause.addEventListener("click", () => this.play(!this.playing));
    new IntersectionObserver((entries) => {
      this.visible = entries.at(-1).isIntersecting;
      this.play(this.playing);
    }).observe(parts.live);
    this.playing = !calm.matches;
  }

  play(playing) {
    this.playing = playing;
    this.parts.pause.textContent = playing ? "Pause" : "Play";
    cancelAnimationFrame(this.frame);
    let before = null;
    const tick = (now) => {
      this.owed = Math.min(this.owed + (this.pace * (now - (before ?? now))) / 1000, this.pace / 4);
      before = now;
      // Drawing every frame would take a core from a running sweep.
      const least = this.parts.progress.hidden ? 1 : Math.max(1, this.pace / 6);
      if (this.owed >= least && this.watcher && !this.watcher.show) {
        this.watch(Math.floor(this.owed));
        this.owed %= 1;
      }
      this.frame = requestAnimationFrame(tick);
    };
    if (playing && this.visible) this.frame = requestAnimationFrame(tick);
  }

  /** Carry on with other settings or at another point. A new network, or a pause, gets a fresh run at once. */
  follow(settings, address, point) {
    if (settings.key === this.settings?.key && String(point) === String(this.point)) return;
    if (address !== this.address) {
      this.stop();
      [this.watcher, this.judge] = [0, 1].map(() => new Errand(address, this.complain));
      this.frames = [];
    }
    Object.assign(this, { settings, address, point, version: this.version + 1 });
    const { model, view } = this.data;
    this.tooSlow = secondsFor(model, settings, point, this.span) > BRIEF;
    if (!this.playing || this.frames.length === 0) this.watch(2 * this.count);
    // Nodes can take long to part, so the opening page, which has no map to agree with, looks further ahead.
    const setup = { ...settings.setup, duration: settings.setup.duration * (view === "opening" ? 5 : 1) };
    const [seconds, version] = [secondsFor(model, settings, point, 2 * setup.duration), this.version];
    const report = (words) => {
      const both = `σ = ${format(point[0], 4)} and ε = ${format(point[1])}`;
      const place = view === "opening" ? "this setting" : both;
      this.parts.reading.textContent = `At ${place}, a long run ${words}.`;
    };
    if (seconds > PATIENT) {
      report(`would take about ${format(seconds, 1)} s, and is left out`);
      this.outcome = null;
      this.draw();
      return;
    }
    this.judge.request({ job: "measure", setup, points: [point] }, ([{ error, motion }]) => {
      if (version !== this.version) return;
      this.outcome = judge(model, error, motion);
      const size = error === null || view === "opening" ? "" : `, with E = ${format(error, 2)}`;
      report(error === null ? "escapes to infinity" : `is ${this.outcome}${size}`);
      this.draw();
    });
    if (this.tooSlow) this.draw();
  }

  watch(count) {
    const { settings: { setup }, point, version, interval, span } = this;
    if (this.tooSlow) return;
    const restart = !this.playing || this.stuck;
    this.watcher.request({ job: "watch", setup, point, version, count, interval, span, restart }, (frames) => {
      this.frames = [...this.frames, ...frames].slice(-this.count - 1);
      this.draw();
    });
  }

  /** Whether the nodes stay apart where close ones would lock. */
  get stuck() {
    const { frames, count, memory, data: { model } } = this;
    const waited = frames.slice(-count).filter(({ version, restarted }) => version === this.version && !restarted);
    const spread = sum(this.recent.map((frame) => frame.spread)) / memory;
    return this.outcome === "in step" && waited.length === count && spread > 2 * model.bar;
  }

  /** The frames by which the present is judged: the last few, but none from before a restart. */
  get recent() {
    return this.frames.slice(this.frames.findLastIndex((frame) => frame.restarted) + 1).slice(-this.memory);
  }

  get now() {
    const { recent, memory, interval, data: { model } } = this;
    const samples = recent.map(({ seen }) => seen);
    const motion = recent.length === memory ? motionOf(model, samples, memory * interval) : null;
    return judge(model, sum(recent.map(({ spread }) => spread)) / (recent.length || 1), motion);
  }

  /** What the traces show now, and only then what a full run adds to that. */
  statement() {
    if (this.tooSlow) return "Too slow to animate: the coupling is too stiff, or the network too large.";
    const { now, outcome } = this;
    if (this.frames.slice(-2 * this.memory).some((frame) => frame.restarted)) return "They parted, and were restarted.";
    if (now === "at rest") return "At rest: the oscillation has died.";
    if (now === "in step" && outcome === "in step") return "In step.";
    if (now === "in step") return outcome ? "Close for now, but it will not last." : "In step for now.";
    return outcome === "in step" ? "Out of step for now, but they can fall into step here." : "Out of step.";
  }

  draw() {
    const { parts, frames, settings, data: { model, look } } = this;
    if (!parts.network.clientWidth || !(frames.length || this.tooSlow)) return;
    const statement = this.statement();
    if (parts.statement.textContent !== statement) parts.statement.textContent = statement;
    const shown = model.onCircle ? Math.sin : Number;
    const [low, high] = model.onCircle ? [-1, 1] : [model.low[model.observed], model.high[model.observed]];
    const margin = model.atRest === null && !model.onCircle ? 1 : 0.15 * (high - low);
    const level = (x) => Math.max(0, Math.min(1, 0.5 + (shown(x) - (low + high) / 2) / (high - low + margin)));
    drawNetwork(parts.network, settings.network, (frames.at(-1)?.seen ?? settings.delta).map(level), look);

    const end = frames.at(-1)?.time ?? this.span;
    const [times, timeLabel] = [[end - this.span, end], model.discrete ? "Step" : "Time"];
    const curve = (read) => frames.map((frame) => (frame.restarted ? null : [frame.time, read(frame)]));
    const alone = !parts.spread.clientWidth;
    const axes = new Axes(parts.nodes, times, [low - margin, high + margin], { left: 52, bottom: alone ? 38 : 6 });
    axes.clipped(() => {
      for (let node = 0; node < Math.min(MOST_TRACES, settings.delta.length); node++) {
        axes.line(curve(({ seen }) => shown(seen[node])), nodeColour(look, node), 1.3);
      }
      for (const { time } of frames.filter((frame) => frame.restarted)) {
        axes.line(axes.yRange.map((y) => [time, y]), axes.ink, 1, [4, 3]);
        axes.text("restarted", axes.x(time) - 4, axes.top + 7, "right");
      }
    });
    axes.frame(alone ? timeLabel : "", model.onCircle ? `sin ${look.variable}` : `${look.variable} of each node`);
    if (alone) return;
    const lower = new Axes(parts.spread, times, [model.bar / 1e3, 20 * model.bar], { left: 52, log: true });
    lower.clipped(() => {
      lower.pen.fillStyle = `${look.nodes[0]}30`;
      lower.pen.fillRect(0, lower.y(model.bar), lower.right, lower.bottom);
      lower.line(curve(({ spread }) => spread), lower.ink, 1);
    });
    lower.frame(`${timeLabel} (shaded: in step)`, "Error now");
  }

  stop() {
    for (const errand of [this.watcher, this.judge]) errand?.stop();
  }
}
