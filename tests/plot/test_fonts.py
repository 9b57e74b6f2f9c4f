"""Characters that matplotlib's own font lacks."""

import warnings

import matplotlib
import pytest
from fontTools.ttLib import TTFont
from matplotlib.figure import Figure
from matplotlib.font_manager import FontEntry, findfont, fontManager

import kcolorlab as kc

RARE = "𠀀"  # So that the font of this test is the one that is found, on most machines.


@pytest.fixture
def installed(tmp_path, monkeypatch):
    with TTFont(findfont("DejaVu Sans")) as font:
        for table in font["cmap"].tables:
            table.cmap |= {ord(RARE): "A"} if table.format == 12 else {}
        font.save(tmp_path / "rare.ttf")
    entry = FontEntry(str(tmp_path / "rare.ttf"), name="Rare Sans", weight=400, size="scalable")
    monkeypatch.setattr(fontManager, "ttflist", [*fontManager.ttflist, entry])
    with matplotlib.rc_context():
        yield


def test_a_label_takes_an_installed_font_that_has_its_characters(installed, tmp_path):
    figure = Figure()
    kc.plot.draw({RARE: ["b"]}, ax=figure.subplots())
    with warnings.catch_warnings():
        warnings.filterwarnings("error", "Glyph")
        figure.savefig(tmp_path / "plain.png")
        kc.plot.save_figure(figure, tmp_path / "paper.png", paper=kc.plot.Paper(font="Times"))


def test_a_picture_for_a_notebook_leaves_its_fonts_to_the_browser():
    feedback = kc.course.Feedback(False, "", kc.Graph.from_edges([(0, 1)], labels=["线", "b"]))
    with warnings.catch_warnings(action="error"):
        assert len(feedback._repr_html_()) < 10_000


def test_without_a_font_the_warning_says_what_to_install():
    with pytest.warns(UserWarning, match="install one, such as Noto Sans CJK"):
        kc.plot.draw({"\U0003134a": ["b"]}, ax=Figure().subplots())
