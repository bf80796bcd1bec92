// The form's fields: filling them in, and reading them back as checked settings.
/* global FAMILIES, capitalised, familyNetwork, normalised, randomPattern, range, sigmaRange, theorySystem, verdicts */
/* exported Form */

const MOST_NODES = 30;
const [RANDOM, OWN] = ["Random", "Your own"];
const rounded = (values, digits) => values.map((value) => Number(value.toFixed(digits)));

function demand(holds, sentence) {
  if (!holds) throw new RangeError(sentence);
}

function whole(field, name, least, most = 1e9) {
  const value = field.valueAsNumber;
  const span = most < 1e9 ? `from ${least} to ${most}` : `from ${least} up`;
  demand(Number.isInteger(value) && value >= least && value <= most, `${name} must be a whole number ${span}.`);
  return value;
}

/** Its methods throw a RangeError that says what is wrong with a field. */
class Form {
  constructor(form, data) {
    Object.assign(this, { fields: form.elements, data });
    const families = Object.keys(FAMILIES).map((name) => new Option(capitalised(name), name));
    this.fields.network.append(...data.networks.map(({ label }) => new Option(label)), ...families);
    [this.chapters] = Object.values(data.patterns);
  }

  reset() {
    const { fields, data } = this;
    for (const [name, value] of Object.entries(data.grid)) fields[name].value = value;
    [fields.network.selectedIndex, fields.graphSeed.value, this.draws, this.network] = [0, 1, data.grid.seed + 1, null];
    this.followNetwork();
    if (data.view !== "game") return;
    // The game starts from a poor pattern: a lucky draw could have won already.
    const draws = range(12).map((seed) => randomPattern(this.chapters.length, seed));
    const systems = draws.map((delta) => theorySystem(data.frozen, this.network, delta));
    const curvatures = systems.map((system) => (system && verdicts(system)[0]?.positive.c2) ?? 0);
    this.setPattern(draws[curvatures.indexOf(Math.max(...curvatures))]);
  }

  /** Follow the field with this name, which the reader has changed. */
  follow(name) {
    this.remark = "";
    if (!this.network || ["network", "nodes", "graphSeed"].includes(name)) this.followNetwork();
    else if (name === "pattern") this.choosePattern(this.fields.pattern.value);
    else if (name === "draw") this.choosePattern(RANDOM, ++this.draws);
    else if (name === "design") this.choosePattern(this.fields.pattern.options[0].value);
    else if (name === "delta" || !this.delta) this.readPattern();
  }

  /** A network brings a range of σ that frames its transitions, and keeps δ if that fits it. */
  followNetwork() {
    const { fields, data } = this;
    const [given, family] = [data.networks[fields.network.selectedIndex], fields.network.value];
    if (!given && fields.nodes.disabled) fields.nodes.value = Math.min(fields.nodes.valueAsNumber, MOST_NODES);
    [fields.nodes.disabled, fields.graphSeed.disabled, this.network] = [Boolean(given), family !== "random", null];
    const seed = family === "random" ? whole(fields.graphSeed, "The graph's seed", 0) : 0;
    this.network = given ?? familyNetwork(family, whole(fields.nodes, "The number of nodes", 2, MOST_NODES), seed);
    const nodes = this.network.rows.length;
    fields.nodes.value = nodes;
    [fields.sigma_min.value, fields.sigma_max.value] = sigmaRange(data, this.network);
    const before = fields.pattern.value;
    const names = [...Object.keys(data.patterns).filter((name) => data.patterns[name].length === nodes), RANDOM, OWN];
    fields.pattern.replaceChildren(...names.map((name) => new Option(name)));
    const kept = this.network !== data.networks[0] && this.delta?.length === nodes && names.includes(before);
    this.choosePattern(kept ? before : names[0]);
  }

  choosePattern(name, draw = this.draws) {
    const delta = name === RANDOM ? randomPattern(this.network.rows.length, draw) : this.data.patterns[name];
    this.setPattern(delta ?? this.delta ?? randomPattern(this.network.rows.length, draw), name);
  }

  setPattern(delta, name = OWN) {
    [this.delta, this.fields.pattern.value, this.fields.delta.value] = [delta, name, rounded(delta, 3).join(", ")];
  }

  readPattern() {
    const [text, nodes] = [this.fields.delta.value, this.network.rows.length];
    const typed = (text.replaceAll("−", "-").match(/[^\s,;()[\]]+/g) ?? []).map(Number);
    this.delta = null;
    demand(typed.every(Number.isFinite), `δ must be a list of numbers; got “${text}”.`);
    demand(typed.length === nodes, `δ needs one value for each of the ${nodes} nodes; got ${typed.length}.`);
    const delta = normalised(typed);
    demand(delta, "All nodes have the same value, so there is no mismatch.");
    if (delta.some((value, i) => Math.abs(value - typed[i]) > 2e-3)) {
      this.remark = `You typed ${typed.join(", ")}. It was centred and scaled so that Σδ = 0 and Σδ² = 1.`;
    }
    this.setPattern(delta);
  }

  /** Return the settings. Their `parameters` are a notebook's, without a network or δ that is the chapter's. */
  read() {
    const { network, delta, data, fields } = this;
    const grid = Object.fromEntries(Object.keys(data.grid).map((name) => [name, fields[name].valueAsNumber]));
    const { sigma_min: low, sigma_max: high, epsilon_max: reach, duration, seed } = grid;
    demand(low >= 0 && low < high, "The range of σ must start at 0 or more, and end above its start.");
    demand(reach > 0, "The range of |ε| must end above 0.");
    const stops = data.model.detuned && delta.some((value) => reach * Math.abs(value) >= 1);
    demand(!stops, "This gives a node a frequency 1 + εδ ≤ 0. Lower the range of |ε|, or the largest δ.");
    demand(duration >= data.model.dt, `The duration must be at least ${data.model.dt}.`);
    whole(fields.resolution, "The resolution", 2, Math.max(160, data.grid.resolution));
    whole(fields.seed, "The seed", 0);
    const original = network === data.networks[0] && delta === this.chapters;
    const system = original ? {} : { network: network.name, delta: JSON.stringify(rounded(delta, 6)) };
    const setup = { delta, bound: network.bound, duration, seed, apart: data.view === "opening" };
    const parameters = JSON.parse(JSON.stringify({ ...system, ...grid }));
    return { network, delta, grid, setup, original, parameters, key: JSON.stringify(parameters) };
  }
}
