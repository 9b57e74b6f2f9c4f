"""The browser's side of the widgets, which lies in `views/`, for a notebook or a saved page."""

import base64
import functools
import gzip
import html
import json
import re
import string
from importlib import resources
from pathlib import Path
from typing import Any

from kcolorlab.core import PathLike, atomic

__all__ = ["save_page"]

_IMPORT = re.compile(r'^import \{[^}]*\} from "\./([\w-]+)\.js";\n', re.MULTILINE)
_EXPORT = re.compile(r"^export ", re.MULTILINE)


@functools.cache
def script(module: str) -> str:
    """Return a module and all that it imports as one module: a browser is sent only one."""
    sources: dict[str, str] = {}

    def gather(name: str) -> None:
        if name not in sources:
            source = read(f"{name}.js")
            for imported in _IMPORT.findall(source):
                gather(imported)
            sources[name] = _EXPORT.sub("", _IMPORT.sub("", source))

    gather(module)
    return "\n".join(sources.values())


def save_page(path: PathLike, view: str, saved: dict[str, Any]) -> Path:
    """Write a web page in which `VIEW-page.js` stands in for Python, and starts from `saved`."""
    # Packed, the steps take a tenth of the room, and no label can be read as markup.
    packed = base64.b64encode(gzip.compress(json.dumps(saved).encode(), 6, mtime=0)).decode()
    parts = {"style": read("style.css"), "script": script(f"{view}-page"), "saved": packed}
    title = html.escape(saved["setup"]["subject"])
    with atomic(path) as scratch:
        text = string.Template(read("page.html")).substitute(parts, title=title)
        scratch.write_text(text, "utf-8", "backslashreplace")
    return Path(path).expanduser()


def read(name: str) -> str:
    return (resources.files(__package__) / "views" / name).read_text(encoding="utf-8")
