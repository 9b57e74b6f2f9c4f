from pathlib import Path

import pytest

import kcolorlab as kc
from kcolorlab.experiments import Grid, read_store

GRAPH = kc.generators.gnp(9, 0.5, seed=1)
CELL = """
import os
from pathlib import Path
FOLDER, FILE, STORE, LOG = Path("data"), Path("data/k.txt").resolve(), "runs", Path("log")

def mine(graph, file=None):
    with open("log", "a") as log, LOG.open("a"):
        log.write(STORE)
    return ({}) and range(graph.n)
"""


@pytest.fixture(autouse=True)
def data(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MY_DATA", "data/k.txt")
    Path("data").mkdir()
    Path("data/k.txt").write_text("1")


def runs_made(reading, file=None, **options):
    """Count the runs of two sweeps, and of two more after an edit of the data."""
    namespace = {"__name__": "__main__", "__file__": str(Path("data/script.py").resolve())}
    exec(CELL.format(reading), namespace)
    for content in "1122":
        Path("data/k.txt").write_text(content)
        runs = kc.sweep(GRAPH, Grid(namespace["mine"], file=file), store="runs", **options)
        assert runs.k[0] == GRAPH.n
    stored = read_store("runs")
    assert stored.code.is_unique
    return len(stored)


@pytest.mark.parametrize(
    "reading",
    [
        "open('data/k.txt').readable",
        "FILE.read_text()",
        "(FOLDER / 'k.txt').read_text()",
        "f'{FOLDER}/k.txt'",
        "os.path.join('data', 'k.txt')",
        "Path(__file__).with_name('k.txt')",
        "str('solver --weights data/k.txt')",
        "Path('.') / 'data' / 'k.txt', str('~\\0')",
        "os.environ['MY_DATA']",
        "FILE.write_text(FILE.read_text())",
    ],
)
@pytest.mark.filterwarnings("ignore::ResourceWarning")
def test_a_change_in_a_file_that_the_code_names_gives_a_new_run(reading):
    assert runs_made(reading) == 2


@pytest.mark.parametrize("file", ["data/k.txt", Path("data/k.txt"), {"weights": "data/k.txt"}])
def test_so_does_one_that_a_parameter_names(file):
    assert runs_made("file", file) == 2


@pytest.mark.parametrize(("depends_on", "runs"), [((), 1), ("data", 2), ([Path("data/k.txt")], 2)])
def test_other_files_count_if_they_are_declared(depends_on, runs):
    assert runs_made("True", depends_on=depends_on) == runs
