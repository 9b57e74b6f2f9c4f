"""Compressed files, files that are cut off, and those past a limit."""

import bz2
import gzip
import io
import lzma
import tarfile
import tracemalloc
import types
import zipfile

import psutil
import pytest

import kcolorlab as kc

PATH = b"p edge 3 2\ne 1 2\ne 2 3\n"
BANNER = "%%MatrixMarket matrix coordinate pattern general\n"
STAR = "".join(f"e 1 {v}\n" for v in range(2, 21))


def zipped(files):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def tarred(files):
    with tarfile.open(fileobj=(buffer := io.BytesIO()), mode="w:gz") as archive:
        for name, content in files.items():
            entry = tarfile.TarInfo(name)
            entry.size = len(content)
            archive.addfile(entry, io.BytesIO(content))
    return buffer.getvalue()


@pytest.mark.parametrize(
    "packed",
    [
        gzip.compress(PATH),
        bz2.compress(PATH),
        lzma.compress(PATH),
        zipped({"a.col": PATH, "README.txt": b"hello", "__MACOSX/._a.col": b"\0"}),
        tarred({"a/a.mtx": PATH, "a/a_b.mtx": b"other"}),
    ],
    ids=["gzip", "bzip2", "xz", "zip", "tar"],
)
def test_a_packed_file_is_read_whole_or_not_at_all(saved, links, packed):
    assert links(kc.read(saved(packed))) == "12 23"
    with pytest.raises(kc.FormatError, match="cut off or damaged"):
        kc.read(saved(packed[:-5]))


def test_an_archive_of_several_files_lists_them(saved):
    with pytest.raises(kc.FormatError, match=r"holds 2 files \(a, b\)"):
        kc.read(saved(zipped({"a": PATH, "b": PATH})))


@pytest.mark.parametrize(
    "text",
    [
        "c a graph that ends\nc in its comments\n",
        "p edge 4 5\ne 1 2\ne 2 1\ne 1 3\ne 3 1\ne 2 3\ne 3 2\n",
        f"p edge 30 20\n{STAR}e 1 2",
        STAR.replace("e ", "") + "1 2",
        "20 23\n0 16\n1 2\n",
        "p edge 12",
        STAR.replace("e ", "") + "16 1",
        "# Nodes: 4 Edges: 5\n1\t2\n2\t3\n",
        "from,to,weight\na,b,1\nb,c,1\nc,Lon",
        'a,b\nb,"New',
        "0 1 0 1\n1 0 1 0\n0 1 0 1\n",
        ",a,b,c\na,0,1,0\nb,1,0,1\n",
        ",a,b,c\na,0,1,0\nb,1,0,1\nc,0",
        BANNER + "3 3 2\n1 2\n",
        "0001 0002 0003\n0002 00",
        "<graphml><graph><node id='a'/>",
        "graph [ node [ id 1 ]",
        '{"type": "FeatureCollection", "features": [',
    ],
)
def test_a_file_that_is_cut_off_is_refused(saved, text):
    with pytest.raises(kc.FormatError, match=r"cut off|matrix row"):
        kc.read(saved(text))


def test_a_cut_file_can_be_read_on_request(saved):
    with pytest.warns(UserWarning, match="promises"):
        assert kc.read(saved("20 23\n0 16\n1 2\n"), allow_incomplete=True).n == 20
        assert kc.read(saved(BANNER + "3 3 2\n1 2\n"), allow_incomplete=True).m == 1


def peak_of_refusal(path, message):
    tracemalloc.start()
    try:
        with pytest.raises((kc.FormatError, MemoryError), match=message):
            kc.read(path)
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("p edge 1000000000 1\ne 1 2\n", "over the limit"),
        ("e 1 1000000000\n", "outside 1 to 50000000"),
        ("1000000000\n0 1\n0 2\n", "over the limit"),
        (b"19\np edge 40000000 0\n\0", "cut off"),
        (BANNER + "1000000000 1000000000 1\n1 2\n", "over the limit"),
        (BANNER + "9 9 1000000000000\n1 2\n", "cut off"),
        ("%%MatrixMarket matrix array real general\n900000 900000\n1\n", "promises"),
        (":~~~~~~~~\n", "over the limit"),
        ('<!DOCTYPE a [<!ENTITY b "cc">]><graphml>&b;</graphml>', "entities, which are not read"),
    ],
)
def test_a_huge_claim_allocates_nothing(saved, content, message):
    import networkx  # noqa: F401 (imports would count towards the peak)
    import scipy.io  # noqa: F401

    assert peak_of_refusal(saved(content), message) < 10e6


def test_a_bomb_is_dropped_early(saved):
    bomb = gzip.compress(bytes(10_000_000)) * 1000
    assert peak_of_refusal(saved(bomb), "100 times its size") < 150e6


def test_a_workbook_is_judged_by_the_sizes_that_it_lists(saved):
    book = bytearray(zipped({"[Content_Types].xml": b"small"}))
    size = book.index(b"PK\x01\x02") + 24
    book[size : size + 4] = (2_000_000_000).to_bytes(4, "little")
    assert peak_of_refusal(saved(bytes(book)), "100 times its size") < 10e6


def test_what_would_not_fit_in_memory_is_refused(saved, monkeypatch):
    monkeypatch.setattr(psutil, "virtual_memory", lambda: types.SimpleNamespace(available=2e8))
    one_student = " ".join(map(str, range(1, 9000))) + "\n"
    assert peak_of_refusal(saved("p edge 40000000 0\n"), "needs about 1.0 GB") < 10e6
    with pytest.raises(MemoryError, match=r"needs about 3\.6 GB"):
        kc.read(saved(one_student, "a.stu"))


def test_another_way_of_packing_is_refused_with_those_that_are_read(saved):
    zstandard = b"\x28\xb5\x2f\xfd\x20\x17\xb9\x00\x00" + PATH
    with pytest.raises(kc.FormatError, match="gzip, bzip2, xz, zip or tar"):
        kc.read(saved(zstandard))
