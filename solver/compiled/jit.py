"""Compilation by Numba, cached on disk."""

import hashlib
import os
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from threading import RLock
from typing import Any, TypeVar, cast

import numba
from numba.core import config, cpu, event
from numba.extending import register_jitable

Function = TypeVar("Function", bound=Callable[..., Any])

_SOLVER = Path(__file__).parent
_LONGEST_FOLDER = 130  # Numba adds up to 125 characters, and Windows stops at 260
_SETTINGS = RLock()  # Numba's configuration is global

# The NumPy error model lets a division by zero give the inf or NaN that the range checks report.
_OPTIONS: dict[str, Any] = {"error_model": "numpy", "fastmath": {"contract"}}
# No compiled function makes an array, so none needs to count references to one. That option is not public.
# If Numba drops it, the code is slower and still right.
if hasattr(cpu.CPUTargetOptions, "_nrt"):
    _OPTIONS["_nrt"] = False


def _candidates() -> Iterator[Path]:
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        yield Path(chosen)
    if len(str(_SOLVER / "__pycache__")) < _LONGEST_FOLDER - len("/numba-") - 12:
        yield _SOLVER / "__pycache__"
    from platformdirs import user_cache_path

    yield user_cache_path("peririchards", appauthor=False, opinion=False)


@cache
def cache_folder() -> Path | None:
    """The first folder that can be written, named after all of the solver's source.

    Numba notices a change to a function's own file, but not to the files that it calls into.
    """
    digest = hashlib.sha256(b"".join(path.read_bytes() for path in sorted(_SOLVER.rglob("*.py"))))
    for parent in _candidates():
        with suppress(OSError):
            (folder := parent / f"numba-{digest.hexdigest()[:12]}").mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
            return folder
    return None


@contextmanager
def _our_cache() -> Iterator[None]:
    settings: Any = config
    with _SETTINGS:
        previous, settings.CACHE_DIR = settings.CACHE_DIR, str(cache_folder() or "")
        try:
            yield
        finally:
            settings.CACHE_DIR = previous


def _cached(function: Callable[..., Any], **options: Any) -> Any:
    """None if Numba would fall back on a folder of its own, where code could go stale."""
    if folder := cache_folder():
        with _our_cache(), suppress(RuntimeError):
            dispatcher: Any = numba.njit(cache=True, **options)(function)
            if Path(dispatcher.stats.cache_path).is_relative_to(folder):
                return dispatcher
    return None


def compiled(function: Function) -> Function:
    """IEEE arithmetic in the order written, with fused multiply-adds. Other threads may run meanwhile."""
    options: dict[str, Any] = _OPTIONS | {"no_cfunc_wrapper": True, "nogil": True}
    return cast(Function, _cached(function, **options) or numba.njit(**options)(function))


def _within_callers(function: Function, **options: Any) -> Function:
    return cast(Any, register_jitable)(**_OPTIONS | {"no_cfunc_wrapper": True} | options)(function)


def subroutine(function: Function) -> Function:
    """Compiled, and cached, only as a part of the compiled functions that call it. That compiles faster."""
    return _within_callers(function)


def summing(function: Function) -> Function:
    """A subroutine whose sums may be reordered, to use vector registers. NaN and inf still propagate."""
    return _within_callers(function, fastmath={"contract", "reassoc"})


def inlined(function: Function) -> Function:
    """A subroutine that is copied into its callers, so that their loops can be vectorised."""
    return _within_callers(function, forceinline=True)


def part_of_caller(function: Function) -> Function:
    """Copied before compilation. Each level of true calls compiles all below it again."""
    return cast(Function, numba.njit(inline="always", **_OPTIONS)(function))


def c_function(function: Callable[..., Any], signature: Any) -> Any:
    """Compiled now, with an `address` by which compiled code can call it."""
    with _our_cache():
        return numba.cfunc(signature, cache=bool(_cached(function)), **_OPTIONS)(function)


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
