"""Numba's compiler, less the work that our code does not need. That about halves the time of a compilation.

These classes override methods that are not public. So a release of Numba that is newer than those we have
tried gets its own compiler, which is slower and still right.
"""

import gc
from collections.abc import Callable
from types import SimpleNamespace
from typing import Any

import numba
from numba.core import codegen, compiler

_NEWEST_TRIED = (0, 68)


class _Flags(compiler.Flags):
    """Numba compares its options at each look-up of a function such as `min`, one property at a time."""

    def __eq__(self, other: Any) -> bool:
        return self._values == getattr(other, "_values", None)

    def __hash__(self) -> int:
        return len(self._values)


class _SubroutineLibrary(codegen.JITCodeLibrary):
    """Stays LLVM's intermediate code, until the function that Python calls is optimised as a whole.

    By default each level of calls optimises all below it again, and makes machine code that nothing runs.
    """

    def add_ir_module(self, ir_module: Any) -> None:
        for function in ir_module.functions:
            if not function.is_declaration and "alwaysinline" not in function.attributes:
                function.attributes.add("noinline")
        super().add_ir_module(ir_module)

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        for function in self._final_module.functions:
            if not function.is_declaration and function.linkage.name == "external":
                function.linkage = "linkonce_odr"  # or else Numba copies the module, to set just this
        self._finalized = True

    @property
    def codegen(self) -> Any:
        """There is no machine code in which Numba could note the function's Python environment."""
        return SimpleNamespace(set_env=lambda name, environment: None)


class _EntryLibrary(codegen.JITCodeLibrary):
    def _optimize_final_module(self) -> None:
        """From a private subroutine, LLVM drops the many fields of a tuple that it does not read.

        An "internal" one would keep its symbol, and code that is compiled later would call it wrongly.
        """
        for function in self._final_module.functions:
            if function.linkage.name == "linkonce_odr":
                function.linkage = "private"
        super()._optimize_final_module()


def _in_a_large_frame(function: Callable[[Any], Any], argument: Any) -> Any:
    return function(argument)


# Python takes its stack from the system in blocks of 16 kB, and gives each back at once. Numba's deep calls
# cross their edges very often. This frame needs a block of 1 MB, and leaves half of it for those calls.
_in_a_large_frame.__code__ = _in_a_large_frame.__code__.replace(co_stacksize=2**16)


class _Compiler(compiler.Compiler):
    library_class: Any

    def compile_extra(self, func: Any) -> Any:
        state: Any = self.state
        state.flags = _Flags(state.flags)
        state.library = self.library_class(state.targetctx.codegen(), func.__qualname__)
        state.library.enable_object_caching()
        thresholds = gc.get_threshold()
        gc.set_threshold(20_000, 10**6, 10**6)  # so as not to search Numba's older objects again and again
        try:
            return _in_a_large_frame(super().compile_extra, func)
        finally:
            gc.set_threshold(*thresholds)


class _EntryCompiler(_Compiler):
    library_class = _EntryLibrary


class _SubroutineCompiler(_Compiler):
    library_class = _SubroutineLibrary


_IS_TRIED = numba.version_info.short <= _NEWEST_TRIED
FOR_ENTRIES = _EntryCompiler if _IS_TRIED else compiler.Compiler
FOR_SUBROUTINES = _SubroutineCompiler if _IS_TRIED else compiler.Compiler
