// The twin of kernels/iterated_greedy.py. From the same start, it makes the same colorings.

// SplitMix64, as in kernels/rng.py.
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

// `graph.rows` has a bitset of neighbors for each vertex. `order` is that of the first pass.
export function iteratedGreedy({ rows, degrees }, order, random) {
  const words = Math.ceil(degrees.length / 32);
  const barred = new Int32Array(degrees.length * words); // The neighbors of each class.
  const degree = (members) => members.reduce((sum, vertex) => sum + degrees[vertex], 0);
  const keys = {
    largest: (members) => -members.length,
    smallest: (members) => members.length,
    "increasing-degree": degree,
    "decreasing-degree": (members) => -degree(members),
  };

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
    if (names.at(-1) === "random") random.shuffled(classes);
    else if (names.at(-1) !== "in-order") classes.reverse();
    for (const key of names.reverse().flatMap((name) => keys[name] ?? [])) {
      classes.sort((a, b) => key(a) - key(b));
    }
    return classes;
  }

  // Does a pass with a mix of weights by name, and returns the reordering that it drew.
  function iterate(mix) {
    const names = Object.keys(mix).sort();
    let total = 0;
    const totals = names.map((name) => (total += mix[name]));
    const ticket = random.uniform() * total;
    const reordering = names[totals.slice(0, -1).filter((sum) => ticket >= sum).length];
    search.classes = firstFit(reordered(search.classes, reordering));
    return reordering;
  }

  // The sum of the colors from 1, plus n·k.
  function score() {
    const k = search.classes.length;
    return search.classes.reduce((sum, { length }, color) => sum + length * (color + 1 + k), 0);
  }

  const search = { classes: firstFit([order]), iterate, score };
  return search;
}
