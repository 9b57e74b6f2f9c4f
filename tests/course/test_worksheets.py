import random

import networkx as nx
import pytest

import kcolorlab as kc
from kcolorlab.course import save_worksheets, worksheet
from tests.pictures import fills_in


def test_a_class_of_students_gets_different_graphs():
    assert len({worksheet(seed).graph for seed in range(200)}) == 200
    assert worksheet("first name").graph != worksheet("second name").graph


def test_a_seed_keeps_its_graph_so_that_printed_keys_stay_right():
    assert repr(worksheet(1)).endswith("AF AI BC BE BH CE CF CH CI DE DF DI EF EG GH GI")
    assert worksheet("1").graph == worksheet(1, "rlf").graph


@pytest.mark.parametrize("n", range(7, 15))
def test_sheets_are_alike_in_difficulty_and_their_keys_pass(n):
    for algorithm in ("greedy", "dsatur", "rlf"):
        sheet = worksheet(n, algorithm, n=n)
        assert sheet.check(sheet.key) and not sheet.check(sheet.key[:-1])
    assert sheet.graph.m == 2 * n - 2 and nx.is_connected(sheet.graph.to_networkx())
    assert kc.solve(sheet.graph, kc.BranchAndBound()).k == sheet.chromatic_number == 3
    assert kc.solve(sheet.graph, kc.Greedy()).k == 4


def test_the_sheet_does_not_give_away_its_key():
    sheet = worksheet(title="<b>x</b>")
    assert fills_in(sheet._repr_html_()) == ["#ffffff"] * 9 and "<b>x" not in sheet._repr_html_()
    assert "definecolor" not in sheet.to_latex() and "definecolor" in sheet.to_latex(key=True)


@pytest.mark.parametrize("seed", [None, "hidden words", 987654321])
def test_only_the_key_shows_the_seed(tmp_path, seed):
    sheet = worksheet(seed, title="Ada")
    saved = save_worksheets([sheet], tmp_path / "quiz.tex").read_text()
    for shown in (repr(sheet), str(sheet), sheet._repr_html_(), sheet.to_latex(), saved):
        assert f"{sheet.code}, Ada" in shown and str(sheet.seed) not in shown
    assert worksheet(sheet.code).graph != sheet.graph != worksheet("Ada").graph
    assert sheet.code in sheet.to_latex(key=True) and str(sheet.seed) in sheet.to_latex(key=True)
    assert worksheet(sheet.seed).key == sheet.key


def test_the_default_seed_cannot_be_guessed_and_a_title_cannot_show_a_seed():
    seeds = set()
    for _ in range(3):
        random.seed(0)
        seeds.add(worksheet(title="Ada").seed)
    assert len(seeds) == 3 and min(map(len, seeds)) >= 24
    with pytest.raises(ValueError, match="the title shows the seed"):
        worksheet("ada", title="Quiz 1, Ada")


@pytest.mark.parametrize("key", [False, True])
def test_each_sheet_is_one_page(tmp_path, typeset, key):
    sheets = [worksheet("#_^", title="50% & $"), worksheet(2, "rlf", n=14), worksheet(3, "greedy")]
    pages = typeset(save_worksheets(sheets, tmp_path / "sheets.tex", key=key))
    assert len(pages) == 3 and f"Worksheet {sheets[0].code}, 50% & $" in pages[0]
    assert all(("chromatic number is 3" in page) == key for page in pages)


def test_bad_input_is_named(tmp_path):
    with pytest.raises(ValueError, match="from 7 to 14"):
        worksheet(1, n=3)
    with pytest.raises(TypeError, match="seed"):
        worksheet([1])
    with pytest.raises(TypeError, match="expected sheets"):
        save_worksheets(range(3), tmp_path / "sheets.tex")
    with pytest.raises(ValueError, match=r"must end in \.tex"):
        save_worksheets(worksheet(1), tmp_path / "sheets.pdf")
