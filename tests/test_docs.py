"""The examples of the README and the manual, today's and each release's, run as a reader would."""

import ast
import contextlib
import inspect
import operator
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import matplotlib.pyplot as plt
import pandas
import pytest

import kcolorlab as kc
import kcolorlab.experiments.papers
from kcolorlab import cli

ROOT = Path(__file__).parent.parent
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```", re.MULTILINE | re.DOTALL)
PAGES = [
    path
    for path in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
    if BLOCK.search(path.read_text("utf-8"))
]
EXEMPT = re.compile(r"# The tests do not run this example: it needs a (cluster|download)\.")
# These take minutes, or need a class's notebooks, so only their flags are checked.
SLOW = re.compile(r"kcolorlab (compile|demo|grade|reproduce .*--(full|recorded))")
FOREIGN = re.compile(r"(nx|gcol|np|numba)\.|--|kcolorlab ")  # Other packages' code, and commands.
RELEASES = ["684c3ce", "0546c97"]  # The oldest first.
# What we broke on purpose: the old code, the new code, and words from the step in CHANGELOG.md.
UPGRADES: list[tuple[str, str, str]] = []


def write_the_readers_files(page, missing):
    """Stand in for the files that an example expects its reader to have."""
    kc.write(kc.generators.queen(5), "my-graph.col")
    rows = {"student": ["Ada", "Ada", "Bo", "Bo"], "course": ["art", "math", "math", "latin"]}
    pandas.DataFrame(rows).to_excel("enrollments.xlsx", index=False)
    Path("hec-s-92.stu").write_text("0001 0002\n0002 0003\n")
    Path("paper.tex").write_text("\\documentclass{article}\n\\begin{document}\n\\end{document}\n")
    if "Paper.of(" in page and not shutil.which("pdflatex"):
        missing("pdflatex is not installed")


def run_python(block, names, capsys):
    """Run a block, and hold each line to a comment that gives its value or what it prints."""
    for statement in ast.parse(block).body:
        if not isinstance(statement, ast.Expr):
            exec(compile(ast.Module([statement], []), "<example>", "exec"), names)
            continue
        capsys.readouterr()
        value = eval(compile(ast.Expression(statement.value), "<example>", "eval"), names)
        shown = capsys.readouterr().out.strip() or value
        comment = block.splitlines()[statement.end_lineno - 1].partition("  # ")[2]
        if re.match(r"[\d'\[{]|\w+\(|no: ", comment):
            stated = f"{comment}, "  # A remark may follow the value, after a comma.
            assert stated.startswith((f"{shown}, ", f"{shown!r}, ")), ast.unparse(statement)


def run_command(line, capsys):
    """Run a `kcolorlab` command, or a script that an earlier one wrote, and return its output."""
    line, _, redirected = line.partition(" > ")
    program, *arguments = shlex.split(line, comments=True)
    if program == "python":
        return subprocess.check_output([sys.executable, *arguments], text=True)
    if SLOW.match(line):
        cli._parser().parse_args(arguments)
        return ""
    capsys.readouterr()
    try:
        status = cli.main([*arguments, "--copy-only"] if arguments[0] == "lab" else arguments)
    except SystemExit as end:  # As after --help.
        status = end.code
    printed = capsys.readouterr()
    assert status == 0, f"{line}: {printed.err}"
    if redirected:
        Path(redirected).write_text(printed.out, "utf-8")
    return printed.out


def run_block(language, block, names, capsys):
    if EXEMPT.match(block):
        ast.parse(block if language == "python" else "")
    elif language == "python":
        run_python(block, names, capsys)
    elif language == "console":
        for line, output in re.findall(r"^\$ (.*)\n([^$]*)", block, re.MULTILINE):
            assert run_command(line, capsys).startswith(output)
    else:
        for line in re.findall(r"^kcolorlab .*", block, re.MULTILINE):
            run_command(line, capsys)


@pytest.fixture
def run_examples(tmp_path, monkeypatch, capsys, missing):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("JUPYTER_DATA_DIR", str(tmp_path))  # Where `lab` records its trust.

    def run(blocks):
        write_the_readers_files(repr(blocks), missing)
        names = {"__name__": "__main__"}
        for language, block in blocks:
            run_block(language, block, names, capsys)

    yield run
    plt.close("all")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_examples_run(page, run_examples):
    run_examples(BLOCK.findall(page.read_text("utf-8")))


def git(*arguments):
    return subprocess.check_output(["git", "-C", ROOT, *arguments], encoding="utf-8")


@pytest.fixture(scope="module")
def manuals(missing):
    """Each release's pages for users, as their reader would follow them after the upgrade steps."""
    found = {release: {} for release in RELEASES}
    for release in RELEASES:
        try:
            pages = git("ls-tree", "--name-only", release, "README.md", "docs/").split()
        except (OSError, subprocess.CalledProcessError):
            missing(f"this needs git, and a full clone with the commit {release}")
        for page in pages:
            if page.endswith(".md") and page not in ("docs/development.md", "docs/inside.md"):
                text = git("show", f"{release}:{page}")
                for old, new, _ in UPGRADES:
                    text = text.replace(old, new)
                found[release][page] = text
    return found


def examples_in(text):
    return [
        (language, block)
        for language, block in BLOCK.findall(text)
        if (language == "python" or "kcolorlab " in block) and "SLURMCluster" not in block
    ]


def not_run_elsewhere(examples, others):
    """Return the examples up to the last that differs from those of a later version of the page."""

    def are_among(some, other):
        rest = iter(other)
        return all(example in rest for example in some)

    if any(are_among(examples, other) for other in others):
        return []
    changed = [i for i, example in enumerate(examples) if not any(example in o for o in others)]
    return examples[: changed[-1] + 1] if changed else examples


@pytest.mark.parametrize("release", RELEASES)
def test_the_examples_of_a_release_run(release, manuals, run_examples, tmp_path, monkeypatch):
    today = {page.relative_to(ROOT).as_posix(): page.read_text("utf-8") for page in PAGES}
    later = [*(manuals[commit] for commit in RELEASES[RELEASES.index(release) + 1 :]), today]
    assert len(examples_in("".join(manuals[release].values()))) > 20
    for page, text in manuals[release].items():
        (tmp_path / page).mkdir(parents=True)
        monkeypatch.chdir(tmp_path / page)
        versions = [examples_in(manual.get(page, "")) for manual in later]
        run_examples(not_run_elsewhere(examples_in(text), versions))


def flags_of(parser):
    for action in parser._actions:
        yield from action.option_strings
        if isinstance(action.choices, dict):
            for command in action.choices.values():
                yield from flags_of(command)


@pytest.mark.parametrize("release", RELEASES)
def test_each_name_and_flag_that_a_release_s_manual_mentions_is_there(release, manuals):
    text = "".join(manuals[release].values())
    for name in set(re.findall(r"\bkc\.([\w.]*\w)", text)):
        operator.attrgetter(name)(kc)
    flags = {*flags_of(cli._parser())}
    flags |= {f"--{name}" for kind in kc.ALGORITHMS.values() for name in kind().parameters}
    code = re.findall(r"`--[^`]*|\bkcolorlab \w[^`\n]*", text)
    named = {*re.findall(r"--[a-z][\w-]*", " ".join(code))}
    assert len(named) > 20 and named - {flag.replace("_", "-") for flag in flags} == set()


