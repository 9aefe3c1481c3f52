"""A Python function that compiled code can call by its address."""

import ctypes
from collections.abc import Callable


class Callback:
    """A Python function of no arguments.

    What it raises cannot pass compiled code, so it is kept for later.
    """

    def __init__(self, function: Callable[[], object]) -> None:
        raised = self._raised = list[BaseException]()

        def guarded() -> None:
            try:
                if not raised:
                    function()
            except BaseException as error:
                raised.append(error)

        self._pointer = ctypes.CFUNCTYPE(None)(guarded)
        self.address: int = ctypes.cast(self._pointer, ctypes.c_void_p).value or 0

    def reraise(self) -> None:
        if self._raised:
            raise self._raised.pop()
