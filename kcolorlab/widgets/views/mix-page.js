// The mix without Python: the part of mix_widget.py and search.py that it needs.
import { counted } from "./dom.js";
import { iteratedGreedy, randomNumbers } from "./iterated-greedy.js";
import { view } from "./mix.js";
import { fromBase64, page } from "./page.js";

const [SLICE_MS, REST_MS, UNATTENDED_MS] = [10, 30, 5 * 60_000];

const parts = (mix) => Object.entries(mix).map((pair) => pair.join(" "));
const inWords = (mix) => parts(mix).join(", ");
const sorted = (mix) => parts(mix).sort().join();

function mixRun(graph, { order, random }, firstMix, seed) {
  const search = iteratedGreedy(graph, order, random);
  const run = { k: search.classes.length, end: 0, marks: [], gains: {}, iterate, drawn, pictured };
  const points = [[0, run.k]];
  let [latestMix, best] = [firstMix, search.score()];

  function iterate(mix) {
    if (mix !== latestMix && sorted(mix) !== sorted(latestMix)) run.marks.push(run.end);
    latestMix = mix;
    const reordering = search.iterate(mix);
    const [k, score] = [search.classes.length, search.score()];
    run.end += 1;
    if (k >= run.k && score >= best) return;
    run.gains[reordering] = (run.gains[reordering] ?? 0) + 1;
    if (k < run.k) points.push([run.end, k]);
    [run.k, best] = [k, score];
  }

  function drawn() {
    const { k, end, marks } = run;
    const changes = marks.length > 1 ? [counted(marks.length, "change")] : [];
    const mixes = [inWords(firstMix), ...changes, ...(marks.length ? [inWords(latestMix)] : [])];
    const outcome = `${counted(k, "color")} after ${counted(end, "iteration")}`;
    return { points, end, marks, outcome, label: `${mixes.join(" → ")}; seed ${seed}` };
  }

  function pictured() {
    return { pass: { ...search.lastPass(), iteration: run.end }, widest: points[0][1] };
  }

  return run;
}

page(view, ({ rows, degrees, start, lowerBound, frame, mix }) => {
  const graph = { rows: new Int32Array(fromBase64(rows).buffer), degrees };
  const weights = new Map(frame.sliders.map(({ name, weight }) => [name, weight]));
  let { runs: earlier, seed, speed, target } = frame;
  let [run, credit, pacedAt, deadline, slowly] = [null, 0, 0, 0, false];

  // Only the saved seed has numpy's random numbers, and so repeats the run in Python.
  function newRun() {
    const random = randomNumbers(BigInt(seed === frame.seed ? start.word : seed));
    const order = seed === frame.seed ? start.order : random.shuffled([...degrees.keys()]);
    return mixRun(graph, { order, random }, mix, seed);
  }

  function ending() {
    if (run === null || run.k > Math.max(target, lowerBound)) return null;
    return target !== null && run.k <= target ? "Reached the target" : "Proved optimal";
  }

  function reset() {
    if (run) earlier.push(run.drawn());
    [run, engine.running] = [null, false];
  }

  function work() {
    const now = performance.now();
    const accelerating = Math.max(5, (run.end - (run.marks.at(-1) ?? 0)) / 2);
    const rate = { full: 1e9, accelerating }[speed] ?? speed;
    [credit, pacedAt] = [(credit % 1) + (rate * Math.min(now - pacedAt, 250)) / 1000, now];
    for (; credit >= 1 && !ending() && performance.now() < now + SLICE_MS; credit -= 1) {
      run.iterate(mix);
    }
    engine.running = !ending() && now < deadline;
    return credit >= 1 ? 0 : REST_MS;
  }

  const actions = {
    run() {
      if (ending()) reset();
      run ??= newRun();
      [engine.running, pacedAt, slowly] = [true, performance.now(), false];
      deadline = pacedAt + UNATTENDED_MS;
    },
    pause: () => (engine.running = false),
    reset,
    _step() {
      run ??= newRun();
      if (!ending()) run.iterate(mix);
      [engine.running, slowly] = [false, true];
    },
    _forget: () => (earlier = []),
    _set_speed: (chosen) => (speed = chosen),
    _set_seed(typed) {
      if (!/^\d+$/.test(typed)) {
        throw new Error(`The seed must be a whole number of at least 0, not ${typed}.`);
      }
      reset();
      seed = String(BigInt(typed));
    },
    _set_weight(name, weight) {
      if (typeof weight !== "number" || weight < 0 || weight > 1e15) {
        throw new Error(`The weight of ${name} must be a number from 0 to 10¹⁵, not ${weight}.`);
      }
      const changed = [...new Map(weights).set(name, weight)].filter(([, each]) => each > 0);
      if (changed.length === 0) throw new Error("The mix needs a weight above 0.");
      weights.set(name, weight);
      mix = Object.fromEntries(changed);
    },
  };

  function describe() {
    const runs = run ? [...earlier, run.drawn()] : earlier;
    const opening = ending() ?? (engine.running ? "Running" : "Paused");
    const status = run ? `${opening}: ${runs.at(-1).outcome}.` : "Press Run to start.";
    const sliders = [...weights].map(([name, weight]) => {
      return { name, weight, gains: run?.gains[name] ?? 0 };
    });
    const picture = { ...(run ?? newRun()).pictured(), slowly };
    const state = { started: !!run, done: !!ending(), status };
    return { runs, seed, speed, target, sliders, ...state, ...picture };
  }

  const engine = { actions, work, describe };
  return engine;
});
