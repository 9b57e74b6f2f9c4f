"""A widget as one web page, which needs neither Python nor the network."""

import base64
import gzip
import html
import json
import string
from pathlib import Path

from kcolorlab.core import PathLike, atomic, writable
from kcolorlab.widgets.view_files import read, script
from kcolorlab.widgets.widget import Json, Widget, in_turn


class SavableWidget(Widget):
    """In the page, `views/VIEW-page.js` stands in for Python. It starts from `_for_page()`."""

    @in_turn
    def save(self, path: PathLike) -> Path:
        """Write the widget as it is now to a web page, and return the path.

        The page is one file that works offline and on a phone, with no Python behind it.
        """
        if Path(path).suffix.lower() not in (".html", ".htm"):
            raise ValueError(
                f"the path of a page must end in .html: {path}; for a picture, use "
                "widget.figure.savefig"
            )
        writable(path)
        saved = self._for_page()
        saved |= {"setup": json.loads(self._setup) | {"offline": True}, "look": self._look}
        # Packed, the steps take a tenth of the room, and no label can be read as markup.
        packed = gzip.compress(json.dumps(saved).encode(), compresslevel=6, mtime=0)
        page = string.Template(read("page.html")).substitute(
            title=html.escape(self._subject),
            style=read("style.css"),
            saved=base64.b64encode(packed).decode(),
            script=script(f"{self._view}-page"),
        )
        with atomic(path) as scratch:
            scratch.write_text(page, "utf-8", "backslashreplace")
        return Path(path).expanduser()

    def _for_page(self) -> Json:
        raise NotImplementedError
