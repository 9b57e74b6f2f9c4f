"""Make the tables and figures of `summary/` again. They go to `redrawn/`, beside this file."""

from pathlib import Path

import kcolorlab as kc

here = Path(__file__).parent
kc.experiments.save_summary(here / "runs.sqlite", here / "redrawn")
