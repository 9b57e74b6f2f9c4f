import subprocess
import warnings
from pathlib import Path

import matplotlib.pyplot as plt
import nbformat
import pandas as pd
import pytest
from matplotlib.figure import Figure

import kcolorlab as kc
from kcolorlab.plot import Paper, tex
from kcolorlab.plot.figures import fitted

NOTEBOOK = Path(__file__).parents[2] / "notebooks" / "09-experiment.ipynb"


def output(*command):
    return subprocess.check_output(command, text=True)


def wide(columns):
    cells = {f"run {number}": [123.45, -6.5] for number in range(columns)}
    return pd.DataFrame(cells, ["le450_15a", "DSJC1000.5"])


@pytest.mark.filterwarnings("error::UserWarning")
def test_the_paper_of_notebook_9_has_no_overfull_box(tmp_path, pdflatex):
    cells = [cell for cell in nbformat.read(NOTEBOOK, 4).cells if cell.cell_type == "code"]
    names = {"folder": tmp_path}
    for cell in (cells[0], *(cell for cell in cells if "paper" in cell.metadata.get("tags", ()))):
        exec(cell.source, names)
    plt.close("all")
    log = pdflatex(names["document"])
    assert "Overfull" not in log and "too large" not in log
    assert Paper.of(tmp_path / "paper.tex") == names["paper"]
    fonts = output("pdffonts", tmp_path / "paper.pdf")
    assert "DejaVu" not in fonts and "Type 3" not in fonts
    text = output("pdftotext", "-layout", tmp_path / "paper.pdf", "-")
    assert all(piece in text for piece in ("best known", "5/5", "mean rank", "CD ="))
    assert "textbf" not in text


@pytest.mark.parametrize("points", [10, 12])
def test_a_table_fits_or_warns(tmp_path, pdflatex, points):
    start = rf"\documentclass[twocolumn,{points}pt]{{article}}\usepackage{{booktabs}}"
    start += "\n% \\begin{document}\n\\begin{document}"
    (tmp_path / "start.tex").write_text(start)
    paper = Paper.of(tmp_path / "start.tex")
    assert (paper.font, paper.points) == ("Computer Modern", points)
    fitting = []
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        while text := kc.plot.latex(wide(len(fitting) + 1), caption="A", paper=paper):
            if caught:
                break
            fitting.append(text)
    assert "too wide" in str(caught[0].message) and len(fitting) >= 11
    assert fitting[0].startswith(r"\begin{table}") and fitting[-1].startswith(r"\begin{table*}")
    assert "Overfull" not in pdflatex(start + r"A\clearpage".join(fitting) + r"\end{document}")


def test_a_width_is_kept_to(pdflatex):
    with pytest.warns(UserWarning, match='width="double"'):
        assert "table*" not in kc.plot.latex(wide(9), caption="A", width="single")
    assert "table*" in kc.plot.latex(wide(9), caption="A")
    assert "tabular*" not in kc.plot.latex(wide(30), width="natural")
    with pytest.warns(UserWarning, match="taller than a page"):
        kc.plot.latex(pd.DataFrame({"k": range(99)}), width="single")
    tables = [kc.plot.latex(wide(9), width="345pt", long=long) for long in (False, True)]
    start = r"\documentclass{article}\usepackage{booktabs,longtable}\begin{document}"
    assert "Overfull" not in pdflatex(start + "\n".join(tables) + r"\end{document}")


@pytest.mark.filterwarnings("error::UserWarning")
def test_long_labels_of_algorithms_take_several_lines(pdflatex):
    mixes = [{"largest": 50, "reverse": 50, "random": share} for share in (0, 10, 30)]
    grid = kc.experiments.Grid(kc.IteratedGreedy, mix=mixes)
    runs = kc.sweep(kc.generators.queen(6), grid, iterations=3)
    text = kc.plot.latex(kc.experiments.results_table(runs), caption="A")
    start = r"\documentclass[twocolumn]{article}\usepackage{booktabs}\begin{document}"
    assert "Overfull" not in pdflatex(start + text + r"\end{document}")


def test_only_marked_text_is_latex(tmp_path):
    table = pd.DataFrame({tex("$k^*$"): [tex(r"\emph{a}"), r"\emph{a}"]})
    text = kc.plot.latex(table, caption="5% of " + tex("$n$") + " & more", notes=tex("$m$"))
    assert all(piece in text for piece in (r"{5\% of $n$ \& more}", "\n$k^*$ ", " $m$"))
    assert text.count(r"\emph{a}") == 1
    (path,) = kc.plot.save_table(table, tmp_path / "a.csv")
    assert kc.plot.read_table(path).columns.tolist() == ["$k^*$"]


def test_a_marked_label_goes_from_a_sweep_to_its_table_and_figure(ax):
    graphs = [kc.generators.queen(5), kc.generators.queen(6)]
    runs = kc.sweep(graphs, {tex("$G_1$"): "greedy", "$D_1$": "dsatur"}, target=7)
    text = kc.plot.latex(kc.experiments.results_table(runs))
    assert "{$G_1$}" in text and "$D_1$" not in text
    labels = [line.get_label() for line in kc.plot.time_to_target(runs, ax=ax).lines]
    assert [label.split()[0] for label in labels] == ["$G_1$", r"\$D_1\$"]


@pytest.mark.parametrize(("font", "name"), [("Times", "STIX"), ("Computer Modern", "cmr10")])
def test_a_figure_takes_the_font_and_the_column(runs, ax, tmp_path, pdflatex, font, name):
    kc.plot.performance_profile(runs, ax=ax).set_title("le450_5a {<1}")
    paper = Paper(column="252pt", text="516pt", font=font)
    picture = kc.plot.save_figure(ax, tmp_path / "a.pdf", paper=paper)[0]
    fonts = output("pdffonts", picture).lower()
    assert name.lower() in fonts and "dejavu" not in fonts
    assert "251.05" in output("pdfinfo", picture)  # In PDF's points, 72 to the inch.
    assert ax.title.get_fontfamily() == ["sans-serif"]


def test_two_panels_side_by_side_are_one_row_tall():
    figure = Figure()
    figure.subplots(1, 2)
    assert fitted(figure, 7, None, Paper()).get_figheight() <= 2.1


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"font": "Tims"}, "did you mean 'Times'"),
        ({"column": "3 feet"}, "a length such as"),
        ({"column": 252}, "column must be"),
        ({"column": 8}, "at most text"),
    ],
)
def test_a_bad_paper_is_refused(options, message):
    with pytest.raises(ValueError, match=message):
        Paper(**options)


def test_a_slide_has_large_type_and_says_what_its_band_is(tmp_path):
    runs = kc.sweep(kc.generators.queen(6), "iterated-greedy", seeds=3, iterations=9, traces=True)
    assert not kc.plot.convergence(runs, band=None).get_legend().get_title().get_text()
    ax = kc.plot.convergence(runs, band=(0.1, 0.9))
    kc.plot.save_figure(ax, tmp_path / "slide.pdf", paper=Paper.slides())
    plt.close("all")
    assert "10% to 90% of the runs" in " ".join(
        output("pdftotext", tmp_path / "slide.pdf", "-").split()
    )
    box = output("pdftotext", "-bbox", tmp_path / "slide.pdf", "-").partition(">iterations<")[0]
    top, bottom = (float(box.rpartition(f'{x}="')[2].partition('"')[0]) for x in ("yMin", "yMax"))
    assert bottom - top >= 18
