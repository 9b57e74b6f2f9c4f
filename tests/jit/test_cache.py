"""The cache on disk: any trouble with it is a miss, and it never serves old code."""

import errno
import importlib
import os
import sys
import time
from pathlib import Path

import pytest
from numba.core.registry import cpu_target

import kcolorlab.algorithms
import kcolorlab.kernels
from kcolorlab.jit import cache

CALLEE = """
from kcolorlab.jit.decorators import inline

@inline
def factor():
    return {}
"""
MIDDLE = "from kcolorlab.kernels.sample_callee import (\n    factor,\n)\n"
CALLER = """
from kcolorlab.kernels import sample_middle
from kcolorlab.jit.decorators import kernel

@kernel
def scaled(number):
    return number * sample_middle.factor()
"""
MODULES = ("kernels.sample_callee", "kernels.sample_middle", "algorithms.sample_caller")


@pytest.fixture
def run(tmp_path, monkeypatch):
    """Import a kernel outside `kernels/` afresh. Return its answer, and whether it was cached."""
    for name, source in zip(MODULES, (CALLEE.format(2), MIDDLE, CALLER), strict=True):
        (tmp_path / f"{name.partition('.')[2]}.py").write_text(source)
    for package in (kcolorlab.kernels, kcolorlab.algorithms):
        monkeypatch.setattr(package, "__path__", [*package.__path__, str(tmp_path)])
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.setenv("KCOLORLAB_CACHE", str(tmp_path / "cache"))
    monkeypatch.setattr(cache.platformdirs, "user_cache_dir", lambda _: str(tmp_path / "home"))

    def run(number=21):
        *_, caller = [importlib.import_module(f"kcolorlab.{name}") for name in MODULES]
        try:
            return caller.scaled(number), bool(caller.scaled.stats.cache_hits)
        finally:
            for name in MODULES:
                del sys.modules[f"kcolorlab.{name}"]

    return run


def test_editing_a_callee_recompiles_its_callers(run, tmp_path):
    assert [run(), run()] == [(42, False), (42, True)]
    (tmp_path / "sample_callee.py").write_text(CALLEE.format(3))
    assert [run(), run()] == [(63, False), (63, True)]


def test_the_key_of_a_kernel_that_uses_the_kit_covers_its_parts(monkeypatch):
    module = kcolorlab.ALGORITHMS["partialcol"].__module__
    before = cache.source_key(module)
    spec = sys.modules["kcolorlab.kernels.primitives.rng"].__spec__
    monkeypatch.setattr(cache, "_source_keys", {})
    assert cache.source_key(module) == before
    monkeypatch.setattr(cache, "_source_keys", {spec.name: (spec, "edited")})
    assert cache.source_key(module) != before


def test_the_key_covers_compiled_functions_outside_the_folders_of_kernels(monkeypatch):
    def key(callee):
        spec = sys.modules["kcolorlab.algorithms.partialcol"].__spec__
        monkeypatch.setattr(cache, "_source_keys", {spec.name: (spec, callee)})
        return cache.source_key("kcolorlab.algorithms")

    assert key("before") == key("before") != key("edited")


@pytest.mark.parametrize(
    "damage",
    [
        lambda content: b"",
        lambda content: content[: len(content) // 2],
        lambda content: content[:900] + bytes([content[900] ^ 1]) + content[901:],
    ],
    ids=["emptied", "cut short", "one bit"],
)
def test_a_damaged_file_is_a_miss_and_is_replaced(run, tmp_path, damage):
    run()
    (file,) = (tmp_path / "cache" / "kernels").iterdir()
    file.write_bytes(damage(file.read_bytes()))
    assert [run(), run()] == [(42, False), (42, True)]


def test_another_signatures_file_is_a_miss(run, tmp_path):
    run()
    (for_integers,) = (tmp_path / "cache" / "kernels").iterdir()
    run(0.25)
    (for_floats,) = set(for_integers.parent.iterdir()) - {for_integers}
    for_integers.replace(for_floats)
    assert run(0.25) == (0.5, False)


def test_a_full_disk_costs_only_the_saving(run, tmp_path, monkeypatch):
    def write_bytes(file, content):
        file.write_text("a part")
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(Path, "write_bytes", write_bytes)
    assert run() == (42, False)
    assert not list((tmp_path / "cache" / "kernels").iterdir())


def test_each_processor_has_its_own_files(run, monkeypatch):
    run()
    with monkeypatch.context() as patch:
        codegen = type(cpu_target.target_context.codegen())
        patch.setattr(codegen, "_get_host_cpu_name", lambda _: "another")
        assert [run(), run()] == [(42, False), (42, True)]
    assert run() == (42, True)


def test_each_build_of_python_has_its_own_files(run, monkeypatch):
    run()
    monkeypatch.setattr(sys, "abiflags", "another", raising=False)
    assert [run(), run()] == [(42, False), (42, True)]


@pytest.mark.parametrize(("most_bytes", "gone"), [(10**9, 0), (1_500_000, 2), (0, 3)])
def test_a_large_cache_loses_only_our_files_that_nobody_uses(
    run, tmp_path, monkeypatch, most_bytes, gone
):
    def aged(file, days_since_read, days_since_written=900):
        now = time.time()
        os.utime(file, (now - 86400 * days_since_read, now - 86400 * days_since_written))
        return file

    def made(name, size, *days):
        (folder / name).write_bytes(bytes(size))
        return aged(folder / name, *days)

    run()
    (in_use,) = (folder := tmp_path / "cache" / "kernels").iterdir()
    aged(in_use, 900)
    assert run() == (42, True)
    aged(in_use, 900, (time.time() - in_use.stat().st_mtime) / 86400)  # A disk without read times.
    key = "0123456789ab" * 2
    old = [
        made(f"rehearsed-{key}", 0, 300),
        made(f"tabu.older-{key}", 10**6, 200),
        made(f"tabu.old-{key}", 10**6, 100),
    ]
    kept = [in_use, made(f"tabu.read-{key}", 9, 20), made("notes.txt", 2 * 10**6, 900)]
    monkeypatch.setattr(cache, "_MOST_BYTES", most_bytes)
    cache.prune.cache_clear()
    run(0.25)
    assert [file for file in old + kept if not file.exists()] == old[:gone]


def test_a_read_only_cache_is_read_and_what_it_lacks_goes_home(run, tmp_path, monkeypatch):
    def check_writable(folder):
        if folder.parent.name == "cache":
            raise PermissionError

    run()
    monkeypatch.setattr(cache, "check_writable", check_writable)
    cache._folders.cache_clear()
    assert [run(), run(0.25), run(0.25)] == [(42, True), (0.5, False), (0.5, True)]
    assert [len(list((tmp_path / each / "kernels").iterdir())) for each in ("cache", "home")] == [
        1,
        1,
    ]
