"""Rerun figures and tables of the papers, and write them beside the published values.
Runs are kept in DIR/runs.sqlite, so the same command resumes.
"""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from kcolorlab.cli.flags import options_for
from kcolorlab.core import one_of, whole
from kcolorlab.experiments import papers

_PRESETS = {
    "full": "the paper's own sizes; the default is a quick, smaller preset",
    "tiny": "cut every run short, only to see that it works",
    "recorded": "write the full run that ships with kcolorlab, and compute nothing",
}


def add_flags(parser: ArgumentParser) -> None:
    add, choose = parser.add_argument, parser.add_mutually_exclusive_group().add_argument
    add("ids", nargs="*", metavar="ID", help="an experiment, a paper such as culberson, or all")
    add("--list", action="store_true", help="list the experiments")
    add("--out", metavar="DIR", help="the folder for the files and the store")
    for preset, meaning in _PRESETS.items():
        choose(f"--{preset}", dest="preset", action="store_const", const=preset, help=meaning)
    add("--workers", type=int, metavar="N", help="runs at a time; else one a core")
    add("--scheduler", dest="executor", metavar="ADDRESS", help="run on this Dask cluster")
    add("--offline", action="store_true", help="leave out graphs that are not in KCOLORLAB_DATA")
    add("--width", choices=("single", "double"), default="double", help="a figure's columns")


def run(args: Namespace) -> None:
    ids = _chosen(args.ids or ["all"], list(papers.EXPERIMENTS))
    if args.list:
        for id in ids:
            print(f"{id:<{max(map(len, ids))}}  {papers.EXPERIMENTS[id].title}")
        return
    if not args.ids:
        raise ValueError("name an experiment; `kcolorlab reproduce --list` shows them")
    if not args.out:
        raise ValueError("--out DIR is needed: the folder for the files")
    if args.workers is not None:
        whole("--workers", args.workers, 1)
    if (folder := Path(args.out).expanduser()).is_file():
        raise NotADirectoryError(f"--out must be a folder, and {args.out} is a file")
    folder.mkdir(parents=True, exist_ok=True)
    args.store, is_recorded = folder / "runs.sqlite", args.preset == "recorded"
    options = options_for(papers.reproduce, args)
    for id in ids:
        reproduction = papers.recorded(id) if is_recorded else papers.reproduce(id, **options)
        paths = reproduction.save(folder, width=args.width)
        print(reproduction)
        print("wrote", *paths, end="\n" if id == ids[-1] else "\n\n", flush=True)


def _chosen(names: list[str], ids: list[str]) -> list[str]:
    groups = {"all": ids}
    for id in ids:
        groups[id] = [id]
        groups.setdefault(id.partition("-")[0], []).append(id)
    chosen = (groups[one_of("kcolorlab", "experiment", name, groups)] for name in names)
    return list(dict.fromkeys(id for group in chosen for id in group))