def keywords_of(thing):
    """The names that a call takes, and that the methods of a class do."""
    members = inspect.getmembers_static(thing) if inspect.isclass(thing) else []
    for each in [
        thing,
        *(getattr(member, "__func__", member) for name, member in members if name[0] != "_"),
    ]:
        with contextlib.suppress(TypeError, ValueError):
            yield from inspect.signature(each).parameters


@pytest.mark.parametrize("release", RELEASES)
def test_each_member_and_keyword_in_the_prose_of_a_release_is_there(release, manuals):
    pages = dict(manuals[release])
    # The first column there has the calls of other packages.
    pages["docs/migrating.md"] = re.sub(r"(?m)^\|[^|]*", "", pages["docs/migrating.md"])
    prose = BLOCK.sub("", "".join(pages.values()))
    code = [span for span in re.findall(r"`([^`]+)`", prose) if not FOREIGN.match(span)]
    jobs = []

    class Spy(kc.Algorithm):
        def search(self, job):
            yield jobs.append(job)

    graph = kc.generators.queen(3)
    run, result = kc.Run(graph, kc.Greedy()), kc.solve(graph, Spy())
    owners = {"graph": graph, "result": result, "coloring": result.coloring, "job": jobs[0]}
    owners |= {"run": run, "kit": kc.kit, "problems": kc.problems, "papers": kc.experiments.papers}
    named = re.findall(rf"(?<![\w./])({'|'.join(owners)})\.(\w+)", " ".join(code))
    assert len(named) > 30
    assert {(owner, name) for owner, name in named if not hasattr(owners[owner], name)} == set()

    modules = [
        kc,
        kc.experiments.papers,
        *filter(inspect.ismodule, (getattr(kc, n) for n in dir(kc))),
    ]
    things = [getattr(module, name) for module in modules for name in module.__all__]
    things += [
        inspect.signature(getattr(kc.widgets, name)).return_annotation
        for name in kc.widgets.__all__
    ]
    taken = {keyword for thing in things for keyword in keywords_of(thing)}
    used = set(re.findall(r"(?<![\w-])([a-z_]+)=(?!=)", " ".join(code)))
    assert len(used) > 30 and sorted(used - taken) == []


def test_only_a_page_whose_examples_all_run_in_a_later_version_is_left_out():
    assert not_run_elsewhere(["a", "b"], [["c"], ["a", "c", "b"]]) == []
    assert not_run_elsewhere(["a", "b", "c"], [["a", "c"]]) == ["a", "b"]
    assert not_run_elsewhere(["a", "b"], [["b", "a"]]) == ["a", "b"]


def test_an_example_that_needs_an_upgrade_has_its_step_in_the_changelog():
    changelog = " ".join((ROOT / "CHANGELOG.md").read_text("utf-8").split())
    assert [step for *_, step in UPGRADES if step not in changelog] == []
