"""How the shipped full runs compare with the papers: cell by cell, and claim by claim."""

import inspect
import re
from typing import Any

import pandas

from kcolorlab.experiments.papers import claim_rules
from kcolorlab.experiments.papers.definition import PAPERS, facts
from kcolorlab.experiments.papers.registry import EXPERIMENTS
from kcolorlab.experiments.papers.reproduction import Reproduction, recorded
from kcolorlab.experiments.papers.scoring import AGREES, NOT_RUN, VERDICTS
from kcolorlab.experiments.papers.statistics import Finding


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
        cells = cells[cells["role"] == ("start" if starts else "search")]
        counts = pandas.crosstab(cells[by], cells["verdict"]).rename_axis(columns=None)
        counts = counts.reindex(index=cells[by].unique(), columns=VERDICTS, fill_value=0)
        return counts.assign(score=counts[AGREES] / counts.drop(columns=NOT_RUN).sum(axis=1))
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
    for paper, stated in facts("published/claims.toml").items():
        for id, about in stated.items():
            rule = getattr(claim_rules, id.replace("-", "_"))
            ids = [f"{paper}-{x}".replace("_", "-") for x in inspect.signature(rule).parameters]
            if not own or own.keys() & ids:
                holds, ours = _tested(id, rule, [own.get(x) or recorded(x) for x in ids])
                cause = "" if holds or own else _cause("fails", id)
                found = {"rule": rule.__doc__, "holds": bool(holds), "ours": ours, "cause": cause}
                rows.append({"id": id, "paper": PAPERS[paper], **about, **found})
    columns = ["id", "paper", "section", "claim", "rule", "holds", "ours", "cause"]
    return pandas.DataFrame(rows, columns=columns).set_index("id")


def _tested(id: str, rule: Any, runs: list[Reproduction]) -> Finding:
    try:
        keyed = ((run.data, list(run.experiment.keys)) for run in runs)
        return rule(*(data.set_index(keys) if keys else data for data, keys in keyed))
    except KeyError as error:
        raise ValueError(f"the claim {id} needs a row that the runs lack: {error}") from None


def _cause(verdict: str, name: str) -> str:
    for cause in facts("reproduced/causes.toml")["cause"]:
        if verdict in cause["verdicts"] and any(re.search(x, name) for x in cause["where"]):
            return cause["text"]
    return ""
