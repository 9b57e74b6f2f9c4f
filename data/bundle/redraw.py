"""Make a table and a figure of this bundle's runs. They go to `redrawn/`, beside this file."""

from pathlib import Path

from matplotlib.figure import Figure

import kcolorlab as kc

here = Path(__file__).parent
folder = here / ("redrawn" if __name__ == "__main__" else "summary")
runs = kc.experiments.read_store(here / "runs.sqlite", traces=True)
ax = Figure(layout="constrained").subplots()

kc.plot.save_table(runs.drop(columns="trace").rename_axis("run").reset_index(), folder / "runs.csv")
kc.plot.save_table(kc.experiments.results_table(runs), folder / "results")
kc.plot.convergence(runs, x="seconds", relative=True, ax=ax)
kc.plot.save_figure(ax, folder / "cost", width="double")
