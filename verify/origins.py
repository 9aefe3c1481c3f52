"""Which files made which claims, so that a claim that keeps no name is not lost."""

import inspect
from collections.abc import Iterator
from types import CodeType, FrameType
from typing import Any

# For the id of a module's globals: those globals, kept so that the id stays theirs, its code, and its claims.
_made: dict[int, tuple[dict[str, Any], CodeType, list[Any]]] = {}


def record(claim: object) -> None:
    """Note the claim for each file that is being imported. A claim made while a test runs has none."""
    for frame in _callers():
        if frame.f_code.co_name != "<module>":
            continue
        if is_ours(frame.f_globals) or frame.f_globals.get("__name__") == "__main__":
            return
        key = id(frame.f_globals)
        if key not in _made or _made[key][1] is not frame.f_code:  # a reloaded module starts afresh
            _made[key] = (frame.f_globals, frame.f_code, [])
        _made[key][2].append(claim)


def made_by(namespace: dict[str, Any]) -> list[Any]:
    """In the order of their making, with those of the modules that it was the first to import."""
    return list(_made[id(namespace)][2]) if id(namespace) in _made else []


def calling_file() -> str | None:
    """The user's file that is making a claim. None for one of ours."""
    for frame in _callers():
        if is_ours(frame.f_globals):
            if frame.f_code.co_name == "<module>":
                return None
        elif frame.f_globals.get("__name__") not in ("dataclasses", "copy"):
            return frame.f_globals.get("__file__")
    return None


def is_ours(namespace: Any) -> bool:
    return str(namespace.get("__name__")).partition(".")[0] == "peririchards"


def _callers() -> Iterator[FrameType]:
    frame = inspect.currentframe()
    while frame:
        yield frame
        frame = frame.f_back
