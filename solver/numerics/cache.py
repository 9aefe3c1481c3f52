"""Machine code on disk. Whatever goes wrong here costs a compilation, and never a run.

Numba's own cache does not notice a change to a function that is called from another file, forgets all when a
comment changes, and raises if a file is damaged or the disk is full.
"""

import ast
import hashlib
import os
import pickle
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from secrets import token_hex
from typing import Any

import llvmlite
import numba
import numpy as np
from numba.core import caching, compiler, config, event, serialize

_SOURCE = Path(__file__).parents[1] / "compiled"
_LONGEST_PARENT = 160  # our names add up to 90 characters, and Windows stops at 260
_CHECKSUM_BYTES = hashlib.sha256().digest_size


def code_digest(folder: Path) -> str:
    """Of the syntax trees of the folder's files, so comments, docstrings and layout do not count."""
    digest = hashlib.sha256()
    for path in sorted(folder.glob("*.py")):
        tree = ast.parse(path.read_bytes())
        _remove_docstrings(tree)
        digest.update(f"{path.name} {ast.dump(tree)}".encode())
    return digest.hexdigest()[:12]


def _remove_docstrings(node: ast.AST) -> None:
    if isinstance(node, ast.Module | ast.ClassDef | ast.FunctionDef):
        if ast.get_docstring(node, clean=False) is not None:
            del node.body[0]
        for child in node.body:
            _remove_docstrings(child)


def _candidates() -> Iterator[Path]:
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        yield Path(chosen)
    if len(str(_SOURCE / "__pycache__")) < _LONGEST_PARENT:
        yield _SOURCE / "__pycache__"
    from platformdirs import user_cache_path

    yield user_cache_path("peririchards", appauthor=False, opinion=False)


def _write(path: Path, content: bytes) -> None:
    """Whole or not at all. On Windows `tempfile` may try for very long in a folder that cannot be written."""
    partial = path.with_name(token_hex(8))
    try:
        partial.write_bytes(content)
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


@cache
def cache_folder() -> Path | None:
    """The first folder that can be written, named after the code in solver/compiled."""
    name = f"numba-{code_digest(_SOURCE)}"
    for parent in _candidates():
        with suppress(OSError):
            (parent / name).mkdir(parents=True, exist_ok=True)
            probe = parent / name / token_hex(8)
            _write(probe, b"probe")
            probe.unlink()
            return parent / name
    return None


class FileCache(caching.NullCache):
    """One file for each signature and processor, with no index that processes could write at once."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._function = function
        self._folder = cache_folder()

    def _path(self, signature: Any, codegen: Any) -> Path:
        assert self._folder
        settings: Any = config
        versions = sys.version, numba.__version__, llvmlite.__version__, np.__version__
        processor = codegen.magic_tuple()
        key = self._function.__module__, signature, processor, versions, settings.OPT, settings.BOUNDSCHECK
        return (
            self._folder / f"{self._function.__name__}-{hashlib.sha256(str(key).encode()).hexdigest()[:24]}"
        )

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        target_context.refresh()
        with suppress(Exception):
            content = self._path(sig, target_context.codegen()).read_bytes()
            checksum, payload = content[:_CHECKSUM_BYTES], content[_CHECKSUM_BYTES:]
            if hashlib.sha256(payload).digest() == checksum:  # damaged machine code may load, and then crash
                return compiler.CompileResult._rebuild(target_context, *pickle.loads(payload))
        return None

    def save_overload(self, sig: Any, cres: Any) -> None:
        if self._folder and not cres.library.has_dynamic_globals:  # which are addresses in this process
            payload = serialize.dumps(cres._reduce())
            with suppress(OSError):
                _write(self._path(sig, cres.codegen), hashlib.sha256(payload).digest() + payload)


@contextmanager
def when_compiling(tell: Callable[[], object]) -> Iterator[None]:
    """Call `tell` once, if and when something has to be compiled that the cache lacks."""
    once = cache(tell)

    class Listener(event.Listener):
        def on_start(self, event: Any) -> None:
            once()

        def on_end(self, event: Any) -> None:
            pass

    with event.install_listener("numba:run_pass", Listener()):
        yield
