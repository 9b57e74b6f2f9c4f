import json
import runpy
import shutil
from pathlib import Path

import pandas as pd
import pytest

import kcolorlab as kc
from kcolorlab.experiments import papers


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def table(k, path="runs", **options):
    return names(kc.plot.save_table(pd.DataFrame({"k": [k]}), path, **options))


@pytest.fixture
def figure(ax):
    def save(k, path="runs.svg"):
        ax.set_title(k)
        return names(kc.plot.save_figure(ax, path, data=pd.DataFrame({"k": [k]}), dpi=20))

    return save


def names(paths):
    return [path.name for path in paths]


def files():
    return {path.name: path.read_bytes() for path in Path().iterdir()}


def test_the_users_files_are_kept_and_the_script_reads_ours(runs, ax):
    mine = {"runs.csv": b"k\n1\n", "runs.json": b"[1]", "runs.redraw.py": b"pass"}
    for name, content in mine.items():
        Path(name).write_bytes(content)
    kc.plot.performance_profile(runs, ax=ax)
    for _ in range(2):
        with pytest.warns(UserWarning, match="is kept"):
            picture, data, record, script = kc.plot.save_figure(ax, "runs.png", dpi=30)
    assert mine.items() <= files().items() and len(files()) == 7
    assert json.loads(record.read_text())["data"] == [data.name] == ["runs.saved-1.csv"]
    drawn = picture.read_bytes()
    picture.unlink()
    runpy.run_path(script)
    assert picture.read_bytes() == drawn


def test_our_own_files_are_replaced_in_any_order_of_formats(figure):
    for k, path in enumerate(["runs", "runs.svg", "runs"]):
        figure(k, path)
        assert kc.plot.read_table("runs.csv").k[0] == k
    for k, path in enumerate(["t", "t.tex", "t"]):
        table(k, path)
        for file in (Path("t.tex"), Path("t.csv")):  # As git does on Windows.
            file.write_bytes(file.read_bytes().replace(b"\r", b"").replace(b"\n", b"\r\n"))
    assert kc.plot.read_table("t.csv").k[0] == 2 and len(files()) == 7


@pytest.mark.parametrize("suffix", ["csv", "json"])
def test_an_edited_file_is_kept(figure, suffix):
    figure(1)
    edited = Path(f"runs.{suffix}")
    edited.write_bytes(
        content := edited.read_bytes().replace(b"k\r", b"c\r").replace(b"null", b"7")
    )
    for k in (2, 3):
        with pytest.warns(UserWarning, match=f"runs.{suffix} is kept"):
            assert f"runs.saved-1.{suffix}" in figure(k)
    assert edited.read_bytes() == content and len(files()) == 4


def test_a_table_and_a_figure_of_one_name_keep_each_others_data(figure):
    for k in (1, 2):
        figure(k)
        with pytest.warns(UserWarning, match="runs.csv is kept"):
            assert table(10 * k) == ["runs.tex", "runs.saved-1.csv"]
    assert [kc.plot.read_table(name).k[0] for name in ("runs.csv", "runs.saved-1.csv")] == [2, 20]


def test_a_picture_or_latex_in_the_way_is_an_error_unless_it_is_named(figure):
    table(1)
    Path("runs.tex").write_text(Path("runs.tex").read_text().replace("1 ", "one "))
    Path("runs.png").write_text("a photo")
    before = files()
    for save in (table, figure):
        with pytest.raises(FileExistsError, match="delete the file"):
            save(2, "runs")
    assert files() == before
    assert table(2, formats=["tex", "csv"]) == table(3) == ["runs.tex", "runs.csv"]


def test_a_figure_of_release_0_1_is_saved_over_and_a_copy_is_kept(figure):
    shutil.copy(Path(__file__).with_name("figure-format-1.json"), "a.json")
    Path("a.csv").write_text("perhaps edited")
    with pytest.warns(UserWarning, match="kept as a.old."):
        assert figure(1, "a") == figure(2, "a") == ["a.pdf", "a.svg", "a.png", "a.csv", "a.json"]
    assert Path("a.old.csv").read_text() == "perhaps edited" and len(files()) == 7


def test_a_table_of_release_0_1_is_saved_over_by_the_same_call_only():
    old = kc.plot.latex(pd.DataFrame({"k": [1]}), caption="A")
    Path("runs.csv").write_text("k\n1\n")
    for other in (old.replace("k \\", "n \\"), "\\documentclass{article}\n" + old):
        Path("runs.tex").write_text(other)
        with pytest.raises(FileExistsError):
            table(2, caption="A")
    Path("runs.tex").write_text(old)
    with pytest.warns(UserWarning, match="kept as runs.old."):
        assert table(2, caption="A") == table(3, caption="A") == ["runs.tex", "runs.csv"]
    assert Path("runs.old.tex").read_text() == old and len(files()) == 4
    assert kc.plot.read_table("runs.csv").k[0] == 3


def test_a_reproduction_keeps_the_users_files():
    reproduction = papers.recorded("culberson-table-6")
    data, *others = reproduction.save(".")
    assert reproduction.save(".") == [data, *others]
    data.write_text("my notes")
    with pytest.warns(UserWarning, match="is kept"):
        assert reproduction.save(".")[1:] == others
    assert data.read_text() == "my notes"
