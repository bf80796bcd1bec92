// The jobs of a background thread. stepper.js has defined `model`.
/* global Run, exactIntervals, judge, model, secondOrderIntervals, simulate */

// Close live nodes are scattered by this many times the sweep's scatter when a control moves. Without a nudge,
// nodes that agree to the last digit would seem to stay in step for long after that has become unstable.
const NUDGE = 30;
let live = null;

/** Whether the live run is flying off. Once a node has left the attractor, a copy is run ahead to see. */
function doomed(run, setup) {
  const [low, high] = model.bounds;
  if (run.escaped()) return true;
  if (low === null || live.time < live.safeUntil || run.seen().every((x) => x > low && x < high)) return false;
  const ahead = new Run(model, { ...setup, start: run.state }).tune(setup, ...live.point);
  ahead.step(Math.round((4 * live.span) / ahead.dt), false);
  live.safeUntil = live.time + live.span;
  return ahead.escaped() || ahead.seen().some((x) => Math.abs(x - (low + high) / 2) > 2 * (high - low));
}

const jobs = {
  measure({ setup, points }) {
    // A browser that has not seen the measuring branch by the time it compiles `advance` must compile it twice.
    new Run(model, setup).tune(setup, ...points[0]).step(40, true);
    return points.map((point) => simulate(model, setup, ...point)).map(({ error, motion }) => ({ error, motion }));
  },

  contour: ({ method, system, epsilon }) => {
    const find = method === "perturbation" ? secondOrderIntervals : exactIntervals;
    return { epsilon, intervals: find(system, epsilon) };
  },

  /** The coupling from which the nodes are in step all the way up to `top`: walk down until they fail, and bisect. */
  needed({ setup, epsilon, top }) {
    const holds = (sigma) => {
      const { error, motion } = simulate(model, { ...setup, duration: 4 * setup.duration }, sigma, epsilon);
      return judge(model, error, motion) === "in step";
    };
    let [yes, no] = [Infinity, top];
    for (; no > top / 100 && holds(no); no /= 1.3) yes = no;
    for (let halving = 0; halving < 4 && yes < Infinity; halving++) {
      const middle = Math.sqrt(yes * no);
      [yes, no] = holds(middle) ? [middle, no] : [yes, middle];
    }
    return Math.sqrt(yes * no);
  },

  /** Carry the live run on for `count` frames, an `interval` apart. It starts anew if it flies off, or on request. */
  watch({ setup, point, version, count, interval, span, restart }) {
    const start = () => new Run(model, { ...setup, seed: setup.seed + live.starts++ }, NUDGE);
    live ??= { time: 0, starts: 0 };
    if (live.version !== version) {
      if (live.seed !== setup.seed) live.run = start();
      else if (live.spread < (NUDGE * model.scatter[model.observed]) / 3) live.run.nudge(NUDGE);
      Object.assign(live, { version, point, span, seed: setup.seed, safeUntil: 0 }).run.tune(setup, ...point);
    }
    return Array.from({ length: count }, (_, frame) => {
      const steps = Math.round(interval / live.run.dt);
      const spread = live.run.step(steps, true) / steps;
      const restarted = (restart && frame === 0) || doomed(live.run, setup);
      if (restarted) Object.assign(live, { run: start().tune(setup, ...point), safeUntil: 0 });
      Object.assign(live, { spread, time: live.time + interval });
      return { time: live.time, spread, restarted, version, seen: live.run.seen() };
    });
  },
};

self.onmessage = ({ data }) => self.postMessage(jobs[data.job](data));
