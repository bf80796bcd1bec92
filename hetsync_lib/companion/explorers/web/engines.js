// Work off the main thread. Workers start from a Blob, which a page opened as a file may do too.
// An engine sweeps: it takes a `task`, calls `report` with any of { map, share, finished, problem },
// and returns a function that stops it. If it has a `follow`, that is told of every new setting.
/* global format, range, stepLength */
/* exported Errand, browserEngine, kernelEngine, secondsFor, sweepGrid, sweepSeconds */

const CORES = Math.min(navigator.hardwareConcurrency || 2, 8);
const COARSEST = 8;
// What a slow core evaluates in a second, in variables and links, and the longest sweep that is begun.
const SPEED = 5e8;
const LONGEST_SWEEP = 900;

/** Runs one job at a time. Of the requests that come meanwhile, only the last is kept. */
class Errand {
  constructor(address, fail) {
    this.worker = new Worker(address);
    this.worker.onmessage = ({ data }) => this.finish(() => this.show(data));
    this.worker.onerror = ({ message }) => this.finish(() => fail(message));
  }

  request(message, show) {
    if (this.show) this.waiting = [message, show];
    else {
      this.show = show;
      this.worker.postMessage(message);
    }
  }

  finish(report) {
    report();
    const next = this.waiting;
    [this.show, this.waiting] = [null, null];
    if (next) this.request(...next);
  }

  stop() {
    this.worker.onmessage = null;
    this.worker.terminate();
  }
}

/** Roughly how long one core takes over a span of the model's `time` at one point. */
function secondsFor(model, { network, setup }, point, time) {
  const evaluations = ((model.discrete ? 1 : 4) * time) / stepLength(model, setup, ...point);
  return (evaluations * network.rows.reduce((work, row) => work + model.slopes.length + row.length, 0)) / SPEED;
}

/** The grid that the library would use: ε gets about three quarters as many values as σ, including 0. */
function sweepGrid({ sigma_min: low, sigma_max: high, epsilon_max: reach, resolution }) {
  const tie = resolution % 16 === 12; // Python rounds a half to the even neighbour
  const half = Math.max(1, tie ? Math.floor((resolution * 3) / 8) : Math.round((resolution * 3) / 8));
  return {
    sigma: range(resolution).map((i) => low + ((high - low) * i) / (resolution - 1)),
    epsilon: range(2 * half + 1).map((i) => (reach * (i - half)) / half),
  };
}

/** Roughly how long all cores take over a whole sweep. */
function sweepSeconds(model, settings) {
  const { grid } = settings;
  const { sigma, epsilon } = sweepGrid(grid);
  const each = secondsFor(model, settings, [(grid.sigma_min + grid.sigma_max) / 2, 0], 2 * grid.duration);
  return (each * sigma.length * epsilon.length) / CORES;
}

/** A grid's cells from coarse to fine, each with the size of the block that it stands in for at first. */
function coarseToFine({ sigma, epsilon }) {
  const cells = range(sigma.length * epsilon.length).map((at) => {
    const [row, column] = [Math.floor(at / sigma.length), at % sigma.length];
    let block = COARSEST;
    while (row % block || column % block) block /= 2;
    return { row, column, block };
  });
  return cells.sort((a, b) => b.block - a.block);
}

function browserEngine({ model, settings, address }, report) {
  const { grid, setup } = settings;
  const map = { ...sweepGrid(grid), error: [], motion: [] };
  const [queue, blocks] = [coarseToFine(map), []];
  const [total, seconds] = [queue.length, sweepSeconds(model, settings)];
  const each = (seconds * CORES) / total;
  if (seconds > LONGEST_SWEEP) {
    report({ problem: `This sweep would take your browser about ${format(seconds / 60, 1)} minutes. `
      + "Lower the resolution, the duration or σ: strong coupling needs short steps." });
    return () => {};
  }
  const fill = ({ row, column, block }, { error, motion }) => {
    for (let r = row; r < Math.min(row + block, map.epsilon.length); r++) {
      for (let c = column; c < Math.min(column + block, map.sigma.length); c++) {
        const at = r * map.sigma.length + c;
        if (block < (blocks[at] ?? Infinity)) [blocks[at], map.error[at], map.motion[at]] = [block, error, motion];
      }
    }
  };
  let done = 0;
  const feed = (errand) => {
    const cells = queue.splice(0, Math.ceil(Math.min(0.05 / each, queue.length / CORES)));
    if (cells.length === 0) return;
    const points = cells.map(({ row, column }) => [map.sigma[column], map.epsilon[row]]);
    errand.request({ job: "measure", setup, points }, (found) => {
      cells.forEach((cell, index) => fill(cell, found[index]));
      done += cells.length;
      feed(errand);
      // Until the coarsest blocks cover the map, an earlier one stays in view.
      if (blocks.filter(Boolean).length === total) report({ map, share: done / total, finished: done === total });
    });
  };
  const errands = range(CORES).map(() => new Errand(address, (problem) => report({ problem })));
  errands.forEach(feed);
  return () => errands.forEach((errand) => errand.stop());
}

function kernelEngine(widget) {
  const sweep = ({ settings }, report) => {
    const id = String(Math.random());
    const receive = (message) => message.id === id && report(message);
    widget.on("msg:custom", receive);
    widget.send({ id, parameters: settings.parameters });
    return () => {
      widget.off("msg:custom", receive);
      widget.send({ id });
    };
  };
  return Object.assign(sweep, { follow: ({ parameters }) => widget.send({ settings: parameters }) });
}
