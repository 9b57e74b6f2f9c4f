"""`kcolorlab reproduce`"""

from __future__ import annotations

import argparse
from pathlib import Path
from typing import TYPE_CHECKING, Any

from kcolorlab.core import one_of, whole

if TYPE_CHECKING:
    from kcolorlab.experiments.papers import Reproduction

STORE = "runs.sqlite"


def add_command(commands: Any) -> None:
    parser = commands.add_parser(
        "reproduce",
        help="rerun a figure or table of the papers",
        description="Rerun figures and tables of the papers, and write them beside the published "
        f"values. Runs are kept in DIR/{STORE}, so the same command resumes.",
    )
    parser.add_argument(
        "ids", nargs="*", metavar="ID", help="an experiment, a paper such as culberson, or all"
    )
    parser.add_argument("--list", action="store_true", help="list the experiments")
    parser.add_argument("--out", metavar="DIR", help="the folder for the files and the store")
    presets = parser.add_mutually_exclusive_group()
    for preset, help in {
        "full": "the paper's own sizes; the default is a quick, smaller preset",
        "tiny": "cut every run short, only to see that it works",
        "recorded": "write the full run that ships with kcolorlab, and compute nothing",
    }.items():
        presets.add_argument(
            f"--{preset}", dest="preset", action="store_const", const=preset, help=help
        )
    parser.add_argument("--workers", type=int, metavar="N", help="runs at a time; else one a core")
    parser.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask cluster")
    parser.add_argument(
        "--offline", action="store_true", help="leave out graphs that are not in KCOLORLAB_DATA"
    )
    parser.add_argument(
        "--width", choices=("single", "double"), default="double", help="a figure's columns"
    )
    parser.set_defaults(run=run, preset="quick")


def run(args: argparse.Namespace) -> None:
    from kcolorlab.experiments import papers

    if args.list:
        ids = _chosen(args.ids or ["all"], list(papers.EXPERIMENTS))
        for id in ids:
            print(f"{id:<{max(map(len, ids))}}  {papers.EXPERIMENTS[id].title}")
        return
    if not args.ids:
        raise ValueError("name an experiment; `kcolorlab reproduce --list` shows them")
    ids = _chosen(args.ids, list(papers.EXPERIMENTS))
    if not args.out:
        raise ValueError("--out DIR is needed: the folder for the files")
    if args.workers is not None:
        whole("--workers", args.workers, 1)
    folder = Path(args.out).expanduser()
    if folder.exists() and not folder.is_dir():
        raise NotADirectoryError(f"--out must be a folder, and {args.out} is a file")
    folder.mkdir(parents=True, exist_ok=True)
    for id in ids:
        if args.preset == "recorded":
            reproduction = papers.recorded(id)
        else:
            reproduction = papers.reproduce(
                id,
                preset=args.preset,
                store=folder / STORE,
                workers=args.workers,
                executor=args.scheduler,
                offline=args.offline,
            )
        paths = reproduction.save(folder, width=args.width)
        print(reproduction, *_score(reproduction), sep="\n")
        print("wrote", *paths, end="\n" if id == ids[-1] else "\n\n", flush=True)


def _chosen(names: list[str], ids: list[str]) -> list[str]:
    groups = {"all": ids}
    for id in ids:
        groups[id] = [id]
        groups.setdefault(id.partition("-")[0], []).append(id)
    chosen = (groups[one_of("kcolorlab", "experiment", name, groups)] for name in names)
    return list(dict.fromkeys(id for group in chosen for id in group))


def _score(reproduction: Reproduction) -> list[str]:
    if reproduction.preset != "full":
        return []
    cells, lines = reproduction.scores(), []
    for role, heading in {"search": "Comparable cells", "start": "Starting colorings"}.items():
        if len(counts := cells.loc[cells["role"] == role, "verdict"].value_counts()):
            lines.append(f"{heading}: " + ", ".join(f"{n} {name}" for name, n in counts.items()))
    return lines
