"""Replace the shipped full runs: python benchmarks/record_papers.py [--store FILE] PAPER-OR-ID ...

The experiments share one store, so a run that two of them need is timed in the first. Name the
store to resume it. Runs go one at a time, and are timed by their thread's CPU clock, so other
work on the machine changes the tables' seconds little.
"""

import argparse
import json
import tempfile
import time
from pathlib import Path
from unittest import mock

from _peers import header, row

from kcolorlab.core.files import atomic
from kcolorlab.experiments import papers

SHIPPED = Path(__file__).parents[1] / "data" / "reproduced"


def record(id: str, store: Path) -> None:
    with mock.patch("time.perf_counter", time.thread_time):
        run = papers.reproduce(
            id, preset="full", store=store, workers=1, offline=True, progress=False
        )
    about = {"version": run.version, "cpu_seconds": round(run.cpu_seconds, 1), "notes": run.notes}
    with atomic(SHIPPED / f"{id}.csv") as path:
        run.data.to_csv(path, index=False, float_format="%.8g")
    with atomic(SHIPPED / f"{id}.json") as path:
        path.write_text(json.dumps(about, indent=2, ensure_ascii=False) + "\n", encoding="utf-8")
    row(id, f"{run.cpu_seconds:.0f}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="+", metavar="PAPER-OR-ID")
    parser.add_argument("--store", type=Path)
    args = parser.parse_args()
    ids = [id for id in papers.EXPERIMENTS if {*args.names} & {id, id.partition("-")[0]}]
    if not ids:
        parser.error("no such paper or experiment; `kcolorlab reproduce --list` shows them")
    header("experiment", "CPU s")
    with tempfile.TemporaryDirectory() as folder:
        for id in ids:
            record(id, args.store or Path(folder) / "runs.sqlite")
    print(papers.scorecard(by="paper"))
