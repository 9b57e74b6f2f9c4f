// Coloring by hand without Python, which has already tried to beat DSATUR.
import { view } from "./color-it.js";
import { page } from "./page.js";

page(view, ({ colors, answer }) => {
  const history = [colors];
  let verdict = "";

  function paint(colorOf) {
    const painted = history.at(-1).map(colorOf);
    if (String(painted) !== String(history.at(-1))) history.push(painted);
  }

  return {
    actions: {
      _click: (vertex, color) =>
        paint((old, v) => (v !== vertex ? old : old === color ? -1 : (color ?? -1))),
      _undo: () => history.length > 1 && history.pop(),
      _ask: () => (verdict = answer),
      reset: () => paint(() => -1),
    },
    describe: () => ({ colors: history.at(-1), undoable: history.length > 1, verdict }),
  };
});
