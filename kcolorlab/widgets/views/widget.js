// The frame around every view.
import { button, html, setText } from "./dom.js";
import { connect } from "./link.js";

const LINK_NOTES = {
  silent: "Python is not answering. Wait if another cell is running; if not, run this cell again.",
  lost: "The kernel was restarted or stopped. Run the cells down to this one to get the widget back.",
};

// `build({setup, send, setLook})` returns the view's `title`, `nodes`, and `draw(frame, settled)`.
// Only a settled frame may move controls. `setLook` changes `frame.look` at once, and then in
// Python, whose figure follows it.
export function widget(name, build) {
  return () => {
    let views = 0;

    function render({ model, el }) {
      const setup = JSON.parse(model.get("_setup"));
      const link = connect(model, { pace: setup.pace ?? 0.1, onchange: draw, onfile: download });
      const { send } = link;
      let look;

      function setLook(changes) {
        look = { ...look, ...changes };
        send("_set_look", look);
        draw();
      }

      function draw() {
        const { frame, settled, state } = link;
        const running = frame.running && state !== "lost";
        if (settled) look = frame.look;
        view.draw({ ...frame, look, running }, settled);
        Object.assign(root.dataset, { running, link: state });
        if (state !== "live") setText(root.querySelector(".kc-status"), LINK_NOTES[state]);
        setText(error, frame.error);
      }

      function download(file, buffers) {
        const href = URL.createObjectURL(new Blob(buffers));
        // VS Code ignores a link that is not in the page.
        const anchor = root.appendChild(html("a", { href, download: file }));
        anchor.click();
        anchor.remove();
        setTimeout(() => URL.revokeObjectURL(href), 60_000);
      }

      const view = build({ setup, send, setLook });
      const error = html("div", { class: "kc-error", role: "alert" });
      const save = (setup.offline ? [] : ["png", "pdf"]).map((format) =>
        button(`↓ ${format.toUpperCase()}`, "Save the figure", () => send("_save_figure", format)),
      );
      const root = html(
        "div",
        { class: `kc-widget kc-${name} mathjax_ignore`, onfocusin: keepKeys },
        html(
          "header",
          {},
          html("b", {}, view.title),
          html("span", { class: "kc-subject", title: setup.subject }, setup.subject),
          save,
        ),
        view.nodes,
        error,
      );
      el.append(root);

      // The header has the widget's width, and a height that drawing cannot change.
      const resizes = new ResizeObserver(draw);
      resizes.observe(root.firstChild);
      views += 1;
      draw();

      return () => {
        resizes.disconnect();
        views -= 1;
        // Nobody could stop a search whose last view is gone.
        if (views === 0 && link.frame.running) send("pause");
        link.close();
      };
    }

    return { render };
  };
}

// JupyterLab takes the arrow keys from any focused element that lacks this mark itself.
function keepKeys({ target }) {
  target.setAttribute("data-lm-suppress-shortcuts", "true");
}

// One button for both, so that the pointer need not move.
export function runButton(send, label = "Run") {
  let running = false;
  const node = button(label, undefined, () => send(running ? "pause" : "run"), {
    class: "kc-primary",
  });
  function draw(frame, idleLabel = label) {
    running = frame.running;
    setText(node, running ? "Pause" : idleLabel);
  }
  return { node, draw };
}

export function statusLine() {
  return html("div", { class: "kc-status" });
}
