"""How Numba compiles the functions of this folder. With NUMBA_DISABLE_JIT=1 they all run as plain Python."""

from collections.abc import Callable
from types import SimpleNamespace
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import ccallback, config, cpu, types
from numba.core.typing.templates import infer_global

from ..numerics.cache import FileCache
from .pipeline import FOR_ENTRIES, FOR_SUBROUTINES

Function = TypeVar("Function", bound=Callable[..., Any])

INTERPRETED = bool(cast(Any, config).DISABLE_JIT)
INTERPRETED_FUNCTIONS: dict[int, Callable[..., Any]] = {}  # each under what stands for its address

# The NumPy error model lets a division by zero give the inf or NaN that the range checks report.
_OPTIONS: dict[str, Any] = {"error_model": "numpy", "fastmath": {"contract"}, "forceinline": False}
# No compiled function makes an array, so none needs to count references to one. That option is not public.
# If Numba drops it, the code is slower and still right.
if hasattr(cpu.CPUTargetOptions, "_nrt"):
    _OPTIONS["_nrt"] = False


def compiled(function: Function) -> Function:
    """For Python to call. IEEE arithmetic with fused multiply-adds. Other threads may run meanwhile."""
    if INTERPRETED:
        return np.errstate(all="ignore")(function)
    options = _OPTIONS | {"no_cfunc_wrapper": True, "nogil": True, "pipeline_class": FOR_ENTRIES}
    dispatcher: Any = numba.njit(**options)(function)
    dispatcher._cache = FileCache(function)
    return dispatcher


def subroutine(function: Function, **options: Any) -> Function:
    """Compiled, and cached, only as a part of the compiled functions that call it."""
    if not INTERPRETED:
        options |= {
            "no_cfunc_wrapper": True,
            "no_cpython_wrapper": True,
            "pipeline_class": FOR_SUBROUTINES,
        }
        dispatcher = numba.njit(**_OPTIONS | options)(function)
        vars(function)["dispatcher"] = dispatcher  # Numba itself keeps only a weak reference
        infer_global(function, types.Dispatcher(dispatcher))
    return function


def summing(function: Function) -> Function:
    """A subroutine whose sums may be reordered, to use vector registers. NaN and inf still propagate."""
    return subroutine(function, fastmath={"contract", "reassoc"})


def inlined(function: Function) -> Function:
    """A subroutine that is copied into its callers, so that their loops can be vectorised."""
    return subroutine(function, forceinline=True)


def c_function(function: Callable[..., Any], *examples: Any) -> Any:
    """Compiled now, for arguments like the examples, with an `address` by which compiled code can call it."""
    if INTERPRETED:
        INTERPRETED_FUNCTIONS[id(function)] = function
        return SimpleNamespace(address=id(function))
    arguments = tuple(map(numba.typeof, examples))
    result: Any = ccallback.CFunc(function, (arguments, types.void), {}, _OPTIONS, FOR_ENTRIES)
    result._cache = FileCache(function)
    result.compile()
    return result


def record_type(fields: list[tuple[str, Any]]) -> np.dtype:
    """Numba reads the fields of any record as attributes. NumPy does so only for an `np.record`."""
    layout = np.dtype(fields, align=True)
    return np.dtype((np.record, layout)) if INTERPRETED else layout
