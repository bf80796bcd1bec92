// A pair of axes on a canvas, in the page's own text colour and font.
/* exported Axes, capitalised, format, logTicks */

const capitalised = (words) => words[0].toUpperCase() + words.slice(1);

function format(value, digits = 3) {
  const rounded = Number(value.toPrecision(digits));
  return (rounded !== 0 && Math.abs(rounded) < 1e-4 ? rounded.toExponential() : String(rounded)).replace(/-/g, "−");
}

function powerOfTen(value) {
  return `10${String(Math.round(Math.log10(value))).replace(/./g, (digit) => "⁰¹²³⁴⁵⁶⁷⁸⁹"[digit] ?? "⁻")}`;
}

function linearTicks([low, high], count) {
  const rough = (high - low) / count;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 2, 5, 10].find((factor) => 1.3 * factor * power >= rough);
  const first = Math.ceil(low / step - 1e-9);
  return Array.from({ length: Math.floor(high / step + 1e-9) - first + 1 }, (_, i) => (first + i) * step);
}

function logTicks([low, high], factors, every = 1) {
  const ticks = [];
  for (let power = Math.floor(Math.log10(high)); 10 ** (power + 1) > low; power -= every) {
    ticks.push(...factors.map((factor) => factor * 10 ** power));
  }
  return ticks.filter((tick) => tick >= low && tick <= high);
}

class Axes {
  /** Clear the canvas, matching its pixels to the screen's, and lay out the ranges `x` and `y`. */
  constructor(canvas, x, y, { left = 54, right = 12, top = 8, bottom = 38, log = false } = {}) {
    const { clientWidth: width, clientHeight: height } = canvas;
    const { color, fontFamily } = getComputedStyle(canvas);
    const [across, down] = [width, height].map((length) => Math.round(length * devicePixelRatio));
    if (canvas.width !== across || canvas.height !== down) [canvas.width, canvas.height] = [across, down];
    const pen = canvas.getContext("2d");
    pen.reset();
    pen.scale(devicePixelRatio, devicePixelRatio);
    Object.assign(pen, { font: `12px ${fontFamily}`, textBaseline: "middle", lineJoin: "round" });
    Object.assign(this, { pen, ink: color, xRange: x, yRange: y, log });
    Object.assign(this, { left, right: width - right, top, bottom: height - bottom });
  }

  x(value) {
    const [low, high] = this.xRange;
    return this.left + ((value - low) / (high - low)) * (this.right - this.left);
  }

  y(value) {
    const [low, high] = this.yRange;
    const part = this.log ? Math.log(Math.max(value, low) / low) / Math.log(high / low) : (value - low) / (high - low);
    return this.bottom - part * (this.bottom - this.top);
  }

  /** The data coordinates of a place on the canvas, or null outside the axes. */
  locate(left, top) {
    const parts = [(left - this.left) / (this.right - this.left), (this.bottom - top) / (this.bottom - this.top)];
    if (parts.some((part) => part < 0 || part > 1)) return null;
    return [this.xRange, this.yRange].map(([low, high], i) => low + parts[i] * (high - low));
  }

  /** Call `draw` with everything outside the axes masked. */
  clipped(draw) {
    this.pen.save();
    this.pen.beginPath();
    this.pen.rect(this.left, this.top, this.right - this.left, this.bottom - this.top);
    this.pen.clip();
    draw();
    this.pen.restore();
  }

  /** Join the points [x, y]; a null lifts the pen. */
  line(points, colour, width, dashes = []) {
    const { pen } = this;
    pen.beginPath();
    points.forEach((point, i) => point && pen[points[i - 1] ? "lineTo" : "moveTo"](this.x(point[0]), this.y(point[1])));
    Object.assign(pen, { strokeStyle: colour, lineWidth: width });
    pen.setLineDash(dashes.map((length) => length * width));
    pen.stroke();
    pen.setLineDash([]);
  }

  /** Draw one of matplotlib's markers: "o", "D" or "^". */
  dot([x, y], radius, fill, edge, marker = "o") {
    const { pen } = this;
    const corners = { D: 4, "^": 3 }[marker];
    pen.beginPath();
    if (!corners) pen.arc(this.x(x), this.y(y), radius, 0, 2 * Math.PI);
    for (let i = 0; i < corners; i++) {
      const angle = (2 * Math.PI * i) / corners;
      pen.lineTo(this.x(x) + radius * Math.sin(angle), this.y(y) - radius * Math.cos(angle));
    }
    pen.closePath();
    Object.assign(pen, { fillStyle: fill, strokeStyle: edge, lineWidth: 1.3 });
    pen.fill();
    pen.stroke();
  }

  text(words, left, top, align = "center", upright = false) {
    const { pen } = this;
    pen.save();
    pen.translate(left, top);
    if (upright) pen.rotate(-Math.PI / 2);
    Object.assign(pen, { fillStyle: this.ink, textAlign: align });
    pen.fillText(words, 0, 0);
    pen.restore();
  }

  /** Draw the spines, ticks and labels. An x axis without a label has no ticks either. */
  frame(xLabel, yLabel) {
    const { pen, left, right, top, bottom, yRange } = this;
    pen.fillStyle = this.ink;
    pen.fillRect(left - 1, top, 1, bottom - top + 1);
    pen.fillRect(left, bottom, right - left, 1);
    for (const tick of xLabel ? linearTicks(this.xRange, Math.max(4, (right - left) / 60)) : []) {
      pen.fillRect(this.x(tick) - 0.5, bottom, 1, 5);
      this.text(format(tick, 6), this.x(tick), bottom + 14);
    }
    const room = Math.max(3, (bottom - top) / 45);
    const decades = Math.ceil(Math.log10(yRange[1] / yRange[0]) / room);
    for (const tick of this.log ? logTicks(yRange, [1], decades) : linearTicks(yRange, room)) {
      pen.fillRect(left - 5, this.y(tick) - 0.5, 5, 1);
      this.text(this.log ? powerOfTen(tick) : format(tick, 6), left - 7, this.y(tick), "right");
    }
    this.text(xLabel, (left + right) / 2, bottom + 30);
    this.text(yLabel, 7, (top + bottom) / 2, "center", true);
  }
}
