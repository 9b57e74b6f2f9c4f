"""The papers' findings: their figures, and a page for each table, with our verdicts."""

import functools
import re
import tomllib
from pathlib import Path

import pandas
from reference import plain

from kcolorlab.experiments import papers
from kcolorlab.experiments.papers.reproduction import as_text

HERE = Path(__file__).parent
FIGURES = tomllib.loads((HERE / "figures.toml").read_text("utf-8"))
SOURCES = (HERE.parents[1] / "data/published/README.md").read_text("utf-8")
STATUS = {"explained": " (explained)", "chance": " (within chance)", "open": " (open)"}
INTRODUCTION = """# What the papers found

We reran the experiments of four papers, and our runs bear out {held} of their {claims} claims. Each
figure here is drawn from our rerun, and each table has a page with our values beside theirs.
A difference is *explained* if a further run shows its cause, *within chance* if the samples are too
small to tell, and otherwise *open*. [Rerunning the papers](docs/papers.md) says how we compare.
[Thirty years later](notebooks/14-thirty-years-later.ipynb) takes up what they left open.

"""


def place(id: str) -> str:
    """Return "Table 6" for "culberson-table-6", and "Section 10.1" for its "section-10-1"."""
    return id.partition("-")[2].replace("-", " ", 1).replace("-", ".").capitalize()


def citation(id: str) -> str:
    title, year = re.search(
        rf"`{id.partition('-')[0]}` \| [^,]*, (.*?), \D*(\d+)", SOURCES
    ).groups()
    return f"{papers.EXPERIMENTS[id].paper}, *{title}*, {year}"


@functools.cache
def resting() -> dict[str, set[str]]:
    """Return for each experiment the claims that are tested on it."""
    ids = (id for id, experiment in papers.EXPERIMENTS.items() if experiment.paper)
    return {id: set(papers.claims(papers.recorded(id)).index) for id in ids}


def verdicts(claims: pandas.DataFrame) -> str:
    text = ""
    for claim in claims.itertuples():
        kind, verb = ("tip", "agrees") if claim.holds else ("warning", "disagrees")
        verb += STATUS.get(claim.status, "")
        text += f"```{{admonition}} Our rerun {verb}\n:class: {kind}\n\n" + plain(
            f"The paper, in section {claim.section}: {claim.claim}\n\n"
            f"Our test: {claim.rule} Result: {claim.ours}. {claim.cause}\n"
        )
        text += "```\n\n"
    return text


def origin(run: papers.Reproduction, root: str) -> str:
    id = run.experiment.id
    return (
        f"{plain(' '.join(run.notes))}\n\n[The data]({root}data/reproduced/{id}.csv) come from "
        f"`kcolorlab reproduce {id} --full --out results`.\n\n"
    )


def figure(run: papers.Reproduction, claims: pandas.DataFrame) -> str:
    id, about = run.experiment.id, FIGURES[run.experiment.id]
    tables = [
        each for each in resting() if resting()[each] & {*about["claims"]} and each not in FIGURES
    ]
    links = ", ".join(f"[{place(each)}](tables/{each}.md)" for each in tables)
    basis = f"The verdict draws on our rerun of {links}.\n\n" if links else ""
    return (
        f"### {place(id)}: {run.title}\n\nFrom {citation(id)}. {about['showed']}\n\n"
        f"![{run.title}](docs/figures/papers/{id}.png)\n\n"
        f"{verdicts(claims.loc[about['claims']])}{basis}{origin(run, '')}"
    )


def marked(cells: pandas.DataFrame) -> pandas.Series:
    """Return each cell's verdict with its status, such as "worse (within chance)"."""
    return cells["verdict"] + [STATUS.get(status, "") for status in cells["status"]]


def tally(cells: pandas.DataFrame) -> str:
    counts = marked(cells).value_counts().rename({"agrees": "in agreement"})
    return ", ".join(f"{count} {verdict}" for verdict, count in counts.items()) or "none compared"


def table(run: papers.Reproduction, claims: pandas.DataFrame, cells: pandas.DataFrame) -> str:
    id = run.experiment.id
    text = "---\norphan: true\n---\n\n"  # The gallery lists the tables, which would flood the menu.
    text += f"# {run.experiment.paper}, {place(id)}\n\n{run.title}. From {citation(id)}. "
    text += "[What the papers found](../gallery.md) has the other tables.\n\n"
    if run.experiment.published is None:
        text += "The paper prints no values to set beside ours.\n\n"
    else:
        text += "Our values come first, and the paper's follow in parentheses. "
        text += "Times are from other machines, and are not compared.\n\n"
    rows = as_text(run.side_by_side()).to_html(index=False, border=0, justify="left")
    text += f'<div class="beside">\n{rows}\n</div>\n\n{verdicts(claims)}{origin(run, "../")}'
    if len(cells):
        text += f"The cells that [we compare](../docs/papers.md#the-score): {tally(cells)}.\n\n"
    differing = cells.assign(verdict=marked(cells))[cells["verdict"].isin(["better", "worse"])]
    text += "## Where we differ\n\n" * (len(differing) > 0)
    for cause, group in differing.groupby("cause", sort=False):
        text += f"{plain(cause)}\n\n| row | column | ours | paper | verdict |\n{'| --- ' * 5}|\n"
        for cell in as_text(group[["row", "column", "ours", "published", "verdict"]]).to_numpy():
            text += plain(f"| {' | '.join(cell)} |\n")
        text += "\n"
    return text


def pages() -> dict[str, str]:
    """Return the text of each page, by its name."""
    claims, cells, found = papers.claims(), papers.scorecard(), {}
    gallery = INTRODUCTION.format(held=claims["holds"].sum(), claims=len(claims))
    for paper in claims["paper"].unique():
        gallery += f"## {paper}\n\n"
        listing = "| table | its cells | its claims |\n| --- | --- | --- |\n"
        for id in (id for id, each in papers.EXPERIMENTS.items() if each.paper == paper):
            run = papers.recorded(id)
            if run.experiment.draw:
                gallery += figure(run, claims)
                continue
            stated, own = claims[claims.index.isin(resting()[id])], cells[cells["experiment"] == id]
            found[f"tables/{id}"] = table(run, stated, own)
            held = f"{stated['holds'].sum()} of {len(stated)} borne out" if len(stated) else "none"
            listing += f"| [{place(id)}](tables/{id}.md): {run.title} | {tally(own)} | {held} |\n"
        gallery += f"### The tables\n\nFrom {citation(id)}.\n\n{listing}\n"
    return found | {"gallery": gallery}
