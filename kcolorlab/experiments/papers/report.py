"""How the shipped full runs compare with the papers: cell by cell, and claim by claim."""

import functools
import re
import tomllib
from typing import Any

import pandas

from kcolorlab.core import shipped
from kcolorlab.experiments.papers.definition import SEARCH, START
from kcolorlab.experiments.papers.registry import CLAIMS, EXPERIMENTS
from kcolorlab.experiments.papers.reproducing import recorded
from kcolorlab.experiments.papers.reproduction import Reproduction
from kcolorlab.experiments.papers.scoring import totals


def scorecard(*, by: str | None = None, starts: bool = False) -> pandas.DataFrame:
    """Return each comparable cell of the shipped full runs, with its verdict.

    A cell's `role` is "search", "start" for the DSATUR that searches start from, or "repeat" if
    another cell measures the same runs. A cell that is better or worse has its `cause`.

    With `by="paper"` or `by="experiment"`, count the searches' verdicts instead, or with `starts`
    those of the starts. `score` is then the share of the cells run that agree.
    """
    if by not in (None, "paper", "experiment"):
        raise ValueError(f"by must be 'paper', 'experiment' or None, not {by!r}")
    if starts and by is None:
        raise ValueError("starts needs by; without it every cell is listed, with its role")
    parts = [recorded(id).scores() for id, x in EXPERIMENTS.items() if x.published is not None]
    cells = pandas.concat([part for part in parts if len(part)], ignore_index=True)
    if by is not None:
        return totals(cells[cells["role"] == (START if starts else SEARCH)], by)
    names = cells[["verdict", "experiment", "row", "column"]].to_numpy()
    return cells.assign(cause=[_cause(verdict, " | ".join(name)) for verdict, *name in names])


def claims(*runs: Reproduction) -> pandas.DataFrame:
    """Test what the papers conclude in words, and return a row for each claim, by its id.

    `rule` says when the claim `holds`, and `ours` what the runs show. The runs are the shipped
    ones, and a claim that fails on them has its `cause`. Given full `runs` of your own, only the
    claims that rest on those are tested, with shipped runs for any other experiment they need.

    >>> print(*claims().loc["tabu-halves-at-60", ["holds", "ours"]], sep=": ")
    False: a ratio of 0.94
    """
    for run in runs:
        if not isinstance(run, Reproduction):
            raise TypeError(f"claims takes what reproduce returns, not {type(run).__name__}")
        if run.preset != "full":
            raise ValueError(f"claims need preset='full', and {run.experiment.id} is {run.preset}")
    own, rows = {run.experiment.id: run for run in runs}, []
    for claim in CLAIMS:
        if own and not own.keys() & claim.experiments:
            continue
        tables = [(own.get(id) or recorded(id)).data for id in claim.experiments]
        try:
            holds, ours = claim.test(*tables)
        except KeyError as error:
            raise ValueError(
                f"the claim {claim.id} needs a row that the runs lack: {error}"
            ) from None
        paper = EXPERIMENTS[claim.experiments[0]].paper
        cause = "" if holds or own else _cause("fails", claim.id)
        about = (claim.id, paper, claim.section, claim.statement, claim.rule)
        rows.append((*about, bool(holds), ours, cause))
    columns = ["id", "paper", "section", "claim", "rule", "holds", "ours", "cause"]
    return pandas.DataFrame(rows, columns=columns).set_index("id")


def _cause(verdict: str, name: str) -> str:
    for cause in causes():
        if verdict in cause["verdicts"] and any(re.search(x, name) for x in cause["where"]):
            return cause["text"]
    return ""


@functools.cache
def causes() -> list[dict[str, Any]]:
    path = shipped("data") / "reproduced" / "causes.toml"
    return tomllib.loads(path.read_text(encoding="utf-8"))["cause"]
