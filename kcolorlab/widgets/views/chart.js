// Cost against effort, with a curve for each run.
import { axesFor, linearScale, logScale } from "./axes.js";
import { html, refill, svg } from "./dom.js";

const DASHES = ["none", "7 3", "8 3 2 3", "2 3", "9 2 2 2 2 2"];

// The same series have the same look in the matplotlib figure. Black would vanish in the dark.
function seriesStyle(palette, index) {
  const color = palette[index % palette.length];
  return {
    stroke: color === "#000000" ? "currentColor" : color,
    "stroke-dasharray": DASHES[index % DASHES.length],
  };
}

export function swatch(palette, index) {
  const line = svg("path", { class: "kc-curve", d: "M0,6H28", ...seriesStyle(palette, index) });
  return svg("svg", { class: "kc-swatch", width: 28, height: 12 }, line);
}

// Whole costs get whole ticks.
function costScale(costs, ticks) {
  const [low, high] = [Math.min(...costs), Math.max(...costs)];
  const step = costs.every(Number.isInteger) ? 1 : (high - low || Math.abs(high)) / 100;
  return linearScale(Math.max(low - step / 2, low < 0 ? -Infinity : 0), high + step / 2, ticks, step);
}

export function chart({ palette, measure }, setLook, { xLabel = "iterations", unit = 1 } = {}) {
  const name = `${measure} by ${xLabel}`;
  const node = svg("svg", { class: "kc-chart", role: "img", "aria-label": name });
  const log = html("input", { type: "checkbox", onchange: () => setLook({ log: log.checked }) });

  function draw(runs, { target, look }, cursor = null) {
    log.checked = look.log;
    const heights = runs.flatMap((run) => run.points.map(([, k]) => k)).concat(target ?? []);
    const end = Math.max(10 * unit, ...runs.map((run) => run.end));
    const across = log.checked ? logScale(end, unit) : linearScale(0, end, 5, unit);
    // Before the first curve, any numbers on this axis would mislead.
    const up = runs.some((run) => run.points.length > 0)
      ? costScale(heights, node.clientHeight < 200 ? 5 : 10)
      : { ticks: [], share: () => 0.1 };
    const axes = axesFor(node, across, up, xLabel, measure);
    const goal = target !== null && [
      svg("path", { class: "kc-target", d: `M${axes.left},${axes.y(target)}H${axes.right}` }),
      svg("text", { x: axes.left + 6, y: axes.y(target) - 5 }, `target: ${target}`),
    ];
    const curves = runs.map((run, i) => run.points.length > 0 && curve(run, i, axes));
    const now =
      cursor !== null &&
      svg("path", { class: "kc-axis", d: `M${axes.x(cursor)},${axes.top}V${axes.bottom}` });
    refill(node, axes.nodes, goal, now, curves);
  }

  function curve({ points, end, marks = [] }, index, { x, y }) {
    const style = seriesStyle(palette, index);
    const steps = points.map(([at, k], i) => (i ? `H${x(at)}V${y(k)}` : `M${x(at)},${y(k)}`));
    const heightAt = (when) => points.findLast(([at]) => at <= when)[1];
    return [
      svg("path", { class: "kc-curve", d: `${steps.join("")}H${x(end)}`, ...style }),
      marks.map((at) =>
        svg("path", {
          class: "kc-mark",
          d: `M${x(at)},${y(heightAt(at)) - 7}l7,7l-7,7l-7,-7z`,
          fill: style.stroke,
        }),
      ),
      svg("circle", { cx: x(end), cy: y(points.at(-1)[1]), r: 4, fill: style.stroke }),
    ];
  }

  const toggle = html("label", { class: "kc-log" }, log, "log scale");
  return { node: html("div", { class: "kc-plot" }, node, toggle), draw };
}
