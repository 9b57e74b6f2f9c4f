"""The built site: whole, self-contained, and readable on a phone."""

import dataclasses
import doctest
import functools
import importlib
import inspect
import pkgutil
import re
import runpy
import shutil
import subprocess
import sys
from collections import Counter
from pathlib import Path
from urllib.parse import unquote, urlsplit

import matplotlib.pyplot as plt
import nbformat
import pytest
from bs4 import BeautifulSoup
from playwright.sync_api import expect, sync_playwright

import kcolorlab as kc
from kcolorlab import cli
from kcolorlab.cli import commands
from kcolorlab.experiments import papers

pytestmark = pytest.mark.xdist_group("site")

ROOT = Path(__file__).parent.parent
BUILDER = ROOT / "docs" / "site"
PACKAGES = "generators kit plot textbook widgets experiments experiments.papers problems course"
SEARCHES = {
    "save_certificate": "kcolorlab.Result.save_certificate",
    "time limit": "Running a search > Limits",
    "Timeout": "Running a search > Limits",
    "colouring": "oloring",
    "bandwidth colouring": "Applications and variants",
}
# Laying a page's text out in a page that is open costs a fraction of loading the page.
WIDTH_WITH = """async (text) => {
  document.querySelector("article").outerHTML = text.replaceAll(/<iframe.*?<.iframe>/g, "");
  dispatchEvent(new Event("DOMContentLoaded"));
  await Promise.all([...document.images].map((image) => image.decode()));
  return document.documentElement.scrollWidth;
}"""


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("site")
    command = [sys.executable, BUILDER / "build.py", folder]
    built = subprocess.run(command, capture_output=True, text=True)
    assert (built.returncode, built.stderr) == (0, ""), built.stderr
    return folder


@functools.cache
def text(path):
    return path.read_text("utf-8")


def body(path):
    return re.search("<article.*</article>", text(path), re.S)[0]


@functools.cache
def article(path):
    return BeautifulSoup(body(path), "html.parser")


@functools.cache
def anchors(path):
    return set(re.findall(r'\sid="([^"]*)"', text(path)))


def test_every_link_and_anchor_exists_and_nothing_is_loaded_from_the_network(site):
    links = {
        (page if address.startswith("#") else page.parent, tag, address)
        for page in site.rglob("*.html")
        for tag, address in re.findall(r'<(\w+)[^<>]*?\s(?:href|src)="([^"]*)"', text(page))
        if tag != "use" and not address.startswith("data:")
    }
    assert len(links) > 1000
    broken = []
    for start, tag, address in links:
        parts = urlsplit(address)
        target = (start / unquote(parts.path)).resolve()
        if parts.scheme or parts.netloc:
            works = tag == "a"
        else:
            works = target.is_file() and target.is_relative_to(site.resolve())
            works = works and (not parts.fragment or unquote(parts.fragment) in anchors(target))
        if not works:
            broken.append((start.name, address))
    assert broken == []
    for sheet in site.rglob("*.css"):
        assert not re.search(r"""(url\(|@import)\s*["']?(https?:)?//""", text(sheet)), sheet


def test_each_notebook_has_its_pictures_its_live_widgets_and_a_download(site):
    for path in ROOT.glob("notebooks/*.ipynb"):
        copy = site / path.relative_to(ROOT)
        page = article(copy.with_suffix(".html"))
        assert copy.read_bytes() == path.read_bytes()
        assert page.select_one("a[download]")["href"] == path.name

        cells = [cell for cell in nbformat.read(path, 4).cells if cell.cell_type == "code"]
        outputs = [out.get("data", {}) for cell in cells for out in cell.outputs]
        pictures = sum("image/png" in forms and "text/html" not in forms for forms in outputs)
        assert len(page.select('.cell_output img[src$=".png"]')) == pictures, path.name
        assert not page.select('img[alt$=".png"]'), path.name
        widgets = re.findall(r"kc\.widgets\.(\w+)\(", "\n".join(cell.source for cell in cells))
        live = [name for name in widgets if name in ("stepper", "color_it", "mix")]
        assert [frame["title"].split()[0] for frame in page.select("iframe")] == live, path.name
        assert len(page.select('img[alt^="A still of"]')) == len(widgets) - len(live), path.name
        assert not any("$" in words for p in page.select("section > p") for words in p.strings)


