"""The wait for a first result with an empty cache, beside that of release 684c3ce.

    RELEASE=/a/checkout/of/684c3ce python benchmarks/first_run.py [easy] [hard] [all]

Each figure is the wall time of a new Python process, imports included.
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from _peers import header, row

OURS = Path(__file__).parents[1]
CALLS = {
    "easy": "kc.solve(nx.les_miserables_graph())",
    "hard": "kc.solve(kc.generators.gnp(200, 0.5, seed=1), seconds=2)",
}


def seconds(tree: Path, cache: str, *arguments: str) -> float:
    variables = {"PYTHONPATH": str(tree), "KCOLORLAB_CACHE": cache, "KCOLORLAB_QUIET": "1"}
    began = time.perf_counter()
    subprocess.run(
        [sys.executable, "-P", *arguments],
        env={**os.environ, **variables},
        stdout=subprocess.DEVNULL,
        check=True,
    )
    return time.perf_counter() - began


def cold_and_warm(tree: Path, *arguments: str) -> tuple[float, float]:
    with tempfile.TemporaryDirectory() as cache:
        return seconds(tree, cache, *arguments), seconds(tree, cache, *arguments)


def main(cases: list[str]) -> None:
    release = Path(os.environ.get("RELEASE", "")).resolve()
    if not (os.environ.get("RELEASE") and (release / "kcolorlab").is_dir()):
        print("RELEASE does not name a folder with kcolorlab/ in it: those columns are skipped.")
        release = None
    header("call", "ours, s", "release", "ratio", "ours, second run", "release, second run")
    for case in cases:
        if case == "all":
            cold, warm = cold_and_warm(OURS, "-m", "kcolorlab", "compile")
            row("`kcolorlab compile`", f"{cold:.1f}", "", "", f"{warm:.1f}", "")
            continue
        call = CALLS[case]
        script = f"import kcolorlab as kc{', networkx as nx' if 'nx.' in call else ''}; {call}"
        cold, warm = cold_and_warm(OURS, "-c", script)
        peer = ratio = peer_warm = ""
        if release:
            times = cold_and_warm(release, "-c", script)
            peer, ratio, peer_warm = f"{times[0]:.1f}", f"{cold / times[0]:.2f}", f"{times[1]:.1f}"
        row(f"`{call}`", f"{cold:.1f}", peer, ratio, f"{warm:.1f}", peer_warm)


if __name__ == "__main__":
    main(sys.argv[1:] or [*CALLS, "all"])
