import json
import runpy
import shutil
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import matplotlib.pyplot as plt
import pandas as pd
import pytest
from matplotlib.figure import Figure
from matplotlib.patches import Circle
from PIL import Image

import kcolorlab as kc
from kcolorlab.plot.figures import fitted

pytestmark = pytest.mark.filterwarnings("ignore:the curve of .* pools")

PLOTS = {
    "convergence": kc.plot.convergence,
    "time_to_target": lambda runs, ax: kc.plot.time_to_target(runs, target=12, by=["n"], ax=ax),
    "performance_profile": kc.plot.performance_profile,
    "heatmap": lambda runs, ax: kc.plot.heatmap(runs, "graph_k", "algorithm", "success", ax=ax),
    "critical_difference": kc.plot.critical_difference,
}


def test_a_figure_is_saved_at_column_width_with_truetype_fonts(runs, ax, tmp_path, missing):
    kc.plot.convergence(runs, ax=ax).set_title("</svg> -- $k \\leq 5$")
    paths = kc.plot.save_figure(ax, tmp_path / "new" / "DSJC250.5", recipe="python run.py")
    suffixes = ["pdf", "svg", "png", "csv", "json", "redraw.py"]
    assert [path.name for path in paths] == [f"DSJC250.5.{suffix}" for suffix in suffixes]
    assert sorted((tmp_path / "new").iterdir()) == sorted(paths)
    assert ElementTree.parse(paths[1]).getroot().get("width") == "241.2pt"
    with Image.open(paths[2]) as image:
        assert image.width == 1005
    record = json.loads(paths[4].read_text())
    assert record["recipe"] == "python run.py"
    first_format = json.loads(Path(__file__).with_name("figure-format-1.json").read_text())
    assert (record["format"], set(record)) == (1, {"checksums", *first_format})
    assert ax.figure.get_size_inches().tolist() == [6.4, 3.8]
    assert ax.get_legend().texts[0].get_fontsize() == 10

    if not shutil.which("pdffonts"):
        missing("poppler's pdffonts is not installed")
    fonts = subprocess.check_output(["pdffonts", paths[0]], text=True).splitlines()[2:]
    assert fonts
    assert all("TrueType" in font and font.split()[-5] == "yes" for font in fonts)
    assert r"_a $\b$ 5% & c" in subprocess.check_output(["pdftotext", paths[0], "-"], text=True)


@pytest.mark.parametrize("plot", PLOTS)
def test_the_script_beside_a_figure_draws_it_again(runs, ax, tmp_path, plot):
    PLOTS[plot](runs, ax=ax).set_title('"""\n')
    picture, *_, script = kc.plot.save_figure(ax, tmp_path / "it's.png", dpi=60)
    before = picture.read_bytes()
    picture.unlink()
    runpy.run_path(script)
    assert picture.read_bytes() == before


def test_the_script_keeps_what_was_added_to_a_plot(runs, ax, tmp_path):
    ax.axvspan(2, 4, color="0.9")
    marked = runs.replace({"algorithm": {"=1+1": kc.plot.tex("$k^*$") + " $"}})
    kc.plot.convergence(marked, ax=ax).lines[0].set_color("red")
    ax.annotate("here", (5, 12), (10, 14), arrowprops={"arrowstyle": "->"})
    ax.text(0.1, 0.9, "(a)", transform=ax.transAxes, weight="bold")
    ax.axhline(10, linestyle=":", label="hidden")
    ax.scatter([3, 4], [11, 12], c=[1, 2], marker="s")
    ax.set_yticks([8, 12], ["low", "high"])
    ax.grid(axis="y")
    ax.legend(loc="lower left")
    ax.figure.text(0.01, 0.01, "a note")
    paper = kc.plot.Paper(font="Times")
    picture, *_, script = kc.plot.save_figure(ax, tmp_path / "a.png", dpi=60, paper=paper)
    before = picture.read_bytes()
    picture.unlink()
    runpy.run_path(script)
    assert picture.read_bytes() == before


