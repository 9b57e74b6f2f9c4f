// The twin of kernels/constructive/iterated_greedy.py. From the same start, it makes the same colorings.

// SplitMix64, as in kernels/primitives/rng.py.
export function randomNumbers(state) {
  const low = (word) => BigInt.asUintN(64, word);
  function next() {
    let word = (state = low(state + 0x9e3779b97f4a7c15n));
    word = low((word ^ (word >> 30n)) * 0xbf58476d1ce4e5b9n);
    word = low((word ^ (word >> 27n)) * 0x94d049bb133111ebn);
    return word ^ (word >> 31n);
  }
  function shuffled(items) {
    for (let i = items.length - 1; i > 0; i--) {
      const j = Number(((next() >> 32n) * BigInt(i + 1)) >> 32n);
      [items[i], items[j]] = [items[j], items[i]];
    }
    return items;
  }
  return { shuffled, uniform: () => Number(next() >> 11n) * 2 ** -53 };
}

function ones(word) {
  word -= (word >>> 1) & 0x55555555;
  word = (word & 0x33333333) + ((word >>> 2) & 0x33333333);
  return Math.imul((word + (word >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

// `graph.rows` has a bitset of neighbors for each vertex. `order` is that of the first pass.
export function iteratedGreedy({ rows, degrees }, order, random) {
  const words = rows.length / degrees.length || 0;
  const barred = new Int32Array(degrees.length * words); // The neighbors of each class.
  const degree = (members) => members.reduce((sum, vertex) => sum + degrees[vertex], 0);
  const keys = {
    largest: (members) => -members.length,
    smallest: (members) => members.length,
    "increasing-degree": degree,
    "decreasing-degree": (members) => -degree(members),
    tilted: (members, color, k) => -k * members.length - 6 * color,
    open: (members) => reach(members)[0],
    promising: (members, color, k) => -promise(members, color, k),
  };

  // The numbers of vertices with a neighbor in the class, and with two or more.
  function reach(members) {
    const counts = [0, 0];
    for (let w = 0; w < words; w++) {
      let [once, twice] = [0, 0];
      for (const vertex of members) {
        twice |= once & rows[vertex * words + w];
        once |= rows[vertex * words + w];
      }
      counts[0] += ones(once);
      counts[1] += ones(twice);
    }
    return counts;
  }

  // As in kernels/constructive/class_reach.py.
  function promise(members, color, k) {
    const [n, size, [touched, doubly]] = [degrees.length, members.length, reach(members)];
    const outside = n - size;
    const p = degree(members) / Math.max(size * outside, 1);
    const expected = outside * (1 - p + size * p) * (1 - p) ** (size - 1);
    const excess = (outside - doubly - expected) / Math.sqrt(expected + 1);
    const bulk = ((size + 0.4 * Math.log2(1 + outside - touched)) * k) / n;
    return Math.floor(80 * bulk + 5 * excess + (48 * color) / k);
  }

  function firstFit(groups) {
    const classes = [];
    for (const group of groups) {
      for (const vertex of group) {
        let at = vertex >> 5;
        while (barred[at] & (1 << (vertex & 31))) at += words;
        const start = at - (vertex >> 5);
        (classes[start / words] ??= []).push(vertex);
        for (let w = 0, row = vertex * words; w < words; w++) barred[start + w] |= rows[row + w];
      }
    }
    barred.fill(0, 0, classes.length * words);
    return classes;
  }

  // Keys joined by "+" break ties in turn, and classes that are still equal go in reverse.
  function reordered(classes, reordering) {
    const names = reordering.split("+");
    const colors = [...classes.keys()];
    if (names.at(-1) === "random") random.shuffled(colors);
    else if (names.at(-1) !== "in-order") colors.reverse();
    for (const key of names.reverse().flatMap((name) => keys[name] ?? [])) {
      const values = classes.map((members, color) => key(members, color, classes.length));
      colors.sort((a, b) => values[a] - values[b]);
    }
    return colors.map((color) => classes[color]);
  }

  // Does a pass with a mix of weights by name, and returns the reordering that it drew.
  function iterate(mix) {
    const names = Object.keys(mix).sort();
    let total = 0;
    const totals = names.map((name) => (total += mix[name]));
    const ticket = random.uniform() * total;
    const reordering = names[totals.slice(0, -1).filter((sum) => ticket >= sum).length];
    last = { reordering, old: search.classes, lineup: reordered(search.classes, reordering) };
    search.classes = firstFit(last.lineup);
    return reordering;
  }

  // As `Run.last_pass`. Before the first pass there is only the coloring.
  function lastPass() {
    const after = colorsOf(search.classes);
    if (last === null) return { after };
    const { reordering, old, lineup } = last;
    return { reordering, order: lineup.flat(), before: colorsOf(old), after, first_fit: true };
  }

  function colorsOf(classes) {
    const colors = Array(degrees.length);
    classes.forEach((members, color) => members.forEach((vertex) => (colors[vertex] = color)));
    return colors;
  }

  // The sum of the colors from 1, plus n·k.
  function score() {
    const k = search.classes.length;
    return search.classes.reduce((sum, { length }, color) => sum + length * (color + 1 + k), 0);
  }

  let last = null;
  const classes = firstFit([order]).map((members) => members.sort((u, v) => u - v));
  const search = { classes, iterate, score, lastPass };
  return search;
}
