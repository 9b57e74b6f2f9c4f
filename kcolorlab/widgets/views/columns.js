// Painting color classes as columns. plot/columns.py is its twin, for a GIF.

const BLOCKED = "#e03c31";
const [TITLE, FOOT, GAP] = [18, 34, 42]; // The room above, below and between the two shelves.
const MOST_EDGES = 80;

const clamp = (share) => Math.min(Math.max(share, 0), 1);
const eased = (share) => (1 - Math.cos(Math.PI * clamp(share))) / 2;
const between = (from, to, share) => from.map((start, i) => start + (to[i] - start) * share);
const countOf = (colors) => Math.max(...colors) + 1;

// Each vertex's `level` in its column, and its `strength`. Named vertices lie as they came. Of the
// others, those with the column's commonest tint lie lowest and are brightest, so that a pure part
// is seen to grow.
function stacked({ hidden, labels }, colors, order) {
  const classes = Array.from({ length: countOf(colors) }, () => []);
  for (const vertex of order) classes[colors[vertex]].push(vertex);
  const [level, strength] = [[], []];
  for (const members of classes) {
    if (hidden && labels.length === 0) {
      const alike = {};
      for (const vertex of members) alike[hidden[vertex]] = (alike[hidden[vertex]] ?? 0) + 1;
      members.sort((u, v) => alike[hidden[v]] - alike[hidden[u]] || hidden[u] - hidden[v]);
      const purity = (v) => (alike[hidden[v]] - 1) / Math.max(members.length - 1, 1);
      for (const vertex of members) strength[vertex] = clamp(0.5 + purity(vertex));
    }
    members.forEach((vertex, i) => (level[vertex] = i));
  }
  return { level, strength };
}

