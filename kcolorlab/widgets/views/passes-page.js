// A recorded run as a page for slides. Going forward plays a pass slowly.
import { button, html, numeral, setText, slider } from "./dom.js";
import { page } from "./page.js";
import { passPicture } from "./pass.js";
import { player } from "./player.js";
import { runButton, widget } from "./widget.js";

const KEYS = { ArrowLeft: -1, PageUp: -1, ArrowRight: 1, PageDown: 1 };

const view = widget("passes", ({ setup, send }) => {
  let slowly = false;

  function order(action, ...args) {
    slowly = action === "_move" && args[0] > 0;
    send(action, ...args);
  }

  const picture = passPicture(setup);
  const play = runButton(order, "Play");
  play.node.className = "kc-wide";
  const back = button("Back", "The picture before (←)", () => order("_move", -1));
  const next = button("Next", "Play the next pass (→)", () => order("_move", 1), {
    class: "kc-primary",
  });
  const place = slider({ min: 0, "aria-label": "picture" }, { ondrag: (at) => order("_seek", at) });
  const count = html("span", { class: "kc-count" });
  document.addEventListener("keydown", (event) => {
    if (!KEYS[event.key] || event.target.matches("input")) return;
    event.preventDefault();
    order("_move", KEYS[event.key]);
  });

  function draw(frame) {
    play.draw(frame);
    back.ariaDisabled = frame.place === 0;
    next.ariaDisabled = frame.place === frame.known;
    place.node.max = frame.known;
    place.show(frame.place);
    setText(count, frame.step ? `iteration ${numeral(frame.step.iteration)}` : "");
    picture.draw(frame.step, { slowly, running: frame.running, widest: setup.widest });
  }

  const bar = html("div", { class: "kc-bar" }, back, next, play.node, place.node, count);
  return { title: setup.name, nodes: [bar, picture.node], draw };
});

page(view, player);
