"""Sphinx's settings. `build.py` gathers the pages, and runs Sphinx on them."""

import re

from docutils import nodes
from latex2mathml.converter import convert
from sphinx.util.nodes import make_refnode

import kcolorlab

project = html_title = "kcolorlab"
release = kcolorlab.__version__
extensions = ["myst_nb"]
exclude_patterns = ["_as_is"]
smartquotes = False  # They would turn --flag into a dash.
highlight_language = "text"
toc_object_entries_show_parents = "hide"

myst_enable_extensions = ["dollarmath"]
myst_dmath_double_inline = True
myst_heading_anchors = 4
nb_execution_mode = "off"

html_theme = "furo"
html_static_path = ["static"]
html_css_files = ["site.css"]
html_js_files = ["site.js", "search.js"]
html_copy_source = html_show_copyright = html_domain_indices = False
html_math_renderer = "mathml"  # Browsers draw MathML themselves; MathJax would come from a CDN.

# The manual calls these objects by these names, as in `result.trace`.
VARIABLES = {"kc": "", "graph": "Graph.", "job": "Job.", "result": "Result.", "run": "Run."}


def link_names(app, doctree, page):
    """Link code such as `kc.solve(graph)` or `Result` to its entry in the reference."""
    objects = app.env.get_domain("py").objects
    modules = [  # The parts have short names such as `count`, which the manual uses otherwise.
        name
        for name, entry in objects.items()
        if entry.objtype == "module" and entry.docname != "reference/parts"
    ]
    for code in list(doctree.findall(nodes.literal)):
        call = re.fullmatch(r"@?([A-Z]\w*|\w+\.[\w.]+|\w+(?=\())(\(.*)?", code.astext())
        if not call or isinstance(code.parent, nodes.reference | nodes.title):
            continue
        first, _, rest = call[1].partition(".")
        name = VARIABLES[first] + rest if first in VARIABLES else call[1]
        found = [objects[f"{m}.{name}"] for m in sorted(modules) if f"{m}.{name}" in objects]
        if len(found) == 1 or (found and first == "kc"):
            link = make_refnode(app.builder, page, found[0].docname, found[0].node_id, [])
            code.replace_self(link)
            link += code


def mathml(display):
    def visit(translator, node):
        translator.body.append(convert(node.astext(), display=display))
        raise nodes.SkipNode

    return visit, None


def setup(app):
    app.add_html_math_renderer("mathml", mathml("inline"), mathml("block"))
    app.connect("doctree-resolved", link_names)
