"""How the shipped full runs compare with the papers, and whether chance explains a difference."""

import functools
import inspect
import math
import re
from typing import Any

import pandas
import scipy

from kcolorlab.core import shipped
from kcolorlab.experiments.papers import claim_rules
from kcolorlab.experiments.papers.definition import PAPERS, facts
from kcolorlab.experiments.papers.reproduction import EXPERIMENTS, Reproduction, recorded
from kcolorlab.experiments.papers.scoring import AGREES, NOT_RUN, VERDICTS, WORSE
from kcolorlab.experiments.papers.statistics import Finding

EXPLAINED, CHANCE, OPEN = STATUSES = ("explained", "chance", "open")
_NO_DIFFERENCE = {"cause": "", "p_value": math.nan, "status": ""}
_LEVEL = 0.05  # A difference with at least this p-value is within chance.


def scorecard(*, by: str | None = None, starts: bool = False) -> pandas.DataFrame:
    """Return each comparable cell of the shipped full runs, with its verdict.

    A cell's `role` is "search", "start" for the DSATUR that searches start from, or "repeat" if
    another cell measures the same runs. A cell that is better or worse has its `cause`, and
    unless it is a repeat its `p_value` and `status`; see `differences`.

    With `by="paper"` or `by="experiment"`, count the searches' verdicts instead, or with `starts`
    those of the starts. `score` is then the share of the cells run that agree, and
    `explained`, `chance` and `open` divide the worse cells by their status.
    """
    if by not in (None, "paper", "experiment"):
        raise ValueError(f"by must be 'paper', 'experiment' or None, not {by!r}")
    if starts and by is None:
        raise ValueError("starts needs by; without it every cell is listed, with its role")
    parts = [recorded(id).scores() for id, x in EXPERIMENTS.items() if x.published is not None]
    cells = pandas.concat([part for part in parts if len(part)], ignore_index=True)
    why = map(_diagnosis, cells["verdict"], _names(cells))
    cells = cells.join(pandas.DataFrame(why))
    cells.loc[cells["role"] == "repeat", "status"] = ""
    if by is None:
        return cells
    cells = cells[cells["role"] == ("start" if starts else "search")]
    worse = pandas.get_dummies(cells["status"].where(cells["verdict"] == WORSE))
    marks = pandas.get_dummies(cells["verdict"]).join(worse)
    counts = marks.groupby(cells[by], sort=False).sum()
    counts = counts.reindex(columns=[*VERDICTS, *STATUSES], fill_value=0)
    run = counts[list(VERDICTS)].drop(columns=NOT_RUN).sum(axis=1)
    return counts.assign(score=counts[AGREES] / run)


def differences() -> pandas.DataFrame:
    """Return each worse cell of the score and each failed claim, with what is known of its cause.

    The `status` is "explained" if a further run shows the cause. If none does, it is "chance" when
    the `p_value`, which allows for how few runs each side has, is 0.05 or more, and no other
    run speaks against chance. Otherwise it is "open".

    >>> differences().loc["tabu-halves-at-60", "status"]
    'explained'
    """
    cells = scorecard().query("verdict == 'worse' and role == 'search'")
    cells = cells.set_axis(_names(cells)).assign(kind="cell")
    both = pandas.concat([cells, claims().query("not holds").assign(kind="claim")])
    return both[["paper", "kind", "status", "p_value", "cause"]].rename_axis("name")


def claims(*runs: Reproduction) -> pandas.DataFrame:
    """Test what the papers conclude in words, and return a row for each claim, by its id.

    `rule` says when the claim `holds`, and `ours` what the runs show. The runs are the shipped
    ones, and a claim that fails on them has its `cause`, `p_value` and `status`; see `differences`.
    Given full `runs` of your own, only the claims that rest on those are tested, with shipped
    runs for any other experiment they need.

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
                why = _NO_DIFFERENCE if holds or own else _diagnosis("fails", id)
                found = {"rule": rule.__doc__, "holds": bool(holds), "ours": ours, **why}
                rows.append({"id": id, "paper": PAPERS[paper], **about, **found})
    columns = ["id", "paper", "section", "claim", "rule", "holds", "ours", *_NO_DIFFERENCE]
    return pandas.DataFrame(rows, columns=columns).set_index("id")


def _tested(id: str, rule: Any, runs: list[Reproduction]) -> Finding:
    try:
        keyed = ((run.data, list(run.experiment.keys)) for run in runs)
        return rule(*(data.set_index(keys) if keys else data for data, keys in keyed))
    except KeyError as error:
        raise ValueError(f"the claim {id} needs a row that the runs lack: {error}") from None


def _names(cells: pandas.DataFrame) -> pandas.Series:
    return cells["experiment"] + " | " + cells["row"] + " | " + cells["column"]


def _diagnosis(verdict: str, name: str) -> dict[str, Any]:
    for cause in facts("reproduced/causes.toml")["cause"]:
        if verdict in cause["verdicts"] and any(re.search(x, name) for x in cause["where"]):
            p = _p_values().get(name, math.nan)
            is_chance = p >= _LEVEL and not cause.get("against_chance")
            status = EXPLAINED if "shown_by" in cause else CHANCE if is_chance else OPEN
            return {"cause": cause["text"], "p_value": p, "status": status}
    return _NO_DIFFERENCE if verdict in (AGREES, NOT_RUN) else _NO_DIFFERENCE | {"status": OPEN}


@functools.cache
def _p_values() -> dict[str, float]:
    """Return the two-sided p-value of each shipped sample, by the name of its cell or claim."""
    samples = pandas.read_csv(shipped("data") / "reproduced" / "samples.csv", index_col="name")
    return {sample.Index: p_value(sample) for sample in samples.itertuples()}


def p_value(sample: Any) -> float:
    """Return how often two samples of these sizes, from one algorithm, would differ as much."""
    sides = (sample.published, sample.published_runs), (sample.ours, sample.our_runs)
    if sample.test == "rate":
        successes = [(round(percent * runs / 100), runs) for percent, runs in sides]
        return scipy.stats.fisher_exact([[won, runs - won] for won, runs in successes]).pvalue
    if sample.test == "length":
        # Run lengths are skewed. If they are gamma, the ratio of two means has an F distribution.
        freedoms = [2 * runs / sample.deviation**2 for _, runs in sides]
        tail = scipy.stats.f.cdf(sample.published / sample.ours, *freedoms)
    else:
        error = sample.deviation * math.sqrt(sum(1 / runs for _, runs in sides))
        scale = math.log if sample.test == "size" else float  # Trees vary by orders of magnitude.
        tail = scipy.stats.norm.cdf((scale(sample.published) - scale(sample.ours)) / error)
    return 2 * min(tail, 1 - tail)
