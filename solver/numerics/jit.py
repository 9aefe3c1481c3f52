"""Compilation by Numba, cached on disk."""

import hashlib
import os
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import config

Function = TypeVar("Function", bound=Callable[..., Any])

# Numba notices a change to a function's own file, but not to the files that it calls into.
# A cache folder named after all of the solver's source can never be stale.
_FOLDER = Path(__file__).parent
_DIGEST = hashlib.sha256(b"".join(path.read_bytes() for path in sorted(_FOLDER.rglob("*.py")))).hexdigest()
_CACHE = Path(os.environ.get("NUMBA_CACHE_DIR") or _FOLDER / "__pycache__") / f"numba-{_DIGEST[:16]}"


def _compile(function: Function, **options: Any) -> Function:
    # Only code that makes arrays counts references to them. The rest compiles faster without.
    options = {"fastmath": {"contract"}, "no_cfunc_wrapper": True, "_nrt": False} | options
    settings: Any = config
    previous, settings.CACHE_DIR = settings.CACHE_DIR, str(_CACHE)
    try:
        # The NumPy error model lets a division by zero give the inf or NaN that the range checks report.
        return cast(Function, numba.njit(cache=True, error_model="numpy", **options)(function))
    except RuntimeError:  # no folder is writable
        return cast(Function, numba.njit(error_model="numpy", **options)(function))
    finally:
        settings.CACHE_DIR = previous


def compiled(function: Function) -> Function:
    """IEEE arithmetic in the order written, with fused multiply-adds."""
    return _compile(function)


def compiled_sums(function: Function) -> Function:
    """Sums may also be reordered, which lets them use vector registers. NaN and inf still propagate."""
    return _compile(function, fastmath={"contract", "reassoc"})


def inlined(function: Function) -> Function:
    """Copied into its callers, so that their loops can be vectorised."""
    return _compile(function, forceinline=True)


def part_of_caller(function: Function) -> Function:
    """Compiled only within its one caller. Each level of calls costs a second of compilation."""
    return _compile(function, inline="always")


def allocating(function: Function) -> Function:
    """Compiled, and allowed to make arrays or to call Python."""
    return _compile(function, _nrt=True)
