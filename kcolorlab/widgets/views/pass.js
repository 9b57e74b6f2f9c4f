// The picture of a pass: its columns, the sentence that goes with each moment, and a way to replay it.
import { columnsPainter } from "./columns.js";
import { button, counted, html, numeral, setText, slider } from "./dom.js";

const [LIFT_SECONDS, SLIDE_SECONDS, NOTCHES] = [1.4, 2.2, 1000];

export function meaningOf({ meanings, own, tie }, reordering) {
  const keys = reordering.split("+");
  const known = keys.every((key) => Object.hasOwn(meanings, key));
  return known ? keys.map((key) => meanings[key]).join(tie) : own;
}

// `tempo` is how many times as fast as usual a pass is played.
export function passPicture({ columns, words, tempo = 1 }) {
  const { n, labels, hidden } = columns;
  const canvas = html("canvas", { role: "img", ontransitionend: paint });
  const painter = columnsPainter(canvas, columns, words);
  const [story, lemma] = ["kc-story", "kc-lemma"].map((name) => html("p", { class: name }));
  const replay = button("Replay", "Play this pass slowly", () => (playing ? hold() : play()), {
    class: "kc-wide",
  });
  const scrubber = slider(
    { min: 0, max: NOTCHES, "aria-label": "moment of the pass" },
    { ondrag: (notch) => hold((notch / NOTCHES) * length) },
  );
  // Named vertices drop one at a time. Of a thousand, dozens are in the air.
  const each = labels.length > 0 ? Math.min(1.7, 24 / n) : 8 / n;
  const flight = labels.length > 0 ? 1 : 0.5 / each;
  const length = LIFT_SECONDS + SLIDE_SECONDS + each * (n - 1 + flight);
  let [pass, identity, playing] = [null, null, null];
  let time = null; // The seconds into the pass, or null for just its outcome.

  function hold(at = time) {
    cancelAnimationFrame(playing);
    [time, playing] = [at, null];
    paint();
  }

  function play() {
    const start = time === null || time >= length ? 0 : time;
    const began = performance.now();
    (function tick() {
      time = Math.min(start + (tempo * (performance.now() - began)) / 1000, length);
      playing = time < length ? requestAnimationFrame(tick) : null;
      paint();
    })();
  }

  function stage() {
    const dropped = time >= length ? n + flight : (time - LIFT_SECONDS - SLIDE_SECONDS) / each;
    const lifted = Math.min(time / (0.7 * LIFT_SECONDS), 1);
    return { lifted, slid: (time - LIFT_SECONDS) / (0.75 * SLIDE_SECONDS), dropped, flight };
  }

  function sentence() {
    if (pass === null) return words.empty;
    const { before, after, order, reordering } = pass;
    const [k, oldK] = [after, before ?? after].map((colors) => Math.max(...colors) + 1);
    const say = (name, more) => {
      const values = { k, colors: counted(k, "color"), iteration: numeral(pass.iteration), ...more };
      return words[name].replace(/\{(\w+)\}/g, (_, key) => values[key]);
    };
    const old = counted(oldK, "color");
    if (time === null) return say(pass.iteration ? "latest" : "start");
    if (time >= length) return say(k < oldK ? "gained" : "same", { old });
    const { slid, dropped } = stage();
    if (slid < 0) return say("lift", { old });
    if (dropped < 0) return say("slide", { reordering, meaning: meaningOf(words, reordering) });
    if (!pass.first_fit || labels.length === 0) return say(pass.first_fit ? "drop" : "other");
    const turn = Math.min(Math.floor(dropped), n - 1);
    const column = after[order[turn]];
    const below = new Set(order.slice(0, turn + 1).map((vertex) => before[vertex])).size - 1;
    const name = column === 0 ? "first" : column < below ? "left" : "below";
    return say(name, { vertex: labels[order[turn]], column });
  }

  function paint() {
    if (pass === null) painter.heap();
    else if (time === null) painter.still(pass);
    else painter.moment(pass, stage());
    setText(story, (canvas.ariaLabel = sentence()));
    const key = [painter.drawsEdges && words.lines, hidden && words.tints].filter(Boolean);
    const proves = time !== null && pass.first_fit && stage().dropped >= 0;
    setText(lemma, proves ? words.lemma : key.join(" "));
    setText(replay, playing ? "Hold" : time === null || time >= length ? "Replay" : "Go on");
    scrubber.show(NOTCHES * ((time ?? length) / length));
  }

  // A new pass is played if it comes `slowly`. Otherwise its outcome is shown at once.
  function draw(latest, { slowly, running, widest }) {
    const isNew = identity !== (identity = latest && `${latest.iteration} ${latest.after}`);
    pass = latest && { ...latest, widest };
    replay.disabled = scrubber.node.disabled = !pass?.order || (running && !slowly);
    if (!isNew) return paint();
    hold(null);
    if (slowly && pass?.order) play();
  }

  const controls = html("div", { class: "kc-bar" }, replay, scrubber.node);
  return { node: html("div", { class: "kc-pass" }, story, canvas, controls, lemma), draw };
}
