import { chart } from "./chart.js";
import { button, entry, html, numberOrText, numeral, setText, slider } from "./dom.js";
import { meaningOf, passPicture } from "./pass.js";
import { runList, searchControls } from "./search.js";
import { widget } from "./widget.js";

function weightSliders({ measure, words }, send) {
  const gain = measure === "colors" ? "colors or their sum" : measure;
  const headings = [
    ["reordering", "How the color classes are ordered for the next greedy pass"],
    ["weight", "Each pass draws a reordering with a chance in proportion to its weight"],
    ["", undefined],
    ["share", "The share of the passes"],
    ["gains", `The passes of this run in which it lowered the ${gain}`],
  ].map(([text, title]) => html("span", { class: "kc-heading", title }, text));
  const node = html("div", { class: "kc-sliders" }, headings);
  const rows = new Map();
  const hint = "Move a slider during a run: ◆ marks the change. Tap a name to see what it does.";
  const note = html("p", { class: "kc-hint kc-meaning", "aria-live": "polite" }, hint);

  function addRow(name) {
    const row = { weight: 0, share: html("span") };
    row.box = entry({ inputmode: "decimal", "aria-label": "weight", title: name }, (text) =>
      send("_set_weight", name, numberOrText(text)),
    );
    row.gains = html("span", { "data-gains": name });
    row.slider = slider(
      { min: 0, "aria-label": name },
      {
        ondrag: (weight) => {
          row.weight = weight;
          row.box.show(weight);
          showShares();
        },
        ondrop: (weight) => send("_set_weight", name, weight),
      },
    );
    const explain = () => setText(note, `${name}: ${meaningOf(words, name)}.`);
    const events = { onpointerenter: explain, onclick: explain, onfocus: explain };
    const label = html("span", { class: "kc-name", tabindex: 0, ...events }, name);
    row.slider.node.addEventListener("pointerenter", explain);
    node.append(label, row.slider.node, row.box.node, row.share, row.gains);
    rows.set(name, row);
  }

  function showShares() {
    const total = [...rows.values()].reduce((sum, row) => sum + row.weight, 0);
    for (const row of rows.values()) {
      setText(row.share, `${Math.round((100 * row.weight) / (total || 1))}%`);
    }
  }

  function draw(sliders, settled) {
    const top = Math.max(100, ...sliders.map(({ weight }) => weight));
    for (const { name, weight, gains } of sliders) {
      if (!rows.has(name)) addRow(name);
      const row = rows.get(name);
      setText(row.gains, numeral(gains));
      if (!settled) continue;
      row.slider.node.max = top;
      if (row.slider.show(weight)) row.box.show((row.weight = weight));
    }
    showShares();
  }

  return { node: html("div", { class: "kc-weights" }, note, node), draw };
}

function replayCode() {
  const code = html("pre");
  const copy = button("Copy", undefined, () => {
    getSelection().selectAllChildren(code);
    navigator.clipboard?.writeText(code.textContent);
  });
  const node = html("details", {}, html("summary", {}, "Code that replays the run"), code, copy);
  return { node, draw: (text) => setText(code, text || "# There is no run yet.") };
}

export const view = widget("mix", ({ setup, send, setLook }) => {
  const controls = searchControls(send);
  const sliders = weightSliders(setup, send);
  const plot = chart(setup, setLook);
  const runs = runList(setup.palette, send);
  const code = replayCode();
  const picture = setup.columns && passPicture(setup);
  const summary = html("summary", { onclick: fold }, "The color classes, as columns");
  const folder = picture && html("details", { class: "kc-folder" }, summary, picture.node);

  function fold(event) {
    event.preventDefault();
    setLook({ picture: !folder.open });
  }

  return {
    title: "Iterated greedy",
    nodes: [
      controls.nodes,
      html("div", { class: "kc-panels" }, folder, sliders.node, plot.node),
      runs.node,
      !setup.offline && code.node,
    ],
    draw(frame, settled) {
      controls.draw(frame, settled);
      if (folder) folder.open = frame.look.picture;
      if (folder?.open) picture.draw(frame.pass, frame);
      sliders.draw(frame.sliders, settled);
      plot.draw(frame.runs, frame);
      runs.draw(frame);
      code.draw(frame.code);
    },
  };
});
