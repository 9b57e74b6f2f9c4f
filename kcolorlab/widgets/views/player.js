// The engine of a page whose steps Python has recorded.

export function player({ steps, place, speed, failure = "" }) {
  let due = 0;

  function seek(step = steps.length) {
    place = Math.min(Math.max(step, 0), steps.length);
    engine.running = false;
  }

  const engine = {
    actions: {
      run() {
        if (place === steps.length) place = 0;
        [engine.running, due] = [steps.length > 0, 0];
      },
      pause: () => seek(place),
      _seek: seek,
      _move: (count) => seek(place + count),
      set_speed: (rate) => (speed = rate),
    },
    work() {
      if (performance.now() >= due) [place, due] = [place + 1, performance.now() + 1000 / speed];
      engine.running = place < steps.length;
      return due - performance.now();
    },
    describe() {
      const [known, step] = [steps.length, steps[place - 1] ?? null];
      return { place, known, ended: true, speed, step, error: place === known ? failure : "" };
    },
  };
  return engine;
}
