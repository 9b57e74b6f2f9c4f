"""Watch iterated greedy find hidden colorings, and save a figure of the runs."""

from argparse import ArgumentParser, Namespace

from matplotlib.figure import Figure

from kcolorlab import IteratedGreedy, solve
from kcolorlab.core import atomic, one_of, unused, writable
from kcolorlab.generators import equipartite
from kcolorlab.plot import plateau


def add_flags(parser: ArgumentParser) -> None:
    parser.add_argument("--output", metavar="FILE", help="the figure (plateau.png, or numbered)")
    parser.add_argument("--seed", type=int, default=1, metavar="N", help="the seed of the demo (1)")


def run(args: Namespace) -> None:
    args.output = args.output or unused("plateau.png")
    suffix = writable(args.output).suffix[1:] or "png"
    figure = Figure(figsize=(7, 4), layout="constrained")
    kind = one_of("the demo", "picture format", suffix, figure.canvas.get_supported_filetypes())
    print("Each graph has 1,000 vertices, half of all possible edges, and a hidden k-coloring.")
    results = []
    for k in (20, 30, 40, 50, 60):
        graph = equipartite(1000, 0.5, k, seed=args.seed)
        result = solve(graph, IteratedGreedy(), target=k, seed=args.seed)
        results.append(result)
        print(
            f"k = {k}: greedy needs {result.trace.k.iloc[0]} colors; iterated greedy finds "
            f"{result.k} in {result.iterations:,} passes ({result.seconds:.2f} s)."
        )
        if result.reason == "interrupted":
            break
    plateau(results, ax=figure.subplots()).set_title("A plateau, then the drop to the hidden k")
    with atomic(args.output) as scratch:
        figure.savefig(scratch, format=kind, dpi=150)
    print(f"Saved {args.output}. Next, steer the search yourself: kcolorlab lab")
