"""Solvers that are right in every state, and others that are wrong in only one, or in their steps."""

from functools import partial
from typing import Any, NamedTuple

from scipy.integrate import BDF

from .adaptive import Extrapolation, Lines
from .whole_range import Scheme

STATES = ("moist", "dry", "front", "saturated")


class Entry(NamedTuple):
    solve: Any
    orders: tuple[int, int | str] = (2, 1)
    ends: tuple[str, str] = ("head", "head")
    state: str = "moist"  # where a fault shows


ADAPTIVE = (2, "adaptive")
RIGHT = {
    "cells, Newton": Entry(Scheme()),
    "cells, Picard": Entry(Scheme(newton=False), ends=("flux", "head")),
    "cells, geometric": Entry(Scheme("geometric"), ends=("head", "flux")),
    "cells, harmonic": Entry(Scheme("harmonic")),
    "cells, second order in time": Entry(Scheme(order=2), (2, 2)),
    "cells, upwind, declared 1": Entry(Scheme("upper"), (1, 1)),
    "nodes, Newton": Entry(Scheme(nodes=True), ends=("flux", "free")),
    "nodes, Picard, geometric": Entry(Scheme("geometric", nodes=True, newton=False)),
    "extrapolation": Entry(Extrapolation(), ADAPTIVE),
    "SciPy's LSODA": Entry(Lines(), ADAPTIVE),
    "SciPy's BDF": Entry(Lines(BDF), ADAPTIVE),
}

_FAULTS = {
    "dry": (
        "K's table ends at -5,000 cm",
        "K's table is coarse in dry soil",
        "K is at least 1e-9 k_s",
        "K under 1e-13 cm/s is dropped",
        "heads clipped at -10,000 cm",
        "capacity at least 1e-6 per cm",
    ),
    "front": (
        "the head's gradient is at most 100",
        "upwind where the gradient passes 20",
        "no gravity where the gradient passes 10",
        "K is damped by a tenth where the gradient passes 20",
        "θ changes by at most 0.001 in a second",
    ),
    "saturated": (
        "K grows past k_s",
        "K takes the head's size for a suction",
        "K's table ends at -0.5 cm",
        "storage of 1e-4 per cm under the water table",
        "heads capped at 0",
        "a given head is at most 0",
        "no gravity under the water table",
    ),
}
WRONG_IN_A_STATE = {
    fault: Entry(Scheme(fault=fault), state=state) for state, faults in _FAULTS.items() for fault in faults
}
WRONG_IN_ITS_STEPS = {
    fault: Entry(solver(fault=fault), ADAPTIVE)
    for solver, fault in (
        (Lines, "the tolerance is ignored"),
        (Lines, "the tolerance is at least 1e-4"),
        (Extrapolation, "no step is under a quarter of the run"),
        (Lines, "the last step overshoots the end"),
        (Lines, "the last 0.1% of the run counts as done"),
        (partial(Extrapolation, 7), "a rejected step moves the clock"),
    )
}
WRONG = WRONG_IN_A_STATE | WRONG_IN_ITS_STEPS
# These lose water in long steps. The loss vanishes with the step, so their orders hold.
UNSEEN = {
    fault: Entry(Scheme(newton=False, fault=fault), state="front")
    for fault in ("θ changes by at most 0.02 in a step", "Picard stops after 2 iterations")
}
