import csv
import re
import shutil
import string
import subprocess

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import kcolorlab as kc

NAMES = [
    "le450_5a 50% & $1",
    "[1]",
    "*",
    "(a)",
    r"\input{x}#~^",
    "a<b|c>d--e",
    "α ≤ 2×ε",
    "Stützle",
]


def body(table, **options):
    return kc.plot.latex(table, **options).split("\\midrule\n")[1].splitlines()[:-2]


def test_the_latex_compiles_and_prints_the_names_as_typed(tmp_path, ax, runs, missing):
    if not (shutil.which("pdflatex") and shutil.which("pdffonts")):
        missing("pdflatex or poppler is not installed")
    table = pd.DataFrame({"graph_name": NAMES, "100%": np.linspace(-1, 1e-5, len(NAMES))})
    kc.plot.save_table(table, tmp_path / "a", caption="$5 & 6%", label="tab:a_b", notes=["_ & _"])
    spanning = runs.pivot_table(["k", "iterations"], ["n", "graph_k"], "algorithm")
    kc.plot.save_table(spanning, tmp_path / "b.tex")
    characters = [*string.printable, *map(chr, [0, *range(0x7F, 0x400), 0x6F22, 0x1F600])]
    rows = ["".join(characters[start : start + 4]) for start in range(0, len(characters), 4)]
    kc.plot.save_table(pd.Series(rows), tmp_path / "c", long=True, caption="Long", label="c")
    kc.plot.save_figure(kc.plot.convergence(runs, relative=True, ax=ax), tmp_path / "d.pdf")
    (tmp_path / "paper.tex").write_text(
        r"\documentclass{article}\usepackage{booktabs,graphicx,longtable}\begin{document}"
        r"\input{a}\input{b}\input{c}\includegraphics{d}\end{document}"
    )

    def run(*command):
        done = subprocess.run(command, cwd=tmp_path, capture_output=True)
        assert done.returncode == 0, done.stdout[-1500:]
        return done.stdout.decode(errors="replace")

    run("pdflatex", "-interaction=nonstopmode", "-halt-on-error", "paper.tex")
    assert "Type 3" not in run("pdffonts", "paper.pdf")
    text = run("pdftotext", "-layout", "paper.pdf", "-")
    for piece in ["5a 50% & $1", "[1]", "(a)", r"\input{x}#", "a<b|c>d--e", "α", "[U+6F22]"]:
        assert piece in text


def test_numbers_are_rounded_by_column_and_never_to_a_false_zero():
    table = pd.DataFrame(
        {"k": [5.0, None], "t": [1.256, 0.00012], "d": [-2.0, np.inf], "ok": [True, False]}
    )
    assert body(table) == [r"5 & 1.26 & $-$2 & yes \\", r"-- & 0.00012 & $\infty$ & no \\"]
    assert body(table, digits={"k": 1})[0] == r"5.0 & 1.26 & $-$2 & yes \\"


def test_levels_of_columns_span_and_an_index_comes_first():
    columns = pd.MultiIndex.from_product([["IG"], ["k", "s"]])
    table = pd.DataFrame([[1, 2]], pd.Index(["g"], name="graph"), columns)
    assert kc.plot.latex(table).splitlines()[2:7] == [
        r"\multicolumn{1}{c}{} & \multicolumn{2}{c}{IG} \\",
        r"\cmidrule(lr){2-3}",
        r"graph & k & s \\",
        r"\midrule",
        r"g & 1 & 2 \\",
    ]


def test_csv_holds_no_formula_and_every_digit(tmp_path):
    table = pd.DataFrame({"=name": ["=1+1", "@a", "-3", "NA"], "x": [-1 / 3, 0.1 + 0.2, 1, 2]})
    (path,) = kc.plot.save_table(table, tmp_path / "t.csv")
    with path.open(newline="") as file:
        assert [row[0] for row in csv.reader(file)] == ["'=name", "'=1+1", "'@a", "-3", "NA"]
    pd.testing.assert_frame_equal(kc.plot.read_table(path), table, check_exact=True)


@given(st.lists(st.text("'=+-@\t\r\n\", aé1", min_size=1, max_size=4), max_size=5))
def test_text_survives_csv(tmp_path_factory, texts):
    table = pd.DataFrame({"text": ["word", *texts], "x": 1})
    (path,) = kc.plot.save_table(table, tmp_path_factory.getbasetemp() / "text.csv")
    assert kc.plot.read_table(path).text.tolist() == ["word", *texts]


def test_labels_that_look_like_numbers_stay_text(tmp_path):
    columns = {
        "versions": ["1.1", "1.10", "007"],
        "ids": ["1", "2", "3"],
        "words": ["True", "False", "inf"],
        "mixed": [1, "1", 'a "b",\n'],
        "gaps": ["1e5", np.nan, "nan"],
        "large": pd.Series([2**63 - 1, np.nan, 1], dtype=object),
        "2": [1e-7, 2.0, -np.inf],
        "flags": [True, False, True],
        "k": [1, 0, -3],
    }
    (path,) = kc.plot.save_table(table := pd.DataFrame(columns), tmp_path / "t.csv")
    pd.testing.assert_frame_equal(kc.plot.read_table(path), table, check_exact=True)


def test_a_table_of_release_0_1_opens(tmp_path):
    (tmp_path / "t.csv").write_bytes(b'a,b,c,k\r\n007,x,1.10,\r\n"1,2","\'=y","",5\r\n1,3,2,6\r\n')
    columns = {"a": ["007", "1,2", "1"], "b": ["x", "=y", "3"], "c": ["1.10", np.nan, "2"]}
    expected = pd.DataFrame({**columns, "k": [np.nan, 5, 6]})
    pd.testing.assert_frame_equal(kc.plot.read_table(tmp_path / "t.csv"), expected)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"label": "a"}, "needs a caption"),
        ({"label": "a}", "caption": "A"}, "only letters"),
        ({"digits": -1}, "digits must be"),
        ({"digits": {"colours": 1}}, "did you mean 'colors'"),
        ({"formats": "xlsx"}, "no format 'xlsx'"),
    ],
)
def test_bad_input_is_refused_and_writes_nothing(tmp_path, options, message):
    with pytest.raises(ValueError, match=message):
        kc.plot.save_table(pd.DataFrame({"colors": [1]}), tmp_path / "t", **options)
    assert not list(tmp_path.iterdir())


def test_a_result_that_is_added_under_any_heading_can_be_bold():
    runs = kc.sweep([kc.generators.queen(5), kc.generators.queen(6)], "dsatur")
    table = kc.experiments.results_table(runs)
    table["lower bound", ""], table["share", ""], table["HEAD", "minutes"] = 1, 0.5, 2
    table.insert(0, ("components", ""), 1)
    table["published", ""] = [4, None]
    ours = str(runs.k[1])
    for turned in (table, table.T):
        bold = re.findall(r"textbf\{(\d+)", kc.plot.latex(turned, width="natural"))
        assert sorted(bold) == ["4", ours]
