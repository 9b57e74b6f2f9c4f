import csv
import hashlib
import http.server
import threading
import time
import warnings
from unittest.mock import Mock

import pytest
import requests

import kcolorlab as kc
from kcolorlab.io import benchmarks

PATH = b"p edge 3 2\ne 1 2\ne 2 3\n"


def test_every_benchmark_has_the_listed_size(shared, monkeypatch):
    folder, ours = shared / "instances", kc.catalogue()
    monkeypatch.setenv("KCOLORLAB_DATA", str(folder))
    monkeypatch.setattr(benchmarks, "_download", lambda file, *_: pytest.fail(file))
    with (folder / "catalogue.csv").open(newline="") as file:
        rows = [row for row in csv.DictReader(file) if (folder / row["file"]).exists()]
    assert len(rows) == 132
    with warnings.catch_warnings(record=True, action="always") as said:
        for row in rows:
            graph, size = kc.load(row["name"]), [int(row["vertices"]), int(row["edges"])]
            assert [graph.n, graph.m] == size, row["name"]
            assert ours.loc[graph.name, ["vertices", "edges"]].tolist() == size
            entry = benchmarks._entries()[graph.name]
            address = benchmarks._entries("sources.csv")[entry["source"]]["address"]
            assert address + entry["file"] == row["url"]
    assert [str(warning.message) for warning in said] == [
        "homer: dropped a self-loop, at vertex 95"
    ]


def test_the_catalogue_has_the_published_bounds(shared):
    with (shared / "instances" / "bounds.csv").open(newline="") as file:
        published = {name: [int(low), int(high)] for name, low, high in list(csv.reader(file))[1:]}
    with (shared / "instances" / "crossing" / "reported.csv").open(newline="") as file:
        for row in csv.DictReader(file):
            published[row["name"]] = [int(row["clique"]), int(row["reported"])]
    ours = kc.catalogue()
    assert ours[["published_lower", "best_known"]].T.to_dict("list") == published
    assert ours.proved_optimal[ours.published_lower == ours.best_known].all()


@pytest.fixture
def site(tmp_path, monkeypatch):
    """A catalogue of one graph, and the folder of the loopback server that it points to."""
    folder = tmp_path / "site"
    folder.mkdir()
    monkeypatch.setattr(time, "sleep", lambda seconds: None)

    class Handler(http.server.SimpleHTTPRequestHandler):
        def __init__(self, *arguments):
            super().__init__(*arguments, directory=folder)

        def do_GET(self):
            if failure := next(folder.glob("fail*"), None):
                failure.unlink()
                self.send_error(503)
            else:
                super().do_GET()

    with http.server.HTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        entry = {"file": "path3.col", "source": "site", "sha256": hashlib.sha256(PATH).hexdigest()}
        sources = {"site": {"address": f"http://127.0.0.1:{server.server_port}/"}}
        monkeypatch.setattr(
            benchmarks, "_entries", lambda file=None: sources if file else {"path3": entry}
        )
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        monkeypatch.setenv("KCOLORLAB_CACHE", str(tmp_path / "cache"))
        monkeypatch.setenv("KCOLORLAB_DATA", str(tmp_path))
        yield folder
        server.shutdown()


def test_a_graph_is_downloaded_once(site):
    (site / "path3.col").write_bytes(PATH)
    first = kc.load("path3")
    (site / "path3.col").unlink()
    assert kc.load("PATH3") == first == kc.Graph.from_edges([(0, 1), (1, 2)])


def test_a_damaged_cache_is_downloaded_again(site, tmp_path):
    (site / "path3.col").write_bytes(PATH)
    kc.load("path3")
    (tmp_path / "cache" / "graphs" / "path3.col").write_bytes(b"p edge 1 0\n")
    assert kc.load("path3").n == 3


def test_a_wrong_download_is_refused_and_not_kept(site, tmp_path):
    (site / "path3.col").write_bytes(PATH + b"e 1 3\n")
    with pytest.raises(kc.FormatError, match="wrong checksum"):
        kc.load("path3")
    assert not list((tmp_path / "cache" / "graphs").iterdir())


@pytest.mark.parametrize("kind", [requests.exceptions.InvalidSchema, ValueError])
def test_a_bad_proxy_is_not_taken_for_a_bad_checksum(site, monkeypatch, kind):
    monkeypatch.setattr(requests, "get", Mock(side_effect=kind("no SOCKS support")))
    with pytest.raises(ConnectionError, match=r"no SOCKS support.*KCOLORLAB_DATA"):
        kc.load("path3")


def test_a_busy_server_is_asked_three_times(site):
    (site / "path3.col").write_bytes(PATH)
    for number in range(5):
        (site / f"fail{number}").touch()
    with pytest.raises(OSError, match="HTTP 503 Service Unavailable"):
        kc.load("path3")
    assert kc.load("path3").m == 2


def test_a_failed_download_says_how_to_work_offline(site):
    with pytest.raises(OSError, match=r"cannot download .*HTTP 404.*KCOLORLAB_DATA"):
        kc.load("path3")


@pytest.mark.parametrize("content", [PATH, PATH.replace(b"\n", b"\r\n")])
def test_the_local_folder_comes_first(site, saved, content):
    saved(content, "path3.col")
    assert kc.load("path3").m == 2


def test_a_changed_local_file_is_refused(site, saved):
    saved(PATH + b"e 1 3\n", "path3.col")
    with pytest.raises(kc.FormatError, match="checksum differs"):
        kc.load("path3")


def test_a_misspelled_name_gets_a_hint(site):
    with pytest.raises(ValueError, match="did you mean 'path3'"):
        kc.load("path4")


def test_a_problems_file_is_downloaded_into_its_own_folder(site):
    (site / "path3.col").write_bytes(PATH)
    path = benchmarks.fetch("weighted/path3.col", "site", hashlib.sha256(PATH).hexdigest())
    assert (path.parent.name, path.read_bytes()) == ("weighted", PATH)
