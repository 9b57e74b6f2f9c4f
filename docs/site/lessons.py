"""Notebooks as pages: their stored outputs, with a saved page in place of each widget that has one.

To make a widget, only the statements that it depends on are run, not the whole notebook.
"""

import ast
import contextlib
import html
import linecache
import posixpath
import re
import shutil
import tempfile
from pathlib import Path
from typing import Any

import nbformat

AS_IS = "_as_is"  # The folder of files that are copied to the site unchanged.
DEFINITION = ast.FunctionDef | ast.ClassDef
STILL = re.compile(r"\A(>.*\n?)+")

# A page may not look into a frame that comes from a file, so the frame tells its own height.
TELL_HEIGHT = """<script>
new ResizeObserver(() => parent.postMessage({ height: document.documentElement.offsetHeight }, "*"))
  .observe(document.documentElement);
</script>
</body>"""


def prepare(path: Path, source: Path) -> None:
    """Rewrite the copy of a notebook at `path`, and keep the original for download."""
    page = path.relative_to(source)
    (source / AS_IS / page).parent.mkdir(parents=True, exist_ok=True)
    shutil.copy(path, source / AS_IS / page)
    notebook = nbformat.read(path, 4)
    cells = notebook.cells
    section = ""
    for index, cell in enumerate(cells):
        if cell.cell_type == "markdown":
            section = [section, *re.findall(r"^#+ (.*)", cell.source, re.M)][-1]
        else:  # Or a figure's alt text would be the path of its file.
            cell.metadata.setdefault("mystnb", {"image": {"alt": f"A figure on: {section}"}})
        output = (cell.get("outputs") or [{}])[-1]
        stored = output.get("data", {}).get("text/plain", "")
        if not (kind := re.match(r"<(\w+) widget: ", stored)):
            continue
        cell.outputs.pop()
        if kind[1] in ("stepper", "color_it", "mix"):
            widget = last_value([c.source for c in cells[: index + 1] if c.cell_type == "code"])
            if repr(widget) != stored:
                raise ValueError(f"{page}: the notebook shows {stored}, but the site {widget!r}")
            frame = embed(widget, source, f"live/{path.stem}-{index}.html", page=page.as_posix())
            # The lesson's still picture is the quotation that opens the next cell.
            cells[index + 1].source = f"{frame}\n\n{STILL.sub('', cells[index + 1].source)}"
    title, _, rest = cells[0].source.partition("\n")
    link = f'<a class="notebook" href="{path.name}" download>Download this notebook</a>'
    cells[0].source = f"{title}\n\n{link}\n\n{rest}"
    nbformat.write(notebook, path)


def embed(widget: Any, source: Path, address: str, *, page: str) -> str:
    """Save a widget at an address of the site, and return the HTML that shows it on `page`."""
    path = source / AS_IS / address
    path.parent.mkdir(exist_ok=True)
    with contextlib.closing(widget):
        widget.save(path)
    path.write_text(path.read_text("utf-8").replace("</body>", TELL_HEIGHT), "utf-8")
    link = posixpath.relpath(address, posixpath.dirname(page) or ".")
    title = html.escape(repr(widget).strip("<>"))
    return f'<iframe class="live" src="{link}" title="{title}"></iframe>'


def last_value(cells: list[str]) -> Any:
    """Return the value that the last cell shows."""
    statements = []
    for cell in cells:
        name = f"<cell {hash(cell)}>"
        # The stepper shows the source of a function that the notebook defines.
        linecache.cache[name] = (len(cell), None, cell.splitlines(keepends=True), name)
        body = ast.parse(re.sub(r"^[%!]", "#", cell, flags=re.M)).body
        shown = body.pop() if body and isinstance(body[-1], ast.Expr) else None
        statements += [(name, statement) for statement in body]

    modules = {name for _, statement in statements for name in imported(statement)}
    definitions = {s.name: s for _, s in statements if isinstance(s, DEFINITION)}

    def needs(statement: ast.stmt) -> set[str]:
        """A function reads its global variables when it is called, not when it is defined."""
        names, count = used(statement), 0
        while count < (count := len(names)):
            names = names.union(*(used(definitions[name]) for name in names & {*definitions}))
        return names

    needed, chosen = needs(shown), []
    for name, statement in reversed(statements):
        if needed & (imported(statement) | changed(statement, modules)):
            chosen.insert(0, (name, statement))
            if isinstance(statement, ast.Assign):
                needed -= set().union(*(used(target, ast.Store) for target in statement.targets))
            needed |= needs(statement)

    variables = {"__name__": "__main__"}
    with (
        tempfile.TemporaryDirectory() as scratch,
        contextlib.chdir(scratch),
        contextlib.redirect_stdout(None),
    ):
        for name, statement in chosen:
            exec(compile(ast.Module([statement], []), name, "exec"), variables)
        return eval(compile(ast.Expression(shown.value), "<widget>", "eval"), variables)


def used(tree: ast.AST, how: type = ast.Load) -> set[str]:
    names = (node for node in ast.walk(tree) if isinstance(node, ast.Name))
    return {node.id for node in names if isinstance(node.ctx, how)}


def imported(statement: ast.stmt) -> set[str]:
    aliases = statement.names if isinstance(statement, ast.Import | ast.ImportFrom) else []
    return {(alias.asname or alias.name).partition(".")[0] for alias in aliases}


def changed(statement: ast.stmt, modules: set[str]) -> set[str]:
    """Return the variables that a statement may set or alter, as `graph.add_edge(0, 1)` does."""
    if isinstance(statement, DEFINITION):
        return {statement.name}
    names = used(statement, ast.Store)
    for node in ast.walk(statement):
        if isinstance(node, ast.Expr) and ast.unparse(node).startswith(("kc.plot.", "print(")):
            continue
        if isinstance(node, ast.Expr) or isinstance(getattr(node, "ctx", None), ast.Store):
            names |= used(node) - modules
    return names
