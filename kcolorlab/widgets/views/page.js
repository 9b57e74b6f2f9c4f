// A view in a saved page. An engine answers it as a widget in Python would.

export function fromBase64(text) {
  return Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0));
}

// `makeEngine(saved)` returns the engine: its `actions` by name, `describe()`, and if it can be
// `running`, `work()`, which does a short slice and returns the milliseconds to rest.
export async function page(view, makeEngine) {
  const packed = new Blob([fromBase64(document.getElementById("saved").textContent)]);
  const unpacked = packed.stream().pipeThrough(new DecompressionStream("gzip"));
  const saved = await new Response(unpacked).json();
  const engine = makeEngine(saved);
  const actions = { ...engine.actions, _set_look: (look) => (saved.look = look) };
  const listeners = {};
  let [error, timer] = ["", null];

  function work() {
    if (engine.running) timer = setTimeout(work, engine.work());
  }

  function answer({ view, number, action, args }) {
    if (action) {
      try {
        error = "";
        actions[action](...args);
      } catch (refusal) {
        error = refusal.message;
      }
      clearTimeout(timer);
      work();
    }
    listeners["change:_frame"]();
    listeners["msg:custom"]({ view, number, obeyed: true });
  }

  const frame = () => ({ running: !!engine.running, error, look: saved.look, ...engine.describe() });
  const model = {
    get: (name) => JSON.stringify(name === "_setup" ? saved.setup : frame()),
    on: (event, listener) => (listeners[event] = listener),
    send: (message) => queueMicrotask(() => answer(message)),
  };
  view().render({ model, el: document.body });
}
