// Joins the form, the map, the moving network and the pattern of one explorer.
/* global Chart, Form, Live, Pattern, commandLine, format, stepperSource */
/* exported View */

class View {
  constructor(parent, data, engine) {
    const root = new DOMParser().parseFromString(data.markup, "text/html").body.firstElementChild;
    root.dataset.view = data.view;
    for (const part of root.querySelectorAll("[data-views]")) part.hidden = !part.dataset.views.includes(data.view);
    parent.append(root);
    const parts = {};
    for (const part of root.querySelectorAll("[data-part]")) parts[part.dataset.part] = part;
    const redraw = () => this.redraw();
    const complain = (message) => (parts.problem.textContent = `The computation failed in this browser. ${message}`);
    const drag = (delta) => this.change(() => this.form.setPattern(delta));
    Object.assign(this, { root, data, parts, form: new Form(root, data), live: new Live(parts, data, complain) });
    this.chart = new Chart(parts, data, engine, redraw);
    this.pattern = new Pattern(parts, data, drag, redraw, complain);
    parts.rerunning.hidden ||= !data.command;
    this.reset();
    this.listen();
  }

  listen() {
    const { root, parts: { map, sigma, epsilon, difference, reset, draw, design } } = this;
    const follow = (name) => this.change(() => this.form.follow(name));
    root.addEventListener("change", ({ target }) => target.name && follow(target.name));
    root.addEventListener("submit", (event) => {
      event.preventDefault();
      if (follow("")) this.chart.startSweep(this.address);
    });
    // JupyterLab would take the arrows for moving between cells.
    root.addEventListener("keydown", (event) => event.key.startsWith("Arrow") && event.stopPropagation());
    for (const button of [draw, design]) button.addEventListener("click", () => follow(button.dataset.part));
    reset.addEventListener("click", () => this.reset());
    for (const slider of [sigma, epsilon, difference]) slider.addEventListener("input", () => this.pick());
    const under = (event) => this.chart.axes?.locate(event.offsetX, event.offsetY);
    map.addEventListener("pointermove", (event) => event.pointerType === "mouse" && this.pick(under(event)));
    map.addEventListener("pointerleave", () => this.pick());
    map.addEventListener("click", (event) => this.pin(under(event)));
    const refresh = () => this.redraw(true);
    this.observers = [new ResizeObserver(refresh), new MutationObserver(refresh)];
    this.observers[0].observe(root);
    this.observers[1].observe(document.documentElement, { attributeFilter: ["data-theme"] });
    this.observers[1].observe(document.body, { attributeFilter: ["data-jp-theme-name"] });
  }

  reset() {
    this.chart.reset(JSON.stringify(this.data.grid));
    [this.parts.sigma.value, this.parts.epsilon.value] = [0.6, this.data.view === "game" ? 1 : 0.6];
    this.change(() => this.form.reset());
  }

  /** Apply an `edit` to the form and follow it. Return whether the settings are valid. */
  change(edit) {
    const { parts, data, settings: before } = this;
    try {
      edit();
      this.settings = this.form.read();
    } catch (error) {
      if (!(error instanceof RangeError)) throw error;
      parts.problem.textContent = `${error.message} The pictures still show the last valid settings.`;
      return false;
    }
    const { settings } = this;
    [parts.problem.textContent, parts.remark.textContent] = ["", this.form.remark ?? ""];
    if (settings.network !== before?.network) {
      URL.revokeObjectURL(this.address);
      const scripts = [stepperSource(data.model, settings.network.rows), data.worker];
      this.address = URL.createObjectURL(new Blob(scripts, { type: "text/javascript" }));
    }
    if (data.command) parts.command.textContent = commandLine(data.command, settings);
    this.chart.follow(settings, this.address);
    if (data.view !== "opening") this.pattern.follow(settings, this.address);
    this.pick();
    return true;
  }

  /** The ranges that the point's sliders, which run from 0 to 1, stand for. */
  get ranges() {
    const { sigma_min: low, sigma_max: high, epsilon_max: reach } = this.settings.grid;
    return this.data.view === "opening" ? { difference: [0, reach] } : { sigma: [low, high], epsilon: [-reach, reach] };
  }

  /** Move the sliders to a clicked point. */
  pin(point) {
    if (!point) return;
    Object.entries(this.ranges).forEach(([name, [low, high]], i) => {
      this.parts[name].value = (point[i] - low) / (high - low);
    });
    this.pick();
  }

  /** Simulate the point under the pointer or, without one, the sliders' point. */
  pick(pointed) {
    const { parts, settings } = this;
    const pinned = Object.entries(this.ranges).map(([name, [low, high]]) => {
      const value = low + parts[name].valueAsNumber * (high - low);
      parts[`${name}Value`].textContent = parts[name].ariaValueText = format(value, name === "sigma" ? 4 : 3);
      return value;
    });
    if (this.data.view === "opening") pinned.unshift((settings.grid.sigma_min + settings.grid.sigma_max) / 2);
    this.point = pointed ?? pinned;
    this.live.follow(settings, this.address, this.point);
    this.redraw();
  }

  /** Draw the map, or `everything`, at the next frame, however often this is called before it. */
  redraw(everything = false) {
    this.everything ||= everything;
    this.frame ??= requestAnimationFrame(() => {
      if (this.parts.map.clientWidth > 0) this.chart.draw(this.pattern.contours, this.point);
      if (this.everything) for (const panel of [this.live, this.pattern]) panel.draw();
      [this.frame, this.everything] = [null, false];
    });
  }

  close() {
    this.chart.endSweep("");
    this.live.play(false);
    for (const panel of [this.live, this.pattern]) panel.stop();
    for (const observer of this.observers) observer.disconnect();
  }
}