def test_the_script_overwrites_nothing_and_says_what_it_lacks(runs, ax, tmp_path, capsys):
    kc.plot.performance_profile(runs, ax=ax).add_patch(Circle((1.1, 0.5), 0.1))
    with pytest.warns(UserWarning, match="lacks its Circle"):
        paths = kc.plot.save_figure(ax, tmp_path / "a.png", dpi=60)
    paths[-1].write_text(paths[-1].read_text() + "# An edit.\n")
    before = [path.read_bytes() for path in paths]
    runpy.run_path(paths[-1])
    assert [path.read_bytes() for path in paths] == before
    assert (tmp_path / "a.redrawn-1.png").exists() and "Circle" in capsys.readouterr().out


@pytest.mark.parametrize("width", [3.35, 7.0])
@pytest.mark.parametrize("panels", [1, 2])
def test_nothing_is_cut_off_and_no_legend_covers_data(runs, width, panels):
    figure = Figure(figsize=(6.4, 3 * panels), layout="constrained")
    for panel, by in enumerate([["algorithm", "n"], "graph"][:panels], 1):
        kc.plot.convergence(runs, by=by, ax=figure.add_subplot(panels, 1, panel))
    printed = fitted(figure, width, None, kc.plot.Paper())
    printed.draw_without_rendering()
    box = printed.get_tightbbox()
    assert box.x0 >= 0 and box.y0 >= 0 and box.x1 <= width and box.y1 <= printed.get_figheight()
    legends = [*printed.legends, *filter(None, (ax.get_legend() for ax in printed.axes))]
    assert len(legends) == panels
    for ax in printed.axes:
        assert ax.bbox.width > 0.55 * printed.bbox.width
        assert not any(legend.get_window_extent().overlaps(ax.bbox) for legend in legends)


def test_a_long_label_takes_more_lines_and_is_not_cut_off(ax):
    text = "the colors that iterated greedy used, as a ratio to the best number known"
    ax.set(title=text, xlabel=text, ylabel=text)
    printed = fitted(ax.figure, 3.35, None, kc.plot.Paper())
    printed.draw_without_rendering()
    shown = printed.axes[0]
    for label in (shown.title, shown.xaxis.label, shown.yaxis.label):
        assert printed.bbox.padded(2).count_contains(label.get_window_extent().corners()) == 4


def test_any_figure_gets_its_points_or_the_data_given(tmp_path):
    figure = Figure()
    left, right = figure.subplots(1, 2)
    left.plot([1, 2], [3, 4], label="line")
    left.scatter([5], [6])
    left.bar([7], [8], label="bar")
    figure.colorbar(right.imshow([[9]]))
    _, data, _ = kc.plot.save_figure(figure, tmp_path / "a.svg", width="double")
    points = kc.plot.read_table(data)
    assert points[["x", "y"]].to_numpy().tolist() == [[1, 3], [2, 4], [5, 6], [7, 8], [0, 0]]
    assert (points.series[3], points.value[4]) == ("bar", 9)
    kc.plot.save_figure(figure, tmp_path / "a.svg", data=pd.DataFrame({"k": [1]}))
    assert data.read_text() == "k\n1\n"


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"width": "tripple"}, "single, double"),
        ({"width": 0}, "width must be"),
        ({"formats": ["pdf", "gif"]}, "no format 'gif'"),
        ({"path": "figure.eps"}, "no format 'eps'"),
    ],
)
def test_bad_input_is_refused_and_writes_nothing(ax, tmp_path, monkeypatch, options, message):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(ValueError, match=message):
        kc.plot.save_figure(ax, **{"path": "figure", **options})
    assert not list(tmp_path.iterdir())


def test_saving_opens_no_figure_of_pyplot(runs, tmp_path):
    ax = kc.plot.performance_profile(runs)
    numbers = plt.get_fignums()
    kc.plot.save_figure(ax, tmp_path / "a.png", dpi=20)
    assert plt.get_fignums() == numbers
    plt.close(ax.figure)
