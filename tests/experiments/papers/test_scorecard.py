"""The rules of the scorecard, and what the shipped runs show."""

import dataclasses
import math
import re
import shutil
import subprocess
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pandas
import pytest

import kcolorlab as kc
from kcolorlab.experiments import papers
from kcolorlab.experiments.papers.definition import facts
from kcolorlab.experiments.papers.report import p_value
from kcolorlab.experiments.papers.scoring import measure_of, verdict

REPRODUCED = Path(__file__).parents[3] / "data" / "reproduced"


@pytest.fixture(scope="module")
def cells():
    return papers.scorecard()


@pytest.mark.parametrize(
    ("measure", "published", "ours", "expected"),
    [
        ("colors", 17.9, 18.9, "agrees"),
        ("colors", 20, 21.1, "worse"),
        ("colors", 20, 18, "better"),
        ("colors", 200, 204, "agrees"),
        ("colors", 200, 205, "worse"),
        ("iterations", 100, 150, "agrees"),
        ("iterations", 100, 151, "worse"),
        ("iterations", 150, 100, "agrees"),
        ("iterations", 150, 99, "better"),
        ("iterations", 100, math.inf, "worse"),
        ("success", 80, 60, "agrees"),
        ("success", 80, 59, "worse"),
        ("success", 50, 80, "better"),
        ("success", 10, 0, "worse"),
        ("success", 0, 10, "better"),
        ("clique", 49, 48, "worse"),
        ("colors", 20, math.nan, "not run"),
    ],
)
def test_verdict(measure, published, ours, expected):
    assert verdict(measure, published, ours) == expected


def test_times_spreads_and_extremes_of_counts_are_not_compared():
    assert measure_of("hybrid_colors") == measure_of("colors_max") == "colors"
    assert measure_of("iterations_median") == measure_of("total_iterations") == "iterations"
    assert measure_of("nodes") == "iterations"
    for column in ("seconds_mean", "colors_dev", "iterations_max", "seconds_per_iteration"):
        assert measure_of(column) is None


def test_rows_are_matched_by_key_and_missing_ones_are_not_run():
    data = pandas.DataFrame({"k": [25, 20], "iterations_mean": [100.0, 19.0]})
    cells = dataclasses.replace(papers.recorded("culberson-table-6"), data=data).scores()
    assert cells["verdict"].tolist() == ["agrees", "worse", *["not run"] * 7]
    assert cells["published"].tolist()[:2] == [18.9, 41.5]


def test_tables_of_random_graphs_compare_their_means():
    cells = papers.recorded("culberson-table-2").scores()
    assert cells["published"].tolist() == pytest.approx([67.8, 83.5, 81.3])


def test_the_plateau_grows_with_k():
    steps = papers.recorded("culberson-figure-3").data
    on_plateau = steps[steps["colors"] > 90].groupby("hidden_k")["iteration"].max()
    assert on_plateau.is_monotonic_increasing
    assert on_plateau[60] > 1000 * on_plateau[20]


def scores_with(id, **columns):
    run = papers.recorded(id)
    cells = dataclasses.replace(run, data=run.data.assign(**columns)).scores()
    return cells.set_index(["row", "column"])


def test_a_target_that_no_run_reached_is_worse_however_rare_in_the_paper():
    cells = scores_with("chiarandini-appendix", success=0, iterations=math.inf)
    row = cells.loc["graph DSJC500.9"]  # One run in ten.
    assert row.loc[["success", "iterations"], "verdict"].tolist() == ["worse", "worse"]
    assert row["role"].to_dict() == {
        "start_colors": "start",
        "colors": "search",
        "success": "search",
        "total_iterations": "repeat",
        "iterations": "search",
    }


def test_of_the_same_runs_the_mean_counts_or_else_the_end_that_agrees_least():
    roles = scores_with("culberson-appendix").loc["graph DSJC125.5", "role"]
    assert roles[roles == "search"].index.tolist() == ["colors_mean"]
    for low, high, counted in [(122, 140, "colors_max"), (100, 126, "colors_min")]:
        cells = scores_with("culberson-section-9", colors_min=low, colors_max=high)
        roles = cells.loc["case greedy", "role"]
        assert roles[roles == "search"].index.tolist() == [counted]


def test_no_mean_of_iterations_is_counted_in_two_tables(cells):
    counted = cells[(cells["role"] == "search") & cells["column"].str.contains("iterations")]
    counted = counted[counted["ours"].between(1000, 10**12)]
    assert not counted.duplicated(["paper", "ours"]).any()


def test_every_role_names_a_published_cell():
    for id, entries in facts("published/roles.toml").items():
        experiment = papers.EXPERIMENTS[id]
        table = experiment.published
        rows = {
            ", ".join(f"{key} {row[key]}" for key in experiment.keys)
            for row in table.to_dict("records")
        }
        for entry in entries:
            assert {*entry.get("rows", ())} <= rows and {*entry.get("columns", ())} <= {*table}
            assert entry["role"] in ("exempt", "start", "repeat") and entry["why"]


def test_the_score_is_agreement_among_searches(cells):
    searches = cells[(cells["role"] == "search") & (cells["verdict"] != "not run")]
    expected = (searches["verdict"] == "agrees").groupby(searches["paper"]).mean()
    assert papers.scorecard(by="paper")["score"].to_dict() == pytest.approx(expected.to_dict())


def test_no_catalogued_graph_is_left_out(cells):
    left_out = cells.loc[cells["verdict"] == "not run", "row"].str.rpartition("graph ")[2]
    assert not set(left_out) & set(kc.catalogue().index)


