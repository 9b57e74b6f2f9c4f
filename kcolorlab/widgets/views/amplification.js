import { chart } from "./chart.js";
import { html, labeled, numeral, refill, setText, slider, svg } from "./dom.js";
import { runList, searchControls } from "./search.js";
import { widget } from "./widget.js";

const LEVELS = 20;

function drawMatrix(node, hiddenSizes, matrix) {
  const { width, height } = node.getBoundingClientRect();
  const [left, top, right, bottom] = [22, 10, Math.max(width - 4, 60), Math.max(height - 38, 60)];
  const rows = hiddenSizes.length;
  const columns = Math.max(matrix?.k ?? 0, rows);
  const [dx, dy] = [(right - left) / Math.max(matrix?.widest ?? 0, columns), (bottom - top) / rows];
  // One path for each shade: a thousand elements would be slow to replace.
  const paths = Array(LEVELS + 1).fill("");
  const cells = matrix?.cells ?? [];
  for (let i = 0; i < cells.length; i += 3) {
    const [row, column, count] = cells.slice(i, i + 3);
    const level = Math.ceil(LEVELS * (count / hiddenSizes[row]) ** 0.7);
    paths[level] += `M${left + column * dx},${top + row * dy}h${dx}v${dy}h${-dx}z`;
  }
  const box = (count) => `M${left},${top}h${count * dx}V${bottom}H${left}z`;
  const across = matrix ? `${matrix.k} classes found` : "classes found";
  refill(
    node,
    paths.map((d, level) => d && svg("path", { class: "kc-cells", d, opacity: level / LEVELS })),
    svg("path", { class: "kc-axis", d: box(columns) }),
    svg("path", { class: "kc-target", d: `M${left + rows * dx},${top}V${bottom}` }),
    svg("text", { x: left, y: bottom + 17 }, `${across}, best matches first`),
    svg(
      "text",
      { x: left, y: bottom + 33, class: "kc-note" },
      "A stronger cell holds more of its hidden class.",
    ),
    svg(
      "text",
      { class: "kc-mid", transform: `translate(12,${(top + bottom) / 2})rotate(-90)` },
      `${rows} hidden classes`,
    ),
  );
}

export const view = widget("amplification", ({ setup, send, setLook }) => {
  const controls = searchControls(send);
  const grid = svg("svg", { class: "kc-chart kc-matrix", role: "img", "aria-label": "overlap" });
  const plot = chart(setup, setLook);
  const runs = runList(setup.palette, send);
  const rewind = slider({ min: 0 }, { ondrag: (drop) => send("_look_back", drop) });
  const caption = html("span", { class: "kc-caption" });

  function draw(frame, settled) {
    const { matrix } = frame;
    const lookingBack = matrix !== null && matrix.lookingAt !== null;
    controls.draw(frame, settled);
    drawMatrix(grid, setup.hiddenSizes, matrix);
    plot.draw(frame.runs, frame, lookingBack ? matrix.iteration : null);
    runs.draw(frame);
    rewind.node.disabled = !matrix;
    rewind.node.max = matrix?.drops ?? 0;
    if (settled) rewind.show(matrix?.lookingAt ?? rewind.node.max);
    const share =
      matrix && `${Math.floor(100 * matrix.onDiagonal)}% of the vertices lie on the diagonal`;
    setText(caption, matrix ? `At iteration ${numeral(matrix.iteration)}, ${share}.` : "");
  }

  return {
    title: "Amplification",
    nodes: [
      controls.nodes,
      html("div", { class: "kc-row" }, html("div", { class: "kc-plot" }, grid), plot.node),
      html("div", { class: "kc-bar" }, labeled("look back", rewind.node), caption),
      runs.node,
    ],
    draw,
  };
});
