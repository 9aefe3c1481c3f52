"""Compiled code is cached only where a change to the solver cannot go unseen."""

from pathlib import Path

import numba
import pytest
from peririchards.solver.compiled import jit
from peririchards.solver.compiled.pointers import call
from peririchards.solver.numerics.callback import Callback


@pytest.fixture
def folders(monkeypatch, tmp_path):
    """One that cannot be made, even by root, and one that can."""
    (tmp_path / "file").touch()
    jit.cache_folder.cache_clear()
    yield tmp_path / "file" / "cache", tmp_path / "cache"
    jit.cache_folder.cache_clear()


def double(x):
    return 2 * x


def test_the_first_writable_folder_is_used_and_keyed_by_the_source(monkeypatch, folders, tmp_path):
    monkeypatch.setattr(jit, "_candidates", lambda: folders)
    monkeypatch.setattr(jit, "_SOLVER", tmp_path)
    used = []
    for text in ("a = 1", "a = 2"):
        (tmp_path / "module.py").write_text(text)
        jit.cache_folder.cache_clear()
        used.append(Path(jit.compiled(double).stats.cache_path))
    assert used[0] != used[1] and all(path.is_relative_to(folders[1]) for path in used)


def test_with_no_writable_folder_nothing_is_cached(monkeypatch, folders):
    monkeypatch.setattr(jit, "_candidates", lambda: folders[:1])
    assert jit.compiled(double).stats.cache_path is None


def test_numbas_own_fallback_is_not_accepted(monkeypatch, folders):
    monkeypatch.setattr(jit, "cache_folder", lambda: folders[0])
    assert jit.compiled(double).stats.cache_path is None
    monkeypatch.undo()


def test_a_deep_install_caches_elsewhere(monkeypatch):
    monkeypatch.delenv("NUMBA_CACHE_DIR", raising=False)
    monkeypatch.setattr(jit, "_SOLVER", Path("x" * 150))
    assert not any("x" * 150 in str(folder) for folder in jit._candidates())


def test_the_user_is_told_once_and_only_of_real_compilation():
    told, function = [], numba.njit(double)
    for _ in range(2):
        with jit.when_compiling(lambda: told.append(1)):
            function(1)
    assert told == [1]


def test_an_interrupt_in_a_callback_is_raised_afterwards():
    def interrupted():
        raise KeyboardInterrupt

    callback = Callback(interrupted)
    numba.njit(lambda address: call(address, ()))(callback.address)
    with pytest.raises(KeyboardInterrupt):
        callback.reraise()