def test_every_difference_has_a_cause_and_every_cause_a_difference(cells):
    claims = papers.claims()
    differing = cells[cells["verdict"].isin(["better", "worse"])]
    given = {*differing["cause"], *claims.loc[~claims["holds"], "cause"]}
    assert given == {cause["text"] for cause in facts("reproduced/causes.toml")["cause"]}


def chance(test, published, published_runs, ours, our_runs, deviation=math.nan):
    return p_value(SimpleNamespace(**locals()))


def test_rates_get_fishers_exact_test():
    assert chance("rate", 100, 5, 0, 5) == pytest.approx(2 / math.comb(10, 5))
    assert chance("rate", 10, 10, 0, 10) == pytest.approx(1)


@pytest.mark.parametrize(
    ("test", "deviation", "mean_of"),
    [
        ("length", 1.0, lambda rng, runs: rng.exponential(900, runs).mean()),
        ("length", 0.5, lambda rng, runs: rng.gamma(4, 900, runs).mean()),
        ("colors", 2.0, lambda rng, runs: rng.normal(50, 2, runs).mean()),
        ("size", 1.3, lambda rng, runs: np.exp(rng.normal(14, 1.3, runs).mean())),
    ],
)
def test_one_pair_of_equal_algorithms_in_twenty_is_beyond_chance(test, deviation, mean_of):
    rng = np.random.default_rng(1)
    found = [chance(test, mean_of(rng, 2), 2, mean_of(rng, 9), 9, deviation) for _ in range(1000)]
    assert np.mean(np.less(found, 0.05)) == pytest.approx(0.05, abs=0.02)


def test_the_samples_are_those_of_the_shipped_runs(cells):
    samples = pandas.read_csv(REPRODUCED / "samples.csv", index_col="name")
    cells = cells.set_axis(cells[["experiment", "row", "column"]].agg(" | ".join, axis=1))
    assert set(samples.index) <= {*cells.query("status != ''").index, *papers.differences().index}
    both = samples.merge(cells, left_index=True, right_index=True, suffixes=("", "_cell"))
    both = both[(both["test"] != "rate") | both["column"].str.contains("success|solved")]
    for side in ("published", "ours"):
        assert both[side].tolist() == pytest.approx(both[f"{side}_cell"].tolist())


def test_each_worse_cell_and_failed_claim_has_one_status():
    found, totals = papers.differences(), papers.scorecard(by="paper")
    assert found.index.is_unique
    assert len(found) == totals["worse"].sum() + (~papers.claims()["holds"]).sum()
    assert totals[["explained", "chance", "open"]].sum(axis=1).equals(totals["worse"])
    unexplained = found[found["status"] != "explained"]
    causes = facts("reproduced/causes.toml")["cause"]
    doubted = unexplained["cause"].isin([x["text"] for x in causes if "against_chance" in x])
    expected = np.where((unexplained["p_value"] >= 0.05) & ~doubted, "chance", "open")
    assert unexplained["status"].tolist() == expected.tolist()


def test_a_cell_that_passes_alone_is_open_if_other_runs_speak_against_chance():
    cell = papers.differences().loc["chiarandini-table-1 | graph le450_15a | ls2_iterations"]
    assert cell["p_value"] >= 0.05 and cell["status"] == "open"


def test_only_a_cause_with_a_shipped_run_explains():
    shown = [cause for cause in facts("reproduced/causes.toml")["cause"] if "shown_by" in cause]
    for name in {name for cause in shown for name in cause["shown_by"]}:
        assert len(pandas.read_csv(REPRODUCED / "follow-ups" / f"{name}.csv"))
    found = papers.differences()
    has_run = found["cause"].isin([cause["text"] for cause in shown])
    assert has_run.equals(found["status"] == "explained")


def test_the_docs_and_the_readme_give_the_present_score():
    root = Path(__file__).parents[3]
    page, claims = (root / "docs" / "papers.md").read_text(encoding="utf-8"), papers.claims()
    totals = papers.scorecard(by="paper")
    for paper, (*counts, score) in totals.iterrows():
        holds = claims.loc[claims["paper"] == paper, "holds"]
        cells = " | ".join(f"{count:.0f}" for count in counts)
        assert f"| {paper} | {score:.0%} | {cells} | {holds.sum()} of {len(holds)} |" in page
    assert all(f"`{id}`" in page for id in claims.index[~claims["holds"]])
    readme = " ".join((root / "README.md").read_text(encoding="utf-8").split())
    assert "{:.0%}, {:.0%}, {:.0%} and {:.0%}".format(*totals["score"]) in readme
    counts = "{explained} are explained by a run, {chance} are within chance, and {open} are open"
    counts = counts.format(**papers.differences()["status"].value_counts())
    assert counts in readme and counts in " ".join(page.split())


def test_a_published_value_is_printed_with_all_its_digits(tmp_path):
    run = papers.recorded("culberson-table-6")
    run.save(tmp_path)
    text = (tmp_path / "culberson-table-6.tex").read_text(encoding="utf-8")
    assert "(75,762.8)" in text and "(75,762.8)" in str(run) and "rrr}" in text


def test_every_table_compiles_and_fits_the_page(missing, tmp_path):
    if not shutil.which("pdflatex"):
        missing("pdflatex is not installed")
    ids = [id for id, experiment in papers.EXPERIMENTS.items() if experiment.draw is None]
    for id in ids:
        papers.recorded(id).save(tmp_path)
    body = "".join(rf"\input{{{id}}}\clearpage" for id in ids)
    (tmp_path / "all.tex").write_text(
        r"\documentclass{article}\usepackage{booktabs}\usepackage[margin=1in]{geometry}"
        rf"\begin{{document}}{body}\end{{document}}"
    )
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "all.tex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, errors="replace")
    assert done.returncode == 0, done.stdout[-2000:]
    assert not re.findall(r"Overfull \\hbox.*|Float too large.*", done.stdout)