def test_the_worked_solutions_are_left_out_unless_asked_for(site, tmp_path, monkeypatch):
    assert [*site.rglob("*solution*")] == []
    assert "notebooks/solutions" not in text(site / "searchindex.js").partition('"terms"')[0]
    monkeypatch.syspath_prepend(BUILDER)
    builder = runpy.run_path(BUILDER / "build.py")
    builder["copy_pages"](tmp_path, solutions=True)
    assert {"solutions.md", "solutions"} <= {path.name for path in tmp_path.glob("notebooks/*")}
    with pytest.raises(SystemExit, match="still holds the worked solutions"):
        builder["main"](tmp_path, solutions=False)


def test_a_widget_is_made_from_just_the_statements_that_it_depends_on():
    last_value = runpy.run_path(BUILDER / "lessons.py")["last_value"]
    cells = [
        "import math\nitems = 1 / 0\nunused = math.sqrt(-1)",
        "items, sizes = [1], {}\ndef grow(some):\n    some.append(step)",
        "step = 2\ngrow(items)\n1 / 0",
        "for item in items:\n    sizes[item] = math.factorial(item + 1)\nsizes",
    ]
    assert last_value(cells) == {1: 2, 2: 6}


def test_the_gallery_has_every_figure(site):
    shown = {Path(image["src"]).name for image in article(site / "gallery.html").select("img")}
    assert shown == {path.name for path in ROOT.glob("docs/figures/papers/*.png")}


def test_each_figure_has_its_paper_and_its_verdict(site):
    sections = {
        Path(i["src"]).stem: i.find_parent("section") for i in article(site / "gallery.html")("img")
    }
    assert "landscape with iterated greedy, 1995" in sections["culberson-figure-3"].get_text()
    assert "applications of graph coloring, 1994" in sections["lewandowski-figure-1"].get_text()
    # The paper's Figure 7 is a sketch.
    assert [id for id in sections if not sections[id].select(".admonition")] == [
        "culberson-figure-7"
    ]


def test_each_table_has_a_page_and_each_claim_its_verdict(site):
    tables = {id for id, each in papers.EXPERIMENTS.items() if each.paper and not each.draw}
    links = article(site / "gallery.html").select('td a[href^="tables/"]')
    assert {Path(link["href"]).stem for link in links} == tables
    pages = [site / "gallery.html", *site.glob("tables/*.html")]
    boxes = [box.get_text() for page in pages for box in article(page).select(".admonition")]
    for claim in papers.claims().itertuples():
        said = {"Our rerun agrees" in box for box in boxes if claim.claim in box}
        assert said == {claim.holds}, claim.Index
        if not claim.holds:
            assert all(f"{claim.status})" in box for box in boxes if claim.claim in box)
    assert "worse (within chance)" in article(site / "gallery.html").get_text()
    ours = papers.recorded("culberson-table-6").data["iterations_mean"][0]
    assert f"{ours:.1f} (18.9)" in article(site / "tables/culberson-table-6.html").get_text()


def test_each_example_of_the_reference_runs_as_printed(site, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    runner, count = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS), 0
    for path in site.glob("reference/*.html"):
        blocks = [block.get_text() for block in article(path).select(".highlight-pycon")]
        assert "".join(blocks).count(">>>") == article(path).get_text().count(">>>"), path.name
        for block in blocks:
            names = {"kc": kc, "__name__": "__main__"}
            runner.run(doctest.DocTestParser().get_doctest(block, names, path.stem, path.name, 0))
        count += len(blocks)
    plt.close("all")
    assert count > 70 and runner.failures == 0


def test_no_page_shows_raw_markup(site):
    pages = [site / "gallery.html", *site.glob("tables/*.html"), *site.glob("reference/*.html")]
    for path in pages:
        for words in article(path).find_all(
            string=re.compile(r"\*\*(?!\d)|`|\\[<*$]|^(Args|Raises):")
        ):
            assert words.find_parent(["code", "pre", "dt", "strong"]), (path.name, words)


@pytest.fixture(scope="module")
def entries(site):
    """The description of each name in the reference."""
    pages = map(article, site.glob("reference/*.html"))
    heads = (head for page in pages for head in page.select("dt[id]"))
    return {head["id"]: head.find_next_sibling("dd").get_text().strip() for head in heads}


