import shutil
import subprocess

import pytest
from matplotlib.figure import Figure

import kcolorlab as kc


@pytest.fixture
def ax():
    return Figure(figsize=(6.4, 3.8), layout="constrained").add_subplot()


@pytest.fixture(scope="package")
def runs():
    """A sweep with labels that mathtext, LaTeX and spreadsheets would each take for their own."""
    return kc.sweep(
        kc.experiments.Grid(kc.generators.equipartite, n=[60, 80], p=0.5, k=[6, 10]),
        {r"_a $\b$ 5% & c": kc.IteratedGreedy(), "=1+1": kc.IteratedGreedy(mix="reverse")},
        seeds=3,
        iterations=60,
        target="hidden",
        traces=True,
    )


@pytest.fixture
def pdflatex(tmp_path, missing):
    """Compile a document in `tmp_path`, and return LaTeX's log."""
    if not (shutil.which("pdflatex") and shutil.which("pdffonts")):
        missing("pdflatex or poppler is not installed")

    def compiled(document):
        (tmp_path / "paper.tex").write_text(document)
        command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "paper.tex"]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
        assert done.returncode == 0, done.stdout[-1500:]
        return done.stdout

    return compiled