export function columnsPainter(canvas, columns, words) {
  const { n, labels, edges, hidden, fills, inks } = columns;
  const pen = canvas.getContext("2d");
  const named = labels.length > 0;
  const neighbors = labels.map((_, v) => edges.flatMap(([a, b]) => (a === v ? b : b === v ? a : [])));
  const hiddenSizes = (hidden ?? []).reduce((sizes, c) => ((sizes[c] = (sizes[c] ?? 0) + 1), sizes), []);
  const longest = Math.max(...labels.map(({ length }) => length));
  const spots = [];
  let width, height, ink, paper, family;

  // A name may be cut short, so the pointer shows the whole of the nearest.
  canvas.addEventListener("pointermove", ({ offsetX, offsetY }) => {
    const distances = spots.map(([x, y]) => Math.hypot(x - offsetX, y - offsetY));
    const least = Math.min(...distances);
    canvas.title = least < 30 ? labels[distances.indexOf(least)] : "";
  });

  function clear() {
    [width, height] = [canvas.clientWidth, canvas.clientHeight];
    const scale = devicePixelRatio * (canvas.currentCSSZoom ?? 1);
    const [across, down] = [width, height].map((side) => Math.round(side * scale));
    if (canvas.width !== across || canvas.height !== down) [canvas.width, canvas.height] = [across, down];
    ({ color: ink, backgroundColor: paper, fontFamily: family } = getComputedStyle(canvas));
    pen.setTransform(scale, 0, 0, scale, 0, 0);
    pen.clearRect(0, 0, width, height);
    pen.textBaseline = "middle";
  }

  function write(text, x, y, { color = ink, alpha = 1, size = 12, align = "center", weight = 400 } = {}) {
    Object.assign(pen, { fillStyle: color, globalAlpha: alpha, textAlign: align });
    pen.font = `${weight} ${size}px ${family}`;
    pen.fillText(text, x, y, width);
  }

  function shape(trace, { fill, stroke, alpha = 1, thickness = 1, dashes = [] }) {
    pen.beginPath();
    trace();
    pen.globalAlpha = alpha;
    if (fill) (pen.fillStyle = fill), pen.fill();
    if (!stroke) return;
    Object.assign(pen, { strokeStyle: stroke, lineWidth: thickness }).setLineDash(dashes);
    pen.stroke();
  }

  const box = (x, y, w, h, look) => shape(() => pen.roundRect(x, y, w, h, Math.min(w / 5, 8)), look);

  // An edge bows, so that it does not seem to end at a vertex that lies on its way.
  function edge([x1, y1], [x2, y2], look) {
    const bow = Math.min(Math.abs(x2 - x1) ** 2 / 1200, Math.abs(x2 - x1) / 4, 44);
    const trace = () => {
      pen.moveTo(x1, y1);
      pen.quadraticCurveTo((x1 + x2) / 2, (y1 + y2) / 2 - bow, x2, y2);
    };
    shape(trace, look);
  }

  // The measures of so many columns, of so many vertices, on a shelf that is `room` high.
  function grid(count, tallest, room) {
    const pitch = Math.min(width / count, 190);
    const inner = pitch - Math.min(pitch * 0.2, 22);
    const pad = Math.min(inner / 12, 4);
    const square = Math.round(Math.sqrt((tallest * inner) / room));
    const across = Math.max(named ? Math.ceil((tallest * 11) / room) : square, 1);
    const w = (inner - 2 * pad) / across;
    const h = Math.min((room - 2 * pad) / Math.ceil(tallest / across), named ? 76 : 30);
    const middle = (column) => (width - pitch * count) / 2 + pitch * (column + 0.5);
    const place = (column, level, floor) => [
      middle(column) + w * ((level % across) - (across - 1) / 2),
      floor - pad - h * (Math.floor(level / across) + 0.5),
    ];
    const tray = (column, floor, look, tall = room) =>
      box(middle(column) - inner / 2, floor - tall, inner, tall, look);
    return { pitch, inner, w, h, middle, place, tray };
  }

  // A `color` of null has been wiped off. A `ghost` marks the place that a vertex has left.
  function disk(vertex, [x, y], color, { w, h }, { ghost = false, ring = null, strength = 1 } = {}) {
    const hue = (hidden ? hidden[vertex] : color) % fills.length;
    const isBlank = color === null && !hidden;
    if (!named) {
      const [across, down] = [w > 6 ? w - 1 : w, h > 4 ? h - 1 : h];
      Object.assign(pen, { fillStyle: isBlank ? "#999" : fills[hue], globalAlpha: ghost ? 0.1 : strength });
      pen.fillRect(x - across / 2, y - down / 2, across, down);
      return;
    }
    const tall = Math.min(h - Math.min(h / 7, 6), Math.max(w, 12), 34);
    const size = Math.max(Math.min(tall * 0.62, Math.max((1.5 * w) / longest, 10), 15), 8);
    if (!ghost) spots[vertex] = [x, y];
    pen.font = `600 ${size}px ${family}`;
    const letters = [...labels[vertex]];
    let text = labels[vertex];
    while (letters.length > 2 && pen.measureText(text).width > w - 4) {
      letters.pop();
      text = `${letters.join("")}…`;
    }
    const wide = Math.max(tall, Math.min(pen.measureText(text).width + tall / 2, w + 2));
    const trace = () => pen.roundRect(x - wide / 2, y - tall / 2, wide, tall, tall / 2);
    if (ghost) return shape(trace, { stroke: ink, alpha: 0.25, dashes: [3, 3] });
    const [fill, rim, letter] = isBlank ? [paper, ink, ink] : [fills[hue], paper, inks[hue]];
    shape(trace, { fill, stroke: ring ?? rim, thickness: ring ? 2.5 : 1 });
    write(text, x, y + 0.5, { size, color: letter, weight: 600 });
  }

  // The trays of `count` colors, of which those from `used` on have been gained.
  function shelf(cells, floor, count, used, room) {
    const every = [1, 2, 5, 10, 20, 50, 100, 1000].find((step) => step * cells.pitch >= 26);
    for (let column = 0; column < count; column++) {
      const gained = column >= used;
      if (!gained) cells.tray(column, floor, { fill: ink, alpha: 0.08 });
      if (!gained && !hidden) cells.tray(column, floor + 3, { fill: fills[column % fills.length] }, 3);
      const x = Math.max(cells.middle(column), 4);
      if (column % every === 0 && x < width - 10) write(column, x, floor + 12, { alpha: 0.7, size: 11 });
    }
    if (used >= count) return;
    const span = cells.pitch * (count - used);
    const x = (cells.middle(used) + cells.middle(count - 1)) / 2;
    const wide = span - cells.pitch + cells.inner;
    box(x - wide / 2, floor - room, wide, room, { stroke: ink, alpha: 0.6, dashes: [5, 4] });
    const look = { size: span < 80 ? 11 : 13, weight: 600 };
    if (span < 44) return write(`${count - used} ${words.saved} ↓`, x + 6, floor - room - 9, { ...look, align: "right" });
    write(count - used, x, floor - room / 2 - 11, { ...look, size: 22 });
    write(words.saved, x, floor - room / 2 + 11, look);
  }

  // While a vertex is on its way, its own edges stand out.
  function allEdges(places, mover = null) {
    for (const [u, v] of edges.length > MOST_EDGES ? [] : edges) {
      const alpha = mover === null ? 0.35 : [u, v].includes(mover) ? 0.6 : 0.1;
      edge(places[u], places[v], { stroke: ink, alpha });
    }
  }

  // The vertices before any has a color.
  function heap() {
    clear();
    const [across, rows] = [Math.ceil(Math.sqrt(n * 1.6)), Math.ceil(n / Math.ceil(Math.sqrt(n * 1.6)))];
    const cell = { w: width / across, h: Math.min(height / rows, 70) };
    const turn = (v) => (2 * Math.PI * v) / n;
    const places = Array.from({ length: n }, (_, v) =>
      n <= 20
        ? [width * (0.5 + 0.38 * Math.sin(turn(v))), height * (0.5 - 0.42 * Math.cos(turn(v)))]
        : [cell.w * ((v % across) + 0.5), cell.h * (Math.floor(v / across) + 0.5)],
    );
    allEdges(places);
    places.forEach((place, v) => disk(v, place, null, n <= 20 ? { w: width / 4.5, h: 32 } : cell));
  }

  // A coloring, beside the empty trays of the colors that have been gained since the start.
  function still({ after, order = [...after.keys()], widest }) {
    clear();
    const { level, strength } = stacked(columns, after, order);
    const [k, floor] = [countOf(after), height - TITLE];
    const [count, room] = [Math.max(widest, k), floor - TITLE];
    // Room to spare, so that the scale holds still from one pass to the next.
    const tallest = Math.max(countOf(level), ...(named ? [] : hiddenSizes.filter(Boolean)));
    const cells = grid(count, named ? tallest : 1.25 ** Math.ceil(Math.log(tallest) / Math.log(1.25)), room);
    const places = after.map((color, v) => cells.place(color, level[v], floor));
    shelf(cells, floor, count, k, room);
    allEdges(places);
    places.forEach((place, v) => disk(v, place, after[v], cells, { strength: strength[v] }));
  }

  // A moment of a pass. `lifted` and `slid` go from 0 to 1. `dropped` counts the vertices that have
  // set out, each of which is on its way while `flight` more do so.
  function moment({ before, after, order, first_fit }, { lifted, slid, dropped, flight }) {
    clear();
    const [oldK, k] = [countOf(before), countOf(after)];
    const lineup = [...new Set(order.map((vertex) => before[vertex]))];
    const slot = [];
    lineup.forEach((color, i) => (slot[color] = i));
    const [old, fresh] = [before, after].map((colors) => stacked(columns, colors, order));
    const room = (height - TITLE - GAP - FOOT) / 2;
    const [upper, lower] = [TITLE + room, height - FOOT];
    const cells = grid(Math.max(oldK, k), countOf([...old.level, ...fresh.level]), room);
    const column = (color) => color + (slot[color] - color) * eased(slid);
    // The columns that move to the right duck under those that move to the left.
    const dip = (color) => (slot[color] > color) * Math.sin(Math.PI * eased(slid)) ** 0.5;
    const floor = (color) => lower + (upper - lower) * (eased(lifted) - dip(color));
    const from = before.map((color, v) => cells.place(column(color), old.level[v], floor(color)));
    const to = after.map((color, v) => cells.place(color, fresh.level[v], lower));
    const progress = [];
    order.forEach((vertex, i) => (progress[vertex] = clamp((dropped - i) / flight)));
    const isOver = progress[order.at(-1)] === 1;
    const mover = dropped > 0 && !isOver ? order[Math.min(Math.floor(dropped), n - 1)] : null;

    if (mover !== null && first_fit) lane(cells, slot[before[mover]], upper, lower, room);
    for (const color of lineup) cells.tray(column(color), floor(color), { fill: ink, alpha: 0.08 });
    const title = { weight: 600, alpha: 0.75 };
    const isWiped = dropped > 0 && !isOver && !hidden;
    const above = isWiped ? words.wiped : slid > 0 && !isOver ? words.reordered : `${words.old}: ${oldK}`;
    if (lifted === 1) write(above, width / 2, TITLE / 2 - 1, title);
    if (slid >= 1) {
      shelf(cells, lower, Math.max(oldK, k), isOver ? k : Infinity, room);
      const below = mover !== null && first_fit ? words.reason : words.new;
      write(isOver ? `${words.new}: ${k}` : below, width / 2, height - 7, title);
    }
    // A named vertex waits between the shelves, while the lines show where it cannot go.
    const gate = (v) => [from[v][0], upper + GAP / 2];
    const places = from.map((start, v) => {
      const share = progress[v];
      if (!named) return between(start, to[v], eased(share));
      if (share < 0.55) return between(start, gate(v), eased(share / 0.2));
      const [x] = between(gate(v), to[v], eased((share - 0.55) / 0.25));
      return [x, between(gate(v), to[v], eased((share - 0.72) / 0.28))[1]];
    });
    allEdges(places, mover);
    if (named && isOver) paths(order, (v) => [slot[before[v]], after[v]].map(cells.middle), upper, lower - room - 2, cells.inner);
    const blockers = named && mover !== null && first_fit && progress[mover] < 0.8
      ? neighbors[mover].filter((u) => progress[u] === 1 && after[u] < after[mover])
      : [];
    for (const u of blockers) edge(places[mover], places[u], { stroke: BLOCKED, thickness: 2.2 });
    for (const color of new Set(blockers.map((u) => after[u]))) {
      write("✕", cells.middle(color), lower - room + 10, { color: BLOCKED, size: 16, weight: 700 });
    }
    for (const v of order) if (progress[v] > 0) disk(v, from[v], null, cells, { ghost: true });
    for (const v of mover === null ? order : [...order.filter((v) => v !== mover), mover]) {
      const ring = v === mover ? ink : blockers.includes(v) ? BLOCKED : null;
      const [color, { strength }] = progress[v] > 0.9 ? [after[v], fresh] : [isWiped ? null : before[v], old];
      disk(v, places[v], color, cells, { ring, strength: strength[v] });
    }
  }

  // The way straight down from the old column whose turn it is: no vertex goes beyond it.
  function lane(cells, column, upper, lower, room) {
    cells.tray(column, lower, { fill: ink, alpha: 0.05 }, lower - upper + room);
    cells.tray(column, lower, { stroke: ink, alpha: 0.7, thickness: 1.5 }, lower - upper + room);
    const [x, side] = [cells.middle(column), cells.inner / 2 + 4];
    const look = { size: 11, weight: 600 };
    if (cells.inner > 84) write(words.room, x, lower - room + 9, look);
    else if (cells.inner > 44) words.room.split(" ").forEach((word, i) => write(word, x, lower - room + 9 + 12 * i, look));
    else if (x + side + 95 < width) write(`← ${words.room}`, x + side, lower - room + 9, { ...look, align: "left" });
    else write(`${words.room} →`, x - side, TITLE + 9, { ...look, align: "right" });
  }

  // An arrow for each way that was taken: all go straight down, or to the left.
  function paths(vertices, ends, top, bottom, inner) {
    for (const [x1, x2] of new Map(vertices.map((v) => [String(ends(v)), ends(v)])).values()) {
      const apart = ((x1 - x2) / width) * (inner / 2); // So that no two arrows share an end.
      const [tail, tip] = [x1 - apart, x2 + apart];
      const angle = Math.atan2(bottom - top, tip - tail);
      const trace = () => {
        pen.moveTo(tail, top + 2);
        for (const turn of [-0.5, 0.5]) {
          pen.lineTo(tip, bottom);
          pen.lineTo(tip - 8 * Math.cos(angle + turn), bottom - 8 * Math.sin(angle + turn));
        }
      };
      shape(trace, { stroke: ink, alpha: 0.6, thickness: 1.3 });
    }
  }

  return { heap, still, moment, drawsEdges: named && edges.length > 0 && edges.length <= MOST_EDGES };
}
