"""Machine code is reused exactly when it may be, and no trouble with its files stops a run."""

import ast
import errno
import importlib.util
import sys
from pathlib import Path

import pytest
from numba.core.codegen import JITCPUCodegen
from peririchards.solver.numerics import cache

MODULE = '''from peririchards.solver.compiled.jit import compiled, subroutine
@subroutine
def factor():
    return 2
@compiled
def scaled(x):
    """Twice x."""
    return factor() * x
'''


@pytest.fixture
def run(monkeypatch, tmp_path):
    """Import a source afresh, as a new process would. Gives its result, and whether that was compiled."""
    (tmp_path / "source").mkdir()
    (tmp_path / "file").touch()  # no folder can be made in it, even by root
    monkeypatch.setattr(cache, "_SOURCE", tmp_path / "source")
    monkeypatch.setattr(cache, "_candidates", lambda: [tmp_path / "file" / "cache", tmp_path / "cache"])

    def run(text=MODULE):
        (file := tmp_path / "source" / "cached.py").write_text(text, encoding="utf-8")
        cache.cache_folder.cache_clear()
        module = importlib.util.module_from_spec(importlib.util.spec_from_file_location("cached", file))
        monkeypatch.setitem(sys.modules, "cached", module)
        exec(compile(text, file, "exec"), vars(module))
        told = []
        with cache.when_compiling(lambda: told.append(True)):
            return module.scaled(3), told == [True]

    yield run
    cache.cache_folder.cache_clear()


def test_comments_and_docstrings_cost_no_compilation_but_code_in_a_subroutine_does(run):
    assert run() == (6, True)
    assert run("# A comment, which moves every line.\n" + MODULE.replace("Twice x", "Double")) == (6, False)
    assert run(MODULE.replace("return 2", "return 5")) == (15, True)


@pytest.mark.parametrize(
    "damage",
    [lambda _: b"", lambda data: data[: len(data) // 2], lambda data: data.replace(b"ELF", b"FLE") + b"."],
)
def test_a_damaged_file_is_compiled_again_and_replaced(run, damage):
    run()
    (file,) = cache.cache_folder().iterdir()
    file.write_bytes(damage(file.read_bytes()))
    assert [run(), run()] == [(6, True), (6, False)]


def test_a_disk_that_fills_costs_only_the_compilation(run, monkeypatch):
    write = Path.write_bytes

    def nearly_full(path, content):
        write(path, content[:100])
        if len(content) > 100:
            raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(Path, "write_bytes", nearly_full)
    assert [run(), run()] == [(6, True)] * 2
    assert not list(cache.cache_folder().iterdir())


def test_with_no_writable_folder_nothing_is_cached(run, monkeypatch, tmp_path):
    monkeypatch.setattr(cache, "_candidates", lambda: [tmp_path / "file" / "cache"])
    assert [run(), run()] == [(6, True)] * 2
    assert cache.cache_folder() is None


def test_each_processor_has_its_own_file(run, monkeypatch):
    run()
    with monkeypatch.context() as patch:
        patch.setattr(JITCPUCodegen, "magic_tuple", lambda self: ("another", "processor", ""))
        assert run() == (6, True)
    assert run() == (6, False)
    assert len(list(cache.cache_folder().iterdir())) == 2


def test_a_deep_install_caches_elsewhere(monkeypatch):
    monkeypatch.delenv("NUMBA_CACHE_DIR", raising=False)
    monkeypatch.setattr(cache, "_SOURCE", Path("x" * 150))
    assert not any("x" * 150 in str(folder) for folder in cache._candidates())


def test_the_digest_covers_all_that_numba_sees():
    """Compiled code takes only types' names from elsewhere, and nothing elsewhere is compiled."""
    allowed = {"numerics.arrays": {"Indices", "Matrix", "Records", "Vector"}, "numerics.cache": {"FileCache"}}
    for file in cache._SOURCE.parent.rglob("*.py"):
        for node in ast.walk(ast.parse(file.read_bytes())):
            if isinstance(node, ast.ImportFrom):
                names = {each.name for each in node.names}
                if file.parent == cache._SOURCE:
                    assert node.level < 2 or names <= allowed.get(node.module, set()), file
                elif (node.module or "").endswith("jit"):
                    assert names <= {"c_function"}, file
