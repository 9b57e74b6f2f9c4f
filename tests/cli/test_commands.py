import io
import json
import subprocess
import sys

import pytest

import kcolorlab as kc
from kcolorlab.cli import main


@pytest.fixture
def cli(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    kc.write(kc.generators.equipartite(60, 0.5, 4, seed=1), "g.col")

    def run(line):
        try:
            status = main(line.split())
        except SystemExit as end:
            status = end.code
        return status, *capsys.readouterr()

    return run


def test_generate_solve_and_verify(cli):
    assert cli("generate flat 60 0.5 --k 4 --seed 2 --output f.col.b")[0] == 0
    assert kc.read("f.col.b") == kc.generators.flat(60, 0.5, 4, seed=2)
    status, out, err = cli(
        "solve f.col.b --algorithm iterated-greedy --target 4 --seed 1 --output c.csv --json"
    )
    answer = json.loads(out)
    assert (status, answer["k"], answer["n"], answer["seed"]) == (0, 4, 60, 1)
    assert err == "kcolorlab: read f.col.b as binary DIMACS\n"
    assert kc.read_coloring("c.csv", kc.read("f.col.b")).colors.tolist() == answer["colors"]
    assert cli("verify f.col.b c.csv")[:2] == (0, "valid: 60 vertices, 4 colors\n")
    status, _, err = cli("verify g.col c.csv")
    assert status == 1 and "have the same color" in err


@pytest.mark.parametrize(
    ("flags", "algorithm"),
    [
        (
            "iterated-greedy --mix largest=2,reverse=1 --kempe-every=5",
            kc.IteratedGreedy(mix={"largest": 2, "reverse": 1}, kempe_every=5),
        ),
        (
            "maxis --cutoffs (20,2),(0,3) --sorts max,min",
            kc.Maxis(cutoffs=[(20, 2), (0, 3)], sorts=["max", "min"]),
        ),
        ("greedy --kempe --order smallest-last", kc.Greedy(kempe=True, order="smallest-last")),
        ("tabucol --k 4 --delta 1", kc.TabuCol(k=4, delta=1)),
    ],
)
def test_parameters_are_flags(cli, flags, algorithm):
    assert repr(algorithm) in cli(f"solve g.col --iterations 50 --algorithm {flags}")[1]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("solve nowhere.col", "nowhere.col"),
        ("solve g.col --algorithm dsatru", "did you mean 'dsatur'"),
        ("solve g.col --algorithm tabucol --detla 1", "did you mean 'delta'"),
        ("solve g.col --secs 1", "no option --secs"),
        ("solve g.col --seconds -1", "seconds must be"),
        ("solve g.col --seconds soon", "--seconds"),
        ("solve g.col --output no/such/c.csv", "does not exist"),
        ("solve g.col --output g.col", "overwrite the graph"),
        ("generate course-scheduling --course-groups 3,4", "must be pairs"),
        ("demo --output plateau.pgn", "picture format"),
        ("generate gnp 10 2", "p must be"),
        ("generate equipartite 10 0.5", "argument: 'k'"),
        ("verify g.col", "COLORING"),
    ],
)
def test_bad_input_is_one_line(cli, line, cause):
    status, out, err = cli(line)
    assert status != 0 and out == ""
    assert cause in err and err.count("\n") == 1


def test_generate_takes_pythons_names_and_numbers_as_keys(cli):
    assert cli("generate k_cooked 10 0.5 2")[0] == 0
    assert cli("generate leighton 50 5 --cliques 5=3,2=10 --seed 1 --output l.col")[0] == 0
    assert kc.read("l.col") == kc.generators.leighton(50, 5, cliques={5: 3, 2: 10}, seed=1)


def test_algorithms_lists_them_all(cli):
    out = cli("algorithms")[1]
    assert all(f"{name}: " in out for name in kc.ALGORITHMS)


def test_demo_finds_the_hidden_colorings(cli, tmp_path):
    (tmp_path / "plateau.png").write_text("mine")
    assert "iterated greedy finds 60 in" in cli("demo")[1]
    assert (tmp_path / "plateau.png").read_text() == "mine"
    assert (tmp_path / "plateau-2.png").read_bytes().startswith(b"\x89PNG")


def test_lab_keeps_the_users_notebooks(cli, tmp_path, monkeypatch):
    monkeypatch.setenv("JUPYTER_DATA_DIR", str(tmp_path / "jupyter"))
    mine = tmp_path / "class" / "03-iterated-greedy.ipynb"
    cli("lab class --copy-only")
    assert "iterated" in mine.read_text(encoding="utf-8")
    mine.write_text("my work")
    assert "copied 0" in cli("lab class --copy-only")[1]
    assert mine.read_text() == "my work"
    assert not (tmp_path / "class" / "solutions").exists()


def test_a_name_that_the_console_lacks_is_escaped(tmp_path, monkeypatch):
    (path := tmp_path / "exams.csv").write_text("student,course\nAda,Физика\n", encoding="utf-8")
    monkeypatch.setattr("sys.stdout", console := io.TextIOWrapper(io.BytesIO(), "cp1252"))
    assert main(["timetable", str(path)]) == 0
    console.flush()
    assert rb"\u0424\u0438" in console.buffer.getvalue()


@pytest.mark.parametrize("flag", ["--help", "--version"])
def test_help_imports_nothing_slow(flag):
    words = [sys.executable, "-X", "importtime", "-m", "kcolorlab", flag]
    done = subprocess.run(words, capture_output=True, text=True, check=True)
    assert "kcolorlab" in done.stdout and "kcolorlab.cli" in done.stderr
    assert "numba" not in done.stderr and "numpy" not in done.stderr


def test_a_package_works_before_any_name_of_the_root_is_used():
    code = "from kcolorlab.search import Run; print(Run([(0, 1)], 'greedy').finish().k)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "2\n"
