"""Numba's compiler, less the work that our code does not need. That halves the time of a compilation.

These classes override methods that are not public. So a release of Numba that is newer than those we have
tried gets its own compiler, which is slower and still right.
"""

import gc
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


class _EntryCompiler(compiler.Compiler):
    def compile_extra(self, func: Any) -> Any:
        state: Any = self.state
        state.flags = _Flags(state.flags)
        was_collecting = gc.isenabled()
        gc.disable()  # it would search Numba's millions of small objects again and again
        try:
            return super().compile_extra(func)
        finally:
            if was_collecting:
                gc.enable()


class _SubroutineCompiler(_EntryCompiler):
    def compile_extra(self, func: Any) -> Any:
        state: Any = self.state
        state.library = _SubroutineLibrary(state.targetctx.codegen(), func.__qualname__)
        return super().compile_extra(func)


_IS_TRIED = numba.version_info.short <= _NEWEST_TRIED
FOR_ENTRIES = _EntryCompiler if _IS_TRIED else compiler.Compiler
FOR_SUBROUTINES = _SubroutineCompiler if _IS_TRIED else compiler.Compiler
