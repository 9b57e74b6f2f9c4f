import json

import pandas
import pytest

from kcolorlab.cli import main
from kcolorlab.experiments import papers, read_store


def test_list_names_every_experiment(capsys):
    assert main(["reproduce", "--list"]) == 0
    listed = [line.split()[0] for line in capsys.readouterr().out.splitlines()]
    assert listed == list(papers.EXPERIMENTS)
    assert main(["reproduce", "kirovski", "--list"]) == 0
    assert len(capsys.readouterr().out.splitlines()) == 5


def test_a_table_is_labeled_quick_and_resumes(tmp_path, capsys):
    out = tmp_path / "new" / "folder"
    command = ["reproduce", "culberson-table-6", "--out", str(out), "--workers", "2"]
    assert main(command) == 0
    assert "Quick preset" in capsys.readouterr().out
    assert "quick preset" in (out / "culberson-table-6.tex").read_text(encoding="utf-8")
    table = pandas.read_csv(out / "culberson-table-6.csv")
    assert table["paper_iterations_mean"].tolist() == [18.9, 77.9, 377.2, 2256.2]
    stored = read_store(out / "runs.sqlite")
    assert len(stored) == table["runs"].sum()
    assert main(command) == 0
    assert read_store(out / "runs.sqlite").equals(stored)
    assert pandas.read_csv(out / "culberson-table-6.csv").equals(table)


def test_full_has_the_papers_sample_and_a_score(tmp_path):
    assert main(["reproduce", "culberson-table-1", "--full", "--out", str(tmp_path)]) == 0
    assert len(pandas.read_csv(tmp_path / "culberson-table-1.csv")) == 11
    scores = pandas.read_csv(tmp_path / "culberson-table-1.scores.csv")
    assert scores["verdict"].tolist() == ["agrees"] * 5


def test_a_recorded_figure_needs_no_run(tmp_path):
    command = ["reproduce", "culberson-figure-3", "--recorded", "--width", "single"]
    assert main([*command, "--out", str(tmp_path)]) == 0
    assert {path.suffix for path in tmp_path.iterdir()} == {".csv", ".json", ".pdf", ".png", ".svg"}
    assert b"/Type3" not in (tmp_path / "culberson-figure-3.pdf").read_bytes()
    about = json.loads((tmp_path / "culberson-figure-3.json").read_text())
    assert about["recipe"]["command"].endswith("culberson-figure-3 --out DIR --full")


def test_a_scheduler_gives_the_same_table(missing, tmp_path):
    try:
        from distributed import LocalCluster
    except ImportError:
        missing("distributed is not installed")
    command = ["reproduce", "culberson-table-5", "--tiny", "--out"]
    assert main([*command, str(tmp_path / "threads")]) == 0
    options = {"host": "127.0.0.1", "protocol": "tcp://", "dashboard_address": None}
    with LocalCluster(n_workers=1, processes=False, **options) as cluster:
        address = cluster.scheduler_address
        assert main([*command, str(tmp_path / "dask"), "--scheduler", address]) == 0
    tables = [(tmp_path / way / "culberson-table-5.csv").read_text() for way in ("threads", "dask")]
    assert tables[0] == tables[1]


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ([], "name an experiment"),
        (["culberson-table-6"], "--out DIR is needed"),
        (["culberson-table-66", "--out", "new"], "did you mean 'culberson-table-6'"),
        (["culberson-table-6", "--out", "file"], "is a file"),
        (["culberson-table-6", "--out", "new", "--workers", "0"], "--workers must be"),
    ],
)
def test_bad_input_is_one_line_and_writes_nothing(words, message, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "file").touch()
    assert main(["reproduce", *words]) == 1
    [line] = capsys.readouterr().err.splitlines()
    assert message in line
    assert [path.name for path in tmp_path.iterdir()] == ["file"]
