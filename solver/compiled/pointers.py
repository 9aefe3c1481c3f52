"""Calls from compiled code to a function that is chosen at run time, by its address.

So a table can hold compiled functions, of which only those in use are ever compiled, and compiled steps can
hand a large linear system to SciPy.
"""

import ctypes
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from .jit import INTERPRETED, INTERPRETED_FUNCTIONS


def _call(typing_context: Any, address: Any, arguments: Any) -> Any:
    """call(address, arguments): the function returns nothing, and takes exactly the types of that tuple."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        kind = ir.FunctionType(ir.VoidType(), [context.get_value_type(each) for each in arguments])
        pointer = builder.inttoptr(values[0], kind.as_pointer())
        builder.call(pointer, [builder.extract_value(values[1], n) for n in range(len(arguments))])
        return context.get_dummy_value()

    return types.none(types.intp, arguments), generate


def _call_interpreted(address: int, arguments: tuple[Any, ...]) -> None:
    if address in INTERPRETED_FUNCTIONS:
        INTERPRETED_FUNCTIONS[address](*arguments)
    else:  # a Callback
        ctypes.CFUNCTYPE(None)(int(address))()


call: Any = _call_interpreted if INTERPRETED else intrinsic(_call)
