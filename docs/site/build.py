"""Build the site: `python docs/site/build.py FOLDER [--solutions]`. A warning is an error.

The pages keep their places in the repository, so a relative link works in both.
"""

import argparse
import gc
import os
import re
import shutil
import sys
import tempfile
from pathlib import Path
from string import Template

import gallery
import lessons
import reference
from sphinx.cmd.build import main as sphinx

import kcolorlab as kc

HERE = Path(__file__).parent
ROOT = HERE.parents[1]
N, K = 240, 16  # The front page's graph, on which a phone still shows each vertex.


def toctree(pages: list[str], options: str) -> str:
    return "\n".join(["", "```{toctree}", options, "", *pages, "```", ""])


def front_page(source: Path, references: list[str]) -> str:
    """The menu has the manual in the groups and the order of the README's tables."""
    menu = {"Start": ["Install and start <README>", "gallery"]}
    listing = (ROOT / "README.md").read_text("utf-8").partition("\n## Documentation")[2]
    for group in listing.split("\n### ")[1:]:
        menu[group.partition("\n")[0]] = re.findall(r"^\| \[.*?\]\((.*?)\.md\)", group, re.M)
    lesson_files = sorted([*source.glob("notebooks/*.ipynb"), *source.glob("notebooks/*.md")])
    course = [f"notebooks/{path.stem}" for path in lesson_files]
    groups = [*menu.items(), ("Reference", references)]
    groups.insert(2, ("The course", course))  # After the basics.

    widget = kc.widgets.mix(kc.generators.equipartite(N, 0.5, K, seed=1), seed=1)
    frame = lessons.embed(widget, source, "live/mix.html", page="index.md")
    text = Template((HERE / "front.md").read_text("utf-8")).substitute(mix=frame, n=N, k=K)
    return text + "".join(toctree(pages, f":hidden:\n:caption: {name}") for name, pages in groups)


def copy_pages(source: Path, *, solutions: bool) -> None:
    for name in ("README.md", "CITATION.cff", "LICENSE"):
        shutil.copy(ROOT / name, source)
    unwanted = shutil.ignore_patterns("site", ".*", "__pycache__", *["solutions"] * (not solutions))
    for name in ("docs", "notebooks", "data"):
        shutil.copytree(ROOT / name, source / name, ignore=unwanted)
    if solutions:
        listing = toctree(["solutions/*"], ":glob:\n:titlesonly:")
        (source / "notebooks/solutions.md").write_text(f"# Worked solutions\n{listing}", "utf-8")


def generate_pages(source: Path) -> None:
    for notebook in sorted(source.glob("notebooks/**/*.ipynb")):
        lessons.prepare(notebook, source)
    with (source / "data/README.md").open("a", encoding="utf-8") as page:
        page.write(toctree(["*/README"], ":glob:\n:hidden:"))
    pages = reference.pages()
    pages["index"] = front_page(source, list(pages))
    for name, text in (pages | gallery.pages()).items():
        (source / name).parent.mkdir(exist_ok=True)
        (source / f"{name}.md").write_text(text, "utf-8")


def main(folder: str, solutions: bool) -> int:
    if not solutions and Path(folder, "notebooks/solutions").exists():
        sys.exit(f"{folder} still holds the worked solutions; delete it, or name another folder")
    os.environ["KCOLORLAB_QUIET"] = "1"
    gc.set_threshold(50_000)  # The pages are trees of many small nodes, which are slow to scan.
    with tempfile.TemporaryDirectory() as scratch:
        source = Path(scratch, "source")
        source.mkdir()
        copy_pages(source, solutions=solutions)
        generate_pages(source)
        site = Path(scratch, "site")
        if failed := sphinx(["-q", "--fail-on-warning", "-c", str(HERE), str(source), str(site)]):
            return failed
        for part in (site, source / lessons.AS_IS):
            shutil.copytree(part, folder, dirs_exist_ok=True, ignore=shutil.ignore_patterns(".*"))
    Path(folder, ".nojekyll").touch()  # GitHub Pages would leave out the folder _static.
    print(f"Open {Path(folder, 'index.html')}")
    return 0


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Build the site.")
    parser.add_argument("folder")
    parser.add_argument("--solutions", action="store_true", help="include the worked solutions")
    sys.exit(main(**vars(parser.parse_args())))
