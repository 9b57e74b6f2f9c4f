// Scales and axes, drawn at the real size so that text never shrinks.
import { numeral, svg } from "./dom.js";

export function linearScale(low, high, most = 6, leastStep = 1) {
  const rough = Math.max((high - low) / most, leastStep);
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 2, 5, 10].find((factor) => factor * power >= rough * 0.999);
  const first = Math.floor(low / step);
  const count = Math.max(Math.ceil(high / step) - first, 1);
  return {
    ticks: Array.from({ length: count + 1 }, (_, i) => (first + i) * step),
    share: (value) => (value / step - first) / count,
    value: (share) => (first + share * count) * step,
  };
}

// Linear below `unit`, so that 0 has a place. It grows a decade at a time, and so holds still.
export function logScale(high, unit) {
  const decades = Math.max(Math.ceil(Math.log10(Math.max(high / unit, 1))), 2);
  const lead = 0.3;
  const place = (value) => (value < unit ? (lead * value) / unit : lead + Math.log10(value / unit));
  return {
    ticks: [0, ...Array.from({ length: decades }, (_, i) => unit * 10 ** (i + 1))],
    share: (value) => place(value) / (decades + lead),
  };
}

// Returns the axes' `nodes`, and the functions `x` and `y` from data to pixels.
export function axesFor(node, across, up, xLabel, yLabel) {
  const { width, height } = node.getBoundingClientRect();
  const digits = Math.max(3, ...up.ticks.map((tick) => numeral(tick).length));
  const [left, right] = [27 + 7 * digits, Math.max(width - 30, 100)];
  const [top, bottom] = [10, Math.max(height - 38, 60)];
  const x = (value) => left + (right - left) * across.share(value);
  const y = (value) => bottom - (bottom - top) * up.share(value);
  const widest = 7.5 * numeral(across.ticks.at(-1)).length + 6;
  const every = Math.ceil((widest * across.ticks.length) / (right - left + widest));
  const nodes = [
    up.ticks.map((tick) => [
      svg("path", { class: "kc-grid", d: `M${left},${y(tick)}H${right}` }),
      svg("text", { x: left - 6, y: y(tick) + 4, "text-anchor": "end" }, numeral(tick)),
    ]),
    across.ticks.map((tick, i) => [
      svg("path", { class: "kc-axis", d: `M${x(tick)},${bottom}v4` }),
      i % every === 0 &&
        svg("text", { class: "kc-mid", x: x(tick), y: bottom + 17 }, numeral(tick)),
    ]),
    svg("path", { class: "kc-axis", d: `M${left},${top}V${bottom}H${right}` }),
    svg("text", { class: "kc-mid", x: (left + right) / 2, y: bottom + 33 }, xLabel),
    svg(
      "text",
      { class: "kc-mid", transform: `translate(12,${(top + bottom) / 2})rotate(-90)` },
      yLabel,
    ),
  ];
  return { nodes, x, y, left, right, top, bottom };
}
