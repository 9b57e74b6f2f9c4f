"""What the widgets cost a search, and how often they redraw, in JupyterLab in a real browser.

python benchmarks/widgets.py            each live widget on 1,000 vertices
python benchmarks/widgets.py --ridge    how well the ridge explorer's shading fits real misses
"""

import argparse
import itertools
import statistics
import sys
import tempfile
from pathlib import Path

import kcolorlab as kc
from kcolorlab.widgets.ridge_widget import RIDGE_RATIOS, boundary

sys.path.insert(0, str(Path(__file__).parents[1] / "tests" / "widgets"))

PRELUDE = """
import time
import kcolorlab as kc

hard = kc.generators.equipartite(1000, 0.5, 70, seed=1)
easy = kc.generators.equipartite(1000, 0.5, 40, seed=1)
field = [
    kc.Chain(kc.Stage(kc.IteratedGreedy(), iterations=25_000)),
    kc.Chain(kc.Stage(kc.TabuCol(), iterations=1_000_000)),
]

def watched(widget):
    began = time.perf_counter()
    if hasattr(widget, "step"):
        widget.step(50_000)
    else:
        widget.run()
        widget.wait()
    return time.perf_counter() - began

def runs_of(widget):
    if hasattr(widget, "results"):
        results = widget.results
        results = results.values() if isinstance(results, dict) else results
        return [(r.graph, r.algorithm, r.iterations) for r in results]
    weights = widget.result[["largest", "reverse", "random"]].to_dict("records")
    return [
        (easy, kc.IteratedGreedy(mix=mix), iterations)
        for mix, iterations in zip(weights, widget.result["iterations"])
    ]

def unwatched(widget):
    runs = runs_of(widget)
    began = time.perf_counter()
    for graph, algorithm, iterations in runs:
        kc.solve(graph, algorithm, iterations=iterations, seed=1, progress=False)
    return time.perf_counter() - began

for algorithm in field:
    kc.solve(hard, algorithm, iterations=1000, seed=1)
"""
WIDGETS = {
    "mix": "mix(hard, seed=1, speed='full')",  # With the picture of its passes.
    "amplification": "amplification(hard, seed=1, speed='full')",
    "ridge": "ridge(hard, seed=1)",
    "race": "race(hard, field, seed=1, seconds=600)",
    "mix_map": "mix_map(easy, seed=1, runs=1, iterations=5000)",
}
COUNT_FRAMES = """(widget) => {
    window.frameTimes = [];
    let shown = null;
    function note() {  // In the mix, a frame counts only if its picture is of a new pass.
        const pass = widget.querySelector("[open] .kc-story")?.textContent ?? Math.random();
        if (widget.dataset.running === "true" && pass !== shown) frameTimes.push(performance.now());
        shown = pass;
    }
    new MutationObserver(note).observe(widget, {attributeFilter: ["data-running"]});
}"""


def measure(lab, call):
    """Return the frame rate, and the seconds of the same search with the widget and without."""
    view = lab.show(f"w = kc.widgets.{call}\nw")
    view.evaluate(COUNT_FRAMES)
    seconds = lab.value("(watched(w), unwatched(w))")
    times = lab.page.evaluate("frameTimes")
    return 1000 * (len(times) - 1) / (times[-1] - times[0]), *seconds


def live_views(names, repeats):
    from real_lab import jupyter_lab

    with tempfile.TemporaryDirectory() as folder, jupyter_lab(Path(folder)) as lab:
        lab.open("benchmark.ipynb", [PRELUDE, ""])
        lab.run_cell(0)
        print("widget         frames a second    share of speed: best runs, median (range)")
        for name in names:
            measured = [measure(lab, WIDGETS[name]) for _ in range(repeats)]
            rates, watched, unwatched = zip(*measured, strict=True)
            ratios = [plain / ours for _, ours, plain in measured]
            print(
                f"{name:15}{statistics.median(rates):<19.1f}{min(unwatched) / min(watched):.2f}, "
                f"{statistics.median(ratios):.2f} ({min(ratios):.2f} to {max(ratios):.2f})",
                flush=True,
            )


def ridge_band():
    missed = {"left of the shading": [], "in it": [], "right of it": []}
    ratios = (2, 1.5, 1.25, 1, 0.9, 0.8, 0.7, 0.6, 0.5)
    for n, p, ratio in itertools.product((300, 1000), (0.1, 0.25, 0.5, 0.75, 0.9), ratios):
        k = round(boundary(n, p) / ratio)
        graph = kc.generators.equipartite(n, p, k, seed=1)
        result = kc.solve(graph, kc.IteratedGreedy(), target=k, stall=50_000, seed=1)
        side = sum(ratio <= edge for edge in RIDGE_RATIOS)
        list(missed.values())[side].append((p, result.k > k))
    for side, runs in missed.items():
        where = sorted({p for p, miss in runs if miss})
        print(f"{side}: {sum(miss for _, miss in runs)} of {len(runs)} missed, at p in {where}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--only", nargs="+", choices=WIDGETS, default=list(WIDGETS))
    parser.add_argument("--repeats", type=int, default=9)
    parser.add_argument("--ridge", action="store_true")
    options = parser.parse_args()
    if options.ridge:
        ridge_band()
    else:
        live_views(options.only, options.repeats)
