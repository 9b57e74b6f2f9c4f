import { button, html, labeled, menu, numeral, refill, setText, slider } from "./dom.js";
import { chip, drawing } from "./drawing.js";
import { runButton, statusLine, widget } from "./widget.js";

function listing(source) {
  const lines = source.map((text) => html("div", {}, text || " "));
  const node = html("pre", { class: "kc-source" }, lines);
  let shown = null;

  function draw(step) {
    lines.forEach((line, i) => {
      line.classList.toggle("kc-passed", step?.passed.includes(i) ?? false);
      line.classList.toggle("kc-line", step?.line === i);
    });
    const current = lines[step?.line];
    if (current !== shown)
      node.scrollTop = current ? current.offsetTop + 44 - node.clientHeight : 0;
    if (node.clientHeight > 0) shown = current; // What is not on the page yet cannot scroll.
  }

  return { node, draw };
}

function stateRows(setup, step, notes) {
  const vertexChip = (vertex) => chip(setup, setup.labels[vertex], step.colors[vertex]);
  const colorChip = (color) => chip(setup, String(color), color);
  const boxed = (...content) => html("span", { class: "kc-box" }, content);
  const looks = {
    "by vertex": ([vertex, value]) =>
      boxed(vertexChip(vertex), html("b", { class: "kc-tag" }, value)),
    vertices: vertexChip,
    classes: (members) => boxed(members.map(vertexChip)),
    colors: colorChip,
    list: boxed,
    text: (text) => html("b", {}, text),
  };
  const all = new Set([...step.colors, ...step.edges.colors]);
  const used = [...all].filter((color) => color >= 0).sort((a, b) => a - b);
  return [{ name: "colors in use", kind: "colors", items: used }, ...step.state].map((row) => [
    html("div", { class: "kc-heading" }, row.name, notes.get(row) ?? ""),
    html(
      "div",
      { class: "kc-items", "data-state": row.name },
      row.items.length ? row.items.map((item) => looks[row.kind](item)) : "none",
    ),
  ]);
}

export const view = widget("stepper", ({ setup, send }) => {
  const play = runButton(send, "Play");
  const backward = [
    button("Start", "Go to the start", () => send("_seek", 0)),
    button("Back", "One step back (←)", () => send("_move", -1)),
  ];
  const forward = [
    button("Next", "One step forward (→)", () => send("_move", 1), { class: "kc-primary" }),
    button("End", "Go to the last step", () => send("_seek")),
  ];
  play.node.className = "kc-wide";
  const option = (rate) => [rate, `${Number(rate.toPrecision(2))} a second`];
  const speed = menu([0.5, 1, 3, 10].map(option), (rate) => send("set_speed", Number(rate)));
  const place = slider({ min: 0, "aria-label": "step" }, { ondrag: (step) => send("_seek", step) });
  const count = html("span", { class: "kc-count" });
  const why = statusLine();
  const graph = drawing(setup);
  const state = html("div", { class: "kc-state" });
  const code = listing(setup.source);

  function onkeydown(event) {
    const clicker = setup.offline ? { PageUp: -1, PageDown: 1 } : {};
    const steps = { ArrowLeft: -1, ArrowRight: 1, ...clicker }[event.key];
    if (!steps || event.target.matches("input, select")) return;
    event.preventDefault();
    send("_move", steps);
  }

  function draw(frame, settled) {
    const { step, known, ended } = frame;
    play.draw(frame);
    // A button that is really disabled would lose the focus, and the arrow keys with it.
    for (const node of backward) node.ariaDisabled = frame.place === 0;
    for (const node of forward) node.ariaDisabled = ended && frame.place === known;
    place.node.max = ended ? known : Math.max(known, 1); // It must move before the first step too.
    if (settled) {
      place.show(frame.place);
      speed.value = frame.speed;
      const [value, text] = option(frame.speed); // Python may set a speed that the menu lacks.
      if (speed.value === "") speed.append(new Option(text, value, false, true));
    }
    const total = known > 0 ? ` of ${numeral(known)}${ended ? "" : "+"}` : "";
    setText(count, `step ${numeral(frame.place)}${total}`);
    setText(why, step?.why ?? "Press Next to take the first step.");
    const first = (kind) => step?.state.find((row) => row.kind === kind && row.items.length > 0);
    const [tagged, ringed] = [first("by vertex"), first("vertices")];
    const colors = step?.colors ?? setup.labels.map(() => -1);
    const marks = { tags: tagged?.items, ringed: ringed?.items, looks: step?.edges };
    graph.draw({ colors, vertex: step?.vertex, ...marks });
    const notes = new Map([
      [tagged, " (also beside the vertices)"],
      [ringed, " (in dashed rings)"],
    ]);
    refill(state, step ? stateRows(setup, step, notes) : []);
    code.draw(step);
  }

  const controls = [backward, forward, play.node, labeled("speed", speed), place.node, count];
  const body = [
    html("div", { class: "kc-bar" }, controls),
    why,
    html("div", { class: "kc-row" }, graph.node, state),
    setup.source.length > 0 && [
      html("div", { class: "kc-heading" }, "code: the marked lines ran for this step"),
      code.node,
    ],
  ];
  const nodes = html("div", { tabindex: -1 }, body);
  (setup.offline ? document : nodes).addEventListener("keydown", onkeydown);
  return { title: setup.name, nodes, draw };
});
