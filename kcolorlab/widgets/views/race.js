import { chart, swatch } from "./chart.js";
import {
  button,
  entry,
  html,
  labeled,
  menu,
  numberOrText,
  numeral,
  refill,
  setText,
} from "./dom.js";
import { runButton, statusLine, widget } from "./widget.js";

function parameterControl({ name, kind, choices, help, live, value }, onchange) {
  let control;
  if (kind === "switch") {
    const node = html("input", { type: "checkbox", onchange: () => onchange(node.checked) });
    control = { node, show: (checked) => (node.checked = checked) };
  } else if (kind === "menu") {
    const node = menu(
      choices.map((choice) => [choice, choice]),
      onchange,
    );
    control = { node, show: (choice) => node.value === choice || (node.value = choice) };
  } else {
    control = entry({ size: Math.max(value.length + 1, 6), placeholder: "none" }, onchange);
  }
  const effect = live ? "acts on the running search" : "sends it back to the start";
  return { ...control, node: labeled(name, control.node, `${help}\nA change ${effect}.`.trim()) };
}

function entrantRow(setup, { label, controls }, index, send) {
  const inputs = controls.map((control) =>
    parameterControl(control, (typed) => send("_set_parameter", label, control.name, typed)),
  );
  const settings = html(
    "div",
    { class: "kc-bar kc-settings", hidden: "" },
    inputs.map(({ node }) => node),
  );
  const toggle = button("Settings", undefined, () => {
    settings.hidden = !settings.hidden;
    toggle.ariaPressed = !settings.hidden;
  });
  toggle.disabled = controls.length === 0;
  const cells = [html("b"), html("span"), html("span"), html("span", { class: "kc-name" })];
  const node = html(
    "div",
    { class: "kc-entrant", role: "group", "aria-label": label },
    swatch(setup.palette, index),
    html("span", { class: "kc-name", title: label }, label),
    cells,
    toggle,
    button("Remove", undefined, () => send("_remove", label)),
    settings,
  );

  function draw({ cost, foundAt, iterations, state, controls }, settled) {
    const best = cost !== null && [
      numeral(cost),
      `${numeral(Number(foundAt.toPrecision(2)))} s`,
      numeral(iterations),
    ];
    const texts = [...(best || ["", "", ""]), state];
    cells.forEach((cell, i) => setText(cell, texts[i]));
    if (settled) controls.forEach(({ value }, i) => inputs[i].show(value));
  }

  return { node, draw };
}

export const view = widget("race", ({ setup, send, setLook }) => {
  const run = runButton(send);
  const reset = button("Reset", "Put all algorithms back at the start", () => send("reset"));
  const seconds = entry({ size: 4 }, (text) => send("_set_seconds", numberOrText(text)));
  const seed = entry({ size: 9 }, (text) => send("_set_seed", text.trim()));
  const add = menu([["", "choose…"], ...setup.algorithms.map((name) => [name, name])], (name) => {
    add.value = "";
    send("_add", name);
  });
  const status = statusLine();
  const plot = chart(setup, setLook, { xLabel: "seconds of its own time", unit: 0.0001 });
  const headings = ["", "", setup.measure, "found at", "iterations"].map((text) =>
    html("span", {}, text),
  );
  const table = html("div");
  let rows = new Map();

  function draw(frame, settled) {
    run.draw(frame, frame.done ? "Run again" : "Run");
    reset.disabled = !frame.started;
    setText(status, frame.status);
    if (settled) {
      seconds.show(frame.seconds);
      seed.show(frame.seed);
    }
    plot.draw(frame.entrants, frame);
    // A row is rebuilt only when its shape changes, so that open settings stay open.
    const shapes = frame.entrants.map(({ label, controls }, i) =>
      JSON.stringify([i, label, controls.map(({ name, kind }) => [name, kind])]),
    );
    if (String(shapes) !== String([...rows.keys()])) {
      const rowAt = (shape, i) => rows.get(shape) ?? entrantRow(setup, frame.entrants[i], i, send);
      rows = new Map(shapes.map((shape, i) => [shape, rowAt(shape, i)]));
      refill(
        table,
        [...rows.values()].map(({ node }) => node),
      );
    }
    shapes.forEach((shape, i) => rows.get(shape).draw(frame.entrants[i], settled));
  }

  return {
    title: "Race",
    nodes: [
      html(
        "div",
        { class: "kc-bar" },
        [run.node, reset],
        labeled("seconds each", seconds.node, "They take turns on one core"),
        labeled("seed", seed.node),
        labeled("add an algorithm", add),
      ),
      status,
      plot.node,
      html(
        "div",
        { class: setup.measure !== "colors" && "kc-costs" },
        html("div", { class: "kc-entrant kc-heading" }, headings),
        table,
      ),
    ],
    draw,
  };
});
