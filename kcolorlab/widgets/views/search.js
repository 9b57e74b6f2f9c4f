// The controls and the list of runs of a search that one watches.
import { swatch } from "./chart.js";
import { button, entry, html, labeled, menu, numberOrText, numeral, setText } from "./dom.js";
import { runButton, statusLine } from "./widget.js";

const SPEEDS = [
  ["accelerating", "accelerating"],
  ...[2, 10, 100, 1000].map((rate) => [rate, `${numeral(rate)} a second`]),
  ["full", "full"],
];

export function searchControls(send) {
  const run = runButton(send);
  const step = button("Step", "Do one iteration", () => send("_step"));
  const reset = button("Reset", "Start over; this run stays for comparison", () => send("reset"));
  const speed = menu(SPEEDS, (value) => send("_set_speed", numberOrText(value)));
  const seed = entry({ size: 8 }, (text) => send("_set_seed", text.trim()));
  const status = statusLine();
  const bar = html(
    "div",
    { class: "kc-bar" },
    [run.node, step, reset],
    labeled("speed", speed, "Iterations a second"),
    labeled("seed", seed.node, "The same seed and settings give the same run"),
  );

  function draw(frame, settled) {
    run.draw(frame, frame.done ? "Run again" : "Run");
    step.disabled = frame.done;
    reset.disabled = !frame.started;
    setText(status, frame.status);
    if (!settled) return;
    seed.show(frame.seed);
    const value = String(frame.speed);
    if (![...speed.options].some((option) => option.value === value)) {
      speed.append(html("option", { value }, `${value} a second`));
    }
    if (speed.value !== value) speed.value = value;
  }

  return { nodes: [bar, status], draw };
}

export function runList(palette, send) {
  const list = html("div", { class: "kc-runs" });
  const forget = button("Clear earlier runs", undefined, () => send("_forget"));

  function draw({ runs, started }) {
    while (list.children.length > runs.length) list.lastChild.remove();
    runs.forEach((run, i) => {
      const isNew = i === list.children.length;
      if (isNew) list.append(html("div", {}, swatch(palette, i), html("span"), html("span")));
      const [, label, outcome] = list.children[i].children;
      setText(label, run.label);
      label.title = run.label;
      setText(outcome, run.outcome);
      if (isNew) list.scrollTop = list.scrollHeight;
    });
    forget.hidden = runs.length <= Number(started);
  }

  return { node: html("div", { class: "kc-history" }, list, forget), draw };
}
