// The error map: its sweeps, and whether the map and the chapter's boundaries still belong to the settings.
/* global drawLegend, drawMap, format, sweepGrid, sweepSeconds */
/* exported Chart */

// Milliseconds between repaints of a running sweep, which would otherwise take a core from the workers.
const REPAINT = 250;
// A new network or δ is swept unasked after this many milliseconds of rest, if that takes under this many seconds.
const [REST, UNASKED] = [400, 60];
const STOPPED = "Stopped before the map was complete.";
const counted = ({ sigma, epsilon }) => `${sigma.length} × ${epsilon.length} points`;

class Chart {
  constructor(parts, data, engine, redraw) {
    Object.assign(this, { parts, data, engine, redraw });
    parts.stop.addEventListener("click", () => this.endSweep(STOPPED));
  }

  /** Go back to the chapter's map, which belongs to `key`. */
  reset(key) {
    const { map } = this.data;
    this.endSweep("");
    this.chapters = map && { map, key, note: `The chapter's map: ${counted(map)}.` };
    [this.swept, this.earlier] = [null, null];
  }

  follow(settings, address) {
    const { settings: before, data } = this;
    this.settings = settings;
    if (settings.key === before?.key) return;
    this.endSweep(STOPPED);
    this.engine.follow?.(settings);
    const changed = settings.delta !== before?.delta || settings.network !== before.network;
    const lacking = this.chapters && this.current()?.key !== settings.key;
    if (changed && lacking && sweepSeconds(data.model, settings) < UNASKED) {
      this.pending = setTimeout(() => this.startSweep(address), REST);
    }
  }

  startSweep(address) {
    this.endSweep("");
    const { settings, parts, data: { model } } = this;
    const [grid, began] = [counted(sweepGrid(settings.grid)), performance.now()];
    let painted = -Infinity;
    this.earlier = this.current();
    const swept = { map: null, key: settings.key, note: `Simulating ${grid}…` };
    const report = ({ map, share, finished, problem }) => {
      const now = performance.now();
      swept.map = map ?? swept.map;
      if (problem) parts.problem.textContent = problem;
      if (problem || finished) this.endSweep(problem ? "" : `Done: ${grid} in ${format((now - began) / 1000, 2)} s.`);
      else if (now - painted > REPAINT || !share) {
        [parts.progress.value, painted] = [share ?? parts.progress.value, now];
        this.redraw();
      }
    };
    this.swept = swept;
    // An engine may refuse at once, before it has said how to stop it.
    this.stop = this.engine({ model, settings, address }, (news) => queueMicrotask(() => report(news)));
    this.showRunning(true);
  }

  endSweep(note) {
    clearTimeout(this.pending);
    if (!this.stop) return;
    this.stop();
    [this.stop, this.swept.note] = [null, note];
    this.showRunning(false);
  }

  showRunning(running) {
    const { stop, rerun, progress } = this.parts;
    if (document.activeElement === stop) rerun.focus();
    [stop.disabled, progress.hidden, progress.value] = [!running, !running, 0];
    this.redraw();
  }

  /** The latest map of these settings or else, as out of date, of this network. Never one of another network. */
  current() {
    const networkOf = (key) => JSON.parse(key).network;
    const maps = [this.swept, this.earlier, this.chapters].filter((one) => one?.map);
    return maps.find(({ key }) => key === this.settings.key)
      ?? maps.find(({ key }) => networkOf(key) === networkOf(this.settings.key));
  }

  draw(computed, point) {
    const { parts, data, settings } = this;
    const shown = this.current();
    const stale = shown?.key !== settings.key;
    const contours = { ...(settings.original ? data.boundaries : {}), ...computed };
    const picture = { grid: settings.grid, map: shown?.map, stale, contours, point };
    this.axes = drawMap(parts.map, picture, data);
    drawLegend(parts.legend, picture, data);
    parts.stale.hidden = !stale || Boolean(this.stop);
    parts.stale.textContent = `${shown ? "Out of date" : "No map yet"}: run the sweep`;
    const hasLapsed = (method) => !contours[method] && !data.boundaries[method].frozen;
    const lapsed = Object.keys(data.boundaries).filter(hasLapsed);
    const names = lapsed.map((method) => `“${data.look.lines[method].label}”`).join(", ");
    parts.lapsed.textContent = names && `Available only for the chapter's own network and δ: ${names}.`;
    const note = [this.swept, this.chapters].find((one) => one?.key === settings.key)?.note ?? "";
    if (parts.status.textContent !== note) parts.status.textContent = note;
  }
}
