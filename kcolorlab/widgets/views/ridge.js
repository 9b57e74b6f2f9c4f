import { axesFor, linearScale } from "./axes.js";
import { chart } from "./chart.js";
import { entry, html, labeled, menu, numberOrText, refill, setText, svg } from "./dom.js";
import { runList, searchControls } from "./search.js";
import { widget } from "./widget.js";

const FEWEST = 1.5;

function colorsScale(most) {
  const span = Math.log(most / FEWEST);
  const ticks = [1, 10, 100, 1000].flatMap((power) => [2 * power, 5 * power, 10 * power]);
  return {
    ticks: ticks.filter((tick) => tick <= most),
    share: (k) => Math.min(Math.max(Math.log(k / FEWEST) / span, 0), 1),
    value: (share) => FEWEST * Math.exp(share * span),
  };
}

function ridgeMap(ratios, onpick) {
  const node = svg("svg", { class: "kc-chart kc-map", role: "img", "aria-label": "map" });
  const up = linearScale(0, 1, 5, 0.1);
  let across, axes;

  // Not a click: a redraw between the press and the release would lose that.
  node.addEventListener("pointerdown", ({ clientX, clientY, button }) => {
    const box = node.getBoundingClientRect();
    const x = (clientX - box.left - axes.left) / (axes.right - axes.left);
    const y = (axes.bottom - clientY + box.top) / (axes.bottom - axes.top);
    if (button !== 0 || x < 0 || x > 1 || y < 0 || y > 1) return;
    onpick(Math.round(across.value(x)), Math.min(Math.max(Math.round(100 * y), 1), 99) / 100);
  });

  function draw({ place, boundary, measured, marks }) {
    const widest = Math.max(10, place.k, ...boundary.map(([k]) => k / ratios[1]));
    across = colorsScale(Math.max(Math.min(1.3 * widest, place.n), place.k, 4));
    axes = axesFor(node, across, up, "colors k", "edge probability p");
    const { x, y, left, right, top, bottom } = axes;
    const line = (ratio) => boundary.map(([k, p]) => [x(k / ratio), y(p)]);
    const bars = measured.map(([k, p, share]) => {
      const half = 0.02 * share;
      return `M${x(k - 0.5)},${y(p - half)}H${x(k + 0.5)}V${y(p + half)}H${x(k - 0.5)}z`;
    });
    const note = (x, y, anchor, text) =>
      svg("text", { class: "kc-note", x, y, "text-anchor": anchor }, text);
    refill(
      node,
      axes.nodes,
      svg("polygon", {
        class: "kc-band",
        points: [...line(ratios[0]), ...line(ratios[1]).reverse()],
      }),
      svg("path", { class: "kc-measured", d: bars.join("") }),
      svg("polyline", { class: "kc-axis", points: line(1) }),
      note(left + 8, top + 16, "start", "easy: the classes stand out"),
      note(right, bottom - 8, "end", "easy: colors to spare"),
      marks.map(([k, p, found]) =>
        svg("path", {
          class: found ? "kc-found" : "kc-missed",
          d: `M${x(k)},${y(p)}${found ? "h0.01" : "m-4,-4l8,8m0,-8l-8,8"}`,
        }),
      ),
      svg("circle", { class: "kc-chosen", cx: x(place.k), cy: y(place.p), r: 9 }),
    );
  }

  return { node, draw };
}

export const view = widget("ridge", ({ setup, send, setLook }) => {
  let place;
  const family = menu(
    setup.families.map((name) => [name, name]),
    (name) => send("_choose", { family: name }),
  );
  const titles = { n: "Vertices", p: "The chance of an edge between classes", k: "Colors" };
  const numbers = Object.keys(titles).map((name) => ({
    name,
    ...entry({ size: 5 }, (text) => send("_choose", { [name]: numberOrText(text) })),
  }));
  const controls = searchControls(send);
  const map = ridgeMap(setup.ratios, (k, p) => {
    send("_choose", { k: Math.min(k, place.n), p: place.family === setup.own ? null : p });
  });
  const plot = chart(setup, setLook);
  const outlook = html("p", { class: "kc-detail" });
  const key = html("p", { class: "kc-hint" });
  const runs = runList(setup.palette, send);

  function draw(frame, settled) {
    place = frame.place;
    controls.draw(frame, settled);
    for (const { name, node, show } of numbers) {
      node.disabled = place.family === setup.own && name !== "k";
      if (settled) show(name === "p" ? Number(place.p.toPrecision(3)) : place[name]);
    }
    if (settled && family.value !== place.family) family.value = place.family;
    setText(outlook, frame.outlook);
    const bars = frame.measured.length > 0 ? "; bars: measured misses" : "";
    setText(key, `Shaded: the ridge, roughly; line: r = 1${bars}. Your runs: ● found, × missed.`);
    map.draw(frame);
    plot.draw(frame.runs, frame);
    runs.draw(frame);
  }

  return {
    title: "Ridge explorer",
    nodes: [
      html(
        "div",
        { class: "kc-bar" },
        labeled("family", family),
        numbers.map(({ name, node }) => labeled(name, node, titles[name])),
        html("span", { class: "kc-heading" }, "or click the map"),
      ),
      outlook,
      controls.nodes,
      html("div", { class: "kc-row" }, html("div", { class: "kc-plot" }, map.node), plot.node),
      key,
      runs.node,
    ],
    draw,
  };
});
