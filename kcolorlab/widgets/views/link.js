// A view's link to Python. The view asks for each frame, and for one at a time.

const SILENCE_MS = 5000;

// `pace` is the seconds from one frame to the next.
// `onchange()` is called when the link's `frame`, `settled` or `state` may have changed.
// The link is settled unless an action of this view is still on its way. Its state is "live",
// "silent" while an answer is overdue, or "lost" if the notebook says that the kernel is gone.
export function connect(model, { pace, onchange, onfile }) {
  const view = Math.random().toString(36).slice(2);
  const frame = JSON.parse(model.get("_frame"));
  const link = { frame, settled: true, state: "live", send, close };
  let [number, askedAt, waiting, timer] = [0, 0, false, null];

  function update(changes) {
    if (Object.entries(changes).every(([name, value]) => link[name] === value)) return;
    Object.assign(link, changes);
    onchange();
  }

  function ask(action = {}) {
    if (link.state === "lost") return;
    clearTimeout(timer);
    [askedAt, waiting] = [performance.now(), true];
    timer = setTimeout(update, SILENCE_MS, { state: "silent" });
    model.send({ view, number: ++number, ...action });
  }

  function send(action, ...args) {
    link.settled = false;
    ask({ action, args });
  }

  function askInTime() {
    if (waiting) return;
    clearTimeout(timer);
    const wait = askedAt + 1000 * pace - performance.now();
    if (link.frame.running || !link.settled) timer = setTimeout(() => ask(), wait);
  }

  const listeners = {
    "change:_frame"() {
      update({ frame: JSON.parse(model.get("_frame")), state: "live" });
      askInTime();
    },
    "msg:custom"(message, buffers) {
      if (message.view !== view) return;
      if (message.file) onfile(message.file, buffers);
      if (message.number !== number) return;
      waiting = false;
      update({ settled: link.settled || message.obeyed, state: "live" });
      askInTime();
    },
    comm_live_update() {
      clearTimeout(timer);
      update({ state: "lost" });
    },
  };
  for (const [event, listener] of Object.entries(listeners)) model.on(event, listener);

  function close() {
    clearTimeout(timer);
    for (const [event, listener] of Object.entries(listeners)) model.off(event, listener);
  }

  // The stored frame of a page that was loaded again may be an old one.
  if (frame.running) ask();
  return link;
}
