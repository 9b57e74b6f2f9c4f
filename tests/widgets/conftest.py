import importlib.util
import json
from pathlib import Path

import pytest

import kcolorlab as kc

collect_ignore = ["real_firefox.py", "real_lab.py", "take_pictures.py"]

PRELUDE = """\
import threading

import networkx as nx

import kcolorlab as kc

def widget_threads():
    return sum(thread.name == "kcolorlab-widget" for thread in threading.enumerate())
"""


@pytest.hookimpl(tryfirst=True)  # xdist reads the marks in its own hook of this name.
def pytest_collection_modifyitems(items):
    for item in items:
        if "browser" in getattr(item, "fixturenames", ()):
            item.add_marker(pytest.mark.xdist_group("browser"))


# Playwright keeps an event loop running while it is open, so it must not outlive these modules.
@pytest.fixture(scope="module")
def browser(missing, tmp_path_factory):
    if importlib.util.find_spec("playwright") is None:
        missing("the browser tests need Playwright: pip install playwright")
    with pytest.MonkeyPatch.context() as patch:
        patch.syspath_prepend(Path(__file__).parent)
        from real_lab import find_browser, jupyter_lab

    if find_browser() is None:
        missing("the browser tests need chromium on PATH")
    with jupyter_lab(tmp_path_factory.mktemp("lab")) as lab:
        lab.open("scratch.ipynb", [PRELUDE, "", ""])
        lab.run_cell(0)
        yield lab


@pytest.fixture
def lab(browser):
    """JupyterLab with a scratch notebook in front. An error in a view's script fails the test."""
    browser.open("scratch.ipynb")
    browser.errors.clear()
    yield browser
    # A view's script is loaded from a blob; JupyterLab's own errors are not ours.
    assert [error for error in browser.errors if "blob:" in error] == []


@pytest.fixture
def make():
    """Make widgets by name, and close them after the test."""
    made = []

    def make(name, *args, **options):
        made.append(getattr(kc.widgets, name)(*args, **options))
        return made[-1]

    yield make
    for widget in made:
        widget.close()


@pytest.fixture
def press():
    """Send a widget an action as its view does, and return the frame that it ends at."""

    def press(widget, action, *args):
        widget._receive(widget, {"view": "a", "number": 1, "action": action, "args": args}, [])
        assert widget._worker.wait(300)
        widget._worker.post(widget._make_frame).result()
        widget._publish()
        return json.loads(widget._frame)

    return press


@pytest.fixture(scope="session")
def planted():
    return kc.generators.equipartite(200, 0.5, 12, seed=1)
