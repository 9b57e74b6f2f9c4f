"""The browser's side of the widgets, which lies in `views/`."""

import functools
import re
from importlib import resources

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


def read(name: str) -> str:
    return (resources.files(__package__) / "views" / name).read_text(encoding="utf-8")
