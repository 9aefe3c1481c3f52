"""Call a solver, and refuse an answer that cannot be judged."""

import traceback
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from .problem import Array, Problem

Solve: TypeAlias = Callable[[Any, int, int], Any]
Answer: TypeAlias = tuple[Array, Array]  # the nodes, which in a plane are the rows x and z, and θ
Run: TypeAlias = Callable[[Problem, int, int], Answer]

_OURS = [Path(__file__).parents[3] / each for each in ("manufactured", "verify", "verify/references")]
_OVERSHOOT = 1e-9  # of the column: a mapped end node may miss the end by round-off
_WIDEST_GAP = 16  # mean spacings: Gauss points on unequal elements reach about 7


class Call(NamedTuple):
    """The arguments of `solve`."""

    problem: Problem
    resolution: int
    steps: int


class SolverFailure(Exception):
    """The solver gave no usable answer. The message completes "The solver …"."""

    call: Call | None = None


def describe(error: BaseException) -> str:
    """What was raised, and the last line of the user's own code on the way."""
    frames = [
        frame
        for frame in traceback.extract_tb(error.__traceback__)
        if Path(frame.filename).parent not in (Path(__file__).parent, *_OURS)
        and not any(part in frame.filename for part in ("site-packages", "<"))
    ]
    place = f" ({Path(frames[-1].filename).name}, line {frames[-1].lineno})" if frames else ""
    if isinstance(error, SystemExit):
        return f"exited with status {error.code}{place}"
    return f"raised {type(error).__name__}: {str(error)[:500]}{place}"


def answer(solve: Solve, problem: Problem, resolution: int, steps: int) -> Answer:
    before = dict(vars(problem))
    try:
        returned = solve(problem, resolution, steps)
    except SolverFailure:
        raise
    except BaseException as error:
        raise SolverFailure(describe(error)) from None
    if any(vars(problem).get(name) is not value for name, value in before.items()):
        raise SolverFailure("changed the problem that it was given")
    *x, z, theta = _arrays(returned, ("x", "z", "theta") if problem.width else ("depths", "theta"))
    _check_nodes(z, problem.depth, resolution)
    if problem.width:
        _check_across(x[0], problem.width, resolution)
    if not np.isfinite(theta).all():
        raise SolverFailure(f"returned NaN or infinity for θ at depth {z[~np.isfinite(theta)][0]:.6g}")
    if np.abs(theta).max() > 1e6:  # no water content, and differences of such values may overflow
        raise SolverFailure(f"blew up: |θ| reached {np.abs(theta).max():.1e}")
    return (np.array([*x, z]) if x else z), theta


def _arrays(returned: Any, names: tuple[str, ...]) -> list[Array]:
    pair, two = ("pair", "two") if len(names) == 2 else ("triple", "three")
    try:
        filled = (np.ma.filled(each, np.nan) for each, _ in zip(returned, names, strict=True))
        arrays = [each.astype(float, casting="same_kind") for each in filled]
    except Exception:
        raise SolverFailure(
            f"returned {type(returned).__name__}, not the {pair} ({', '.join(names)}) of real arrays"
        ) from None
    if arrays[0].ndim != 1 or len({each.shape for each in arrays}) > 1:
        shapes = " and ".join(f"{name} {each.shape}" for name, each in zip(names, arrays, strict=True))
        raise SolverFailure(
            f"returned the wrong shape: {shapes}. "
            f"Return {two} flat arrays of one length, with θ at the end time alone"
        )
    return arrays


def _check_across(x: Array, width: float, resolution: int) -> None:
    if not (np.abs(x / width - 0.5) <= 0.5 + _OVERSHOOT).all():
        raise SolverFailure(f"returned an x outside the plane from 0 to {width:g}")
    if (gap := np.diff(np.r_[0, np.sort(x), width]).max() / width) > min(_WIDEST_GAP / resolution, 0.5):
        raise SolverFailure(f"returned nodes that leave {gap:.0%} of the width in one gap")


def _check_nodes(z: Array, depth: float, resolution: int) -> None:
    outside = z[~(np.abs(z / depth - 0.5) <= 0.5 + _OVERSHOOT)]
    if outside.size:
        raise SolverFailure(f"returned the depth {outside[0]:.6g}, outside the column from 0 to {depth:g}")
    distinct = np.unique(np.round(z / depth, 9))
    if distinct.size < resolution / 4:
        raise SolverFailure(f"returned too few nodes: {distinct.size} distinct depths")
    gap = np.diff(np.r_[0, distinct, 1]).max()
    if gap > min(_WIDEST_GAP / resolution, 0.5):
        raise SolverFailure(f"returned nodes that leave {gap:.0%} of the column in one gap")
