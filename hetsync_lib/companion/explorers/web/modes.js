// One slider, with which σ moves a network's modes along the master stability curve.
/* global Axes, format */
/* exported showModes */

const subscript = (number) => String(number).replace(/./g, (digit) => "₀₁₂₃₄₅₆₇₈₉"[digit]);

/** The height of a `curve` of points at `x`, by straight lines between them. */
function heightAt(curve, x) {
  const after = curve.findIndex(([place]) => place > x);
  const [[x0, y0], [x1, y1]] = after < 0 ? curve.slice(-2) : curve.slice(Math.max(after - 1, 0));
  return y0 + ((y1 - y0) * (x - x0)) / (x1 - x0);
}

function stabilitySentence(rates) {
  const growing = rates.flatMap((rate, k) => (rate >= 0 ? [k + 1] : []));
  if (growing.length === 0) return "Every mode decays, so synchrony is stable.";
  if (growing.length === 1) return `Mode ${growing[0]} grows, so synchrony is unstable.`;
  if (growing.length === rates.length) return "All modes grow, so synchrony is unstable.";
  return `${growing.length} of the ${rates.length} modes grow, so synchrony is unstable.`;
}

function showModes(parent, { markup, curve, gammas, colours }) {
  const root = new DOMParser().parseFromString(markup, "text/html").body.firstElementChild;
  parent.append(root);
  const [status, canvas, slider, value] = ["p", "canvas", "input", "span"].map((tag) => root.querySelector(tag));
  const [right, heights] = [curve.at(-1)[0], [0, ...curve.map(([, rate]) => rate)]];
  const [low, high] = [Math.min(...heights), Math.max(...heights)];
  const draw = () => {
    const sigma = (slider.valueAsNumber * right) / gammas.at(-1);
    const rates = gammas.map((gamma) => heightAt(curve, sigma * gamma));
    value.textContent = slider.ariaValueText = format(sigma);
    status.textContent = stabilitySentence(rates);
    if (!canvas.clientWidth) return;
    const axes = new Axes(canvas, [0, 1.03 * right], [low - 0.08 * (high - low), high + 0.15 * (high - low)]);
    axes.line([[0, 0], [1.03 * right, 0]], "#888888", 1);
    axes.line(curve, colours.curve, 2.6);
    axes.frame("Eigencoupling ζ = σγ", "Growth rate Ψ");
    rates.forEach((rate, k) => {
      const point = [sigma * gammas[k], rate];
      axes.dot(point, 6, rate >= 0 ? colours.grows : colours.decays, "white");
      const crowded = k > 0 && axes.x(point[0]) - axes.x(sigma * gammas[k - 1]) < 14;
      if (!crowded) axes.text(`ζ${subscript(k + 1)}`, axes.x(point[0]) + 8, axes.y(rate) - 15);
    });
  };
  slider.addEventListener("input", draw);
  new ResizeObserver(draw).observe(root);
  new MutationObserver(draw).observe(document.documentElement, { attributeFilter: ["data-theme"] });
  new MutationObserver(draw).observe(document.body, { attributeFilter: ["data-jp-theme-name"] });
}
