// What the explorer says of the theory, and the command that repeats its settings.
/* global capitalised, format, identicalIntervals, theorySystem, verdicts */
/* exported commandLine, paragraphs, theorySentences */

const [PROJECTED, FULL] = ["the paper's projected matrix", "the full matrix"];

function paragraphs(parent, sentences) {
  parent.replaceChildren(...sentences.map((text) => Object.assign(document.createElement("p"), { textContent: text })));
}

function effect({ c1, c2 }, direction, reach) {
  const words = [direction * c1, c2].filter((c) => c !== 0).map((c) => (c > 0 ? "less stable" : "more stable"));
  if (words.length === 0) return "unchanged to second order";
  const turn = Math.abs(c1 / c2);
  const turns = words[0] !== words.at(-1) && turn < reach;
  return turns ? `${words[0]} up to |ε| ≈ ${format(turn, 2)}, then ${words[1]}` : words[0];
}

/** The `other` matrix's curvature, if its sign is not that of `own`. */
function dissentOf(own, other) {
  const side = ["positive", "negative"].find((name) => Math.sign(own[name].c2) !== Math.sign(other[name].c2));
  return side ? other[side].c2 : null;
}

/** A verdict in the library's words. At the `limit` of ε some node differs by the whole nominal value. */
function verdictSentence({ transition, sigma, positive, negative, levels }, limit, projected, dissent) {
  const [own, other] = projected ? [PROJECTED, FULL] : [FULL, PROJECTED];
  const source = dissent === null ? "" : `, according to ${own}`;
  const reach = Math.min(limit, ...levels.map(({ radius }) => radius));
  const terms = Object.entries({ c1: "c₁", c2: "c₂" }).map(([key, name]) => {
    const [up, down] = [format(positive[key]), format(negative[key])];
    return up === down ? `${name} = ${up}` : `${name} = ${up} (ε > 0) or ${down} (ε < 0)`;
  });
  const [up, down] = [effect(positive, 1, reach), effect(negative, -1, reach)];
  const unit = 10 ** (Math.floor(Math.log10(reach)) - 1);
  const sentences = [`${capitalised(transition)} transition, σ = ${format(sigma)}: ${terms.join(", ")}.`];
  if (up === down) sentences.push(`For either sign of ε, synchrony is ${up}${source}.`);
  else sentences.push(`For ε > 0, synchrony is ${up}. For ε < 0, it is ${down}${source}.`);
  sentences.push(`This holds for |ε| well below ${format(Math.floor(reach / unit) * unit)}.`);
  if (dissent !== null) {
    sentences.push(`But the two matrices disagree in sign: ${other} has c₂ = ${format(dissent)}.`);
    sentences.push("They differ by the path through the mean, and only a simulation can decide.");
  }
  return sentences.join(" ");
}

/** The verdicts, or why there are none. */
function theorySentences({ fault, model }, { network, delta }, system, found) {
  if (network.obstacle) return [network.obstacle];
  if (fault) return [`The frozen theory is left out. ${fault}`];
  if (network.directed) return ["The network is directed, so this page leaves out U and c₂, and computes no contours."];
  if (!system) return ["The network is too large for this page to work out U, c₂ and new contours."];
  if (identicalIntervals(system).length === 0) {
    return ["Identical nodes cannot synchronize on this network, says the theory: no σ makes all its modes stable."];
  }
  if (found.length === 0) return ["Identical nodes are stable for every σ, says the theory: there is no transition."];
  const limit = (Math.abs(model.nominal) || 1) / Math.max(...delta.map(Math.abs));
  const { projected } = system.frozen;
  const others = verdicts(theorySystem(system.frozen, network, delta, !projected));
  return found.map((verdict, i) => verdictSentence(verdict, limit, projected, dissentOf(verdict, others[i])));
}

/** The reader's values consist of numbers and fixed names, so single quotes are enough for a shell. */
function commandLine({ start, options, renamed }, { parameters }) {
  const parts = parameters.network ? {} : { ...options };
  for (const [name, value] of Object.entries(parameters)) {
    parts[name] = `-p ${renamed[name] ?? name} ${String(value).startsWith("[") ? `'${value}'` : value}`;
  }
  return [start, ...Object.values(parts)].join(" ");
}
