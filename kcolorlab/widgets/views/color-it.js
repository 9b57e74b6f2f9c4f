import { button, counted, html, setText } from "./dom.js";
import { classStyle, drawing } from "./drawing.js";
import { statusLine, widget } from "./widget.js";

function progress({ edges, rivalK }, colors) {
  const conflicts = edges.filter(([u, v]) => colors[u] >= 0 && colors[u] === colors[v]).length;
  const used = colors.filter((color) => color >= 0);
  const [k, left] = [new Set(used).size, colors.length - used.length];
  const proper = `A proper coloring with ${counted(k, "color")}`;
  if (k === 0) return `Pick a color, then click vertices. DSATUR uses ${counted(rivalK, "color")}.`;
  if (conflicts) return `${counted(conflicts, "conflict")}: the ends of a red edge share a color.`;
  if (left) {
    const toGo = counted(left, "vertex", "vertices");
    return `${counted(k, "color")} so far, and ${toGo} to go. DSATUR uses ${rivalK}.`;
  }
  if (k === rivalK) return `${proper}: a tie with DSATUR.`;
  if (k < rivalK) return `${proper}: you beat DSATUR, which uses ${rivalK}!`;
  return `${proper}. DSATUR uses ${rivalK}: can you do with fewer?`;
}

export const view = widget("color-it", ({ setup, send, setLook }) => {
  let brush = 0;
  let peeking = false;

  const pick = (color) => () => {
    brush = color;
    setLook({ peeking: false });
  };
  const palette = html("span", { class: "kc-bar" });
  const eraser = button("Eraser", "Take a vertex's color away", pick(null));
  const undo = button("Undo", undefined, () => send("_undo"));
  const clear = button("Clear", "Take all colors away", () => send("reset"));
  const peek = button("Show DSATUR's coloring", undefined, () => setLook({ peeking: !peeking }));
  const ask = button("Can DSATUR be beaten?", undefined, () => send("_ask"));
  const verdict = html("span", { class: "kc-verdict" });
  const status = statusLine();
  const graph = drawing(setup, (vertex) => peeking || send("_click", vertex, brush));

  function draw(frame) {
    peeking = frame.look.peeking;
    // There is always a color to spare.
    const offered = Math.max(setup.rivalK + 1, Math.max(...frame.colors) + 2);
    while (palette.children.length < Math.min(offered, setup.labels.length)) {
      const color = palette.children.length;
      const [fill, ink] = classStyle(setup, color);
      const look = { style: `background:${fill};color:${ink}`, "aria-label": `color ${color}` };
      palette.append(button(String(color), undefined, pick(color), look));
    }
    [...palette.children].forEach((node, color) => (node.ariaPressed = color === brush));
    eraser.ariaPressed = brush === null;
    peek.ariaPressed = peeking;
    undo.disabled = peeking || !frame.undoable;
    clear.disabled = peeking || frame.colors.every((color) => color < 0);
    setText(verdict, frame.verdict);
    const theirs = `DSATUR's coloring, with ${setup.rivalK} colors. Pick a color to go back to yours.`;
    setText(status, peeking ? theirs : progress(setup, frame.colors));
    graph.draw({ colors: peeking ? setup.rival : frame.colors });
  }

  return {
    title: "Color it yourself",
    nodes: [
      html("div", { class: "kc-bar" }, palette, eraser, undo, clear),
      status,
      graph.node,
      html("div", { class: "kc-bar" }, peek, ask, verdict),
    ],
    draw,
  };
});