def test_the_reference_has_every_public_name_and_member(entries):
    things = {}
    for module in ["kcolorlab", *(f"kcolorlab.{name}" for name in PACKAGES.split())]:
        found = importlib.import_module(module)
        things |= {f"{module}.{name}": getattr(found, name) for name in found.__all__}
    wanted = {name for name, thing in things.items() if not inspect.ismodule(thing)}
    for name, kind in things.items():
        # Algorithms have parameters in place of members, and the kit's tuples hold its workings.
        is_ours = inspect.isclass(kind) and kind.__module__.startswith("kcolorlab")
        if is_ours and not issubclass(kind, kc.Algorithm | tuple):
            fields = {*getattr(kind, "__dataclass_fields__", ())}
            own = {*vars(kind), *fields} - {*dir(kind.__base__)}
            own -= {*getattr(kind.__base__, "__dataclass_fields__", ())}
            wanted |= {f"{name}.{member}" for member in own if member[0] != "_"}
    wanted |= {"kcolorlab.Job.rng", "kcolorlab.widgets.MixWidget.save"}
    assert sorted(wanted - {*entries}) == []
    assert [name for name, description in entries.items() if not description] == []


def test_each_name_of_each_all_stands_in_the_reference_and_no_part_stands_twice(site, entries):
    def found(dotted):
        module, _, name = dotted.rpartition(".")
        return name, id(getattr(importlib.import_module(module), name))

    modules = [
        m.name for m in pkgutil.walk_packages(kc.__path__, "kcolorlab.") if "._" not in m.name
    ]
    lists = {m: getattr(importlib.import_module(m), "__all__", ()) for m in ["kcolorlab", *modules]}
    names = [f"{module}.{name}" for module in lists for name in lists[module]]
    listed = Counter(found(name) for name in names if name in entries)
    assert [name for name in names if name not in modules and not listed[found(name)]] == []
    parts = {*names} & {
        head["id"] for head in article(site / "reference/parts.html")("dt", id=True)
    }
    assert "kcolorlab.core.whole" in parts and all(listed[found(name)] == 1 for name in parts)


def test_the_reference_has_every_parameter_and_flag(site, entries, capsys):
    for algorithm in kc.ALGORITHMS.values():
        for field in dataclasses.fields(algorithm):
            meaning = f"{field.name}: {field.metadata['help']}".replace("`", "")
            assert meaning in entries[f"kcolorlab.{algorithm.__name__}"]
    page = article(site / "reference/commands.html")
    for module in pkgutil.iter_modules(commands.__path__):
        if module.name[0] != "_":
            with pytest.raises(SystemExit):
                cli.main([module.name, "--help"])
            flags = re.findall(r"^  (--[\w-]+)", capsys.readouterr().out, re.M)
            listed = page.find(id=f"kcolorlab-{module.name}").ul or page.new_tag("ul")
            assert [flag for flag in flags if flag not in listed.get_text()] == []


def test_on_a_phone_without_a_network(site, missing):
    browser = shutil.which("chromium") or missing("the browser tests need chromium on PATH")
    errors = []
    with sync_playwright() as playwright:
        phone = {"viewport": {"width": 390, "height": 800}, "offline": True}
        page = playwright.chromium.launch(executable_path=browser).new_page(**phone)
        page.on("pageerror", lambda error: errors.append(error.message))
        page.on("requestfailed", lambda request: errors.append(request.url))
        page.goto((site / "docs/algorithms.html").as_uri())
        for path in sorted(site.rglob("*.html")):
            if path.parent.parent == site and path.parent.name != "live":
                assert page.evaluate(WIDTH_WITH, body(path)) == 390, path.name

        page.goto((site / "index.html").as_uri())
        mix = page.frame_locator("iframe")
        expect(mix.locator("canvas").first).to_be_in_viewport()
        mix.get_by_label("speed").select_option("full")
        mix.get_by_role("button", name="Run").click()
        expect(mix.locator(".kc-status")).to_contain_text("16 colors", timeout=120_000)
        cut_off = "root => root.scrollHeight > innerHeight || root.scrollWidth > innerWidth"
        assert not mix.locator("html").evaluate(cut_off)
        assert page.evaluate("document.documentElement.scrollWidth") == 390
        page.evaluate("document.body.dataset.theme = 'dark'")
        is_dark = "matchMedia('(prefers-color-scheme: dark)').matches"
        page.emulate_media(color_scheme="null")  # An emulated one would hold in every frame.
        page.frames[1].wait_for_function(is_dark, timeout=20_000)
        assert errors == []

        for words, first in SEARCHES.items():
            page.goto((site / "search.html").as_uri() + f"?q={words}")
            expect(page.locator("#search-results a").first).to_contain_text(first, timeout=60_000)


def test_each_topic_of_the_search_is_a_section(site):
    topics = re.findall(r'/, "(.*)", "(.*)"\]', text(BUILDER / "static/search.js"))
    assert topics and all(id in anchors(site / f"{page}.html") for page, id in topics)
