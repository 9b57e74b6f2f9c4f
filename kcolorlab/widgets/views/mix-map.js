import { html, numeral, setText, svg } from "./dom.js";
import { runButton, statusLine, widget } from "./widget.js";

const UNIT = 23;

function inWords(mix, cell) {
  const name = `${mix.join(" : ")}`;
  if (cell.runs === 0) return `${name} has not been tried yet.`;
  const score = `${cell.reached} of ${cell.runs} runs reached the target`;
  if (cell.median === null) return `${name} gets to ${cell.fewest} colors at best; ${score}.`;
  return `${name} needs ${numeral(cell.median)} iterations; ${score}.`;
}

export const view = widget("mix-map", ({ setup, send }) => {
  let frame;
  let hovered = null;
  const places = setup.places.map(([x, y]) => [UNIT * x, -UNIT * y]);
  const points = setup.hexagon.map(([x, y]) => [UNIT * x, UNIT * y]).join(" ");
  const moveTo = (index) => `translate(${places[index]})`;

  const hover = (index) => () => {
    hovered = index;
    drawDetail();
  };
  const cells = setup.mixes.map((mix, index) =>
    svg(
      "g",
      {
        class: "kc-hex",
        transform: moveTo(index),
        role: "button",
        "aria-label": mix.join(":"),
        onclick: () => send("_choose", index),
        onpointerenter: hover(index),
        onpointerleave: hover(null),
      },
      svg("polygon", { points }),
      svg("path", { class: "kc-axis", d: "M-4,-4l8,8m0,-8l-8,8" }),
    ),
  );
  const chosen = svg("polygon", { class: "kc-chosen", points });
  const star = svg("text", { class: "kc-mid kc-star", dy: 5, transform: moveTo(setup.paper) }, "★");
  const [top, side] = [places[0][1], places.at(-1)[0]];
  const tips = [
    svg("text", { class: "kc-mid", y: top - 18 }, "largest"),
    svg("text", { x: -side - 12, y: 28 }, "reverse"),
    svg("text", { x: side + 12, y: 28, "text-anchor": "end" }, "random"),
  ];
  const viewBox = [-side - 14, top - 32, 2 * side + 28, 66 - top].join(" ");
  const triangle = svg("svg", { class: "kc-triangle", viewBox }, cells, chosen, star, tips);

  const ends = [html("span"), html("span")];
  const shades = html("i", { style: `background:linear-gradient(to right,${setup.shades})` });
  const run = runButton(send);
  const status = statusLine();
  const detail = html("p", { class: "kc-detail" });

  function drawDetail() {
    const index = hovered ?? frame.chosen;
    const hint = "Click a point to load its mix into the sliders.";
    setText(detail, index === null ? hint : inWords(setup.mixes[index], frame.cells[index]));
  }

  function shade(median) {
    const [low, high] = frame.scale;
    const share = Math.log(Math.max(median, low) / low) / Math.log(high / low);
    return setup.shades[Math.round(Math.min(share, 1) * (setup.shades.length - 1))];
  }

  function draw(latest) {
    frame = latest;
    run.draw(frame);
    run.node.disabled = frame.done;
    setText(status, frame.status);
    frame.cells.forEach(({ median, runs }, index) => {
      cells[index].firstChild.style.fill = median === null ? "" : shade(median);
      cells[index].dataset.state = runs === 0 ? "waiting" : median === null ? "missed" : "reached";
    });
    ends.forEach((end, i) =>
      setText(end, frame.scale ? numeral(frame.scale[i]) : ["few", "many"][i]),
    );
    chosen.style.display = frame.chosen === null ? "none" : "";
    chosen.setAttribute("transform", moveTo(frame.chosen ?? 0));
    drawDetail();
  }

  return {
    title: "Mix map",
    nodes: [
      html("div", { class: "kc-bar" }, run.node, status),
      triangle,
      html("div", { class: "kc-scale" }, ends[0], shades, ends[1], "iterations (median)"),
      html("p", { class: "kc-hint" }, "★ the paper's 50 : 50 : 30; × most runs missed"),
      detail,
    ],
    draw,
  };
});
