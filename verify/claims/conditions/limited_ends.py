"""Ends that limit their flux, in steady states of Gardner's soil: K(z) = q + (K(Z) − q)·exp(α(z − Z))."""

from collections.abc import Sequence
from math import exp, log
from typing import Any, NamedTuple

import numpy as np

from .... import solver
from ....model import Case
from ...claim import Claim, Finding, Part, Row, column, error_figure, verdict
from ..columns import TIME_STEPPERS

_ALPHA, _K_S, _DEPTH, _CELLS, _END = 0.05, 10, 20, 40, 40
_DZ = _DEPTH / _CELLS
_FALL = exp(-_ALPHA * _DEPTH)
_RAMP = "*(1 - 0.3*exp(-t))"  # so that data which are frozen in time end elsewhere
_STEPS = {"forward-euler": {"step": 1e-4}, "backward-euler": {"step": 0.1}, "adaptive": {}}
_BOUND = 4 * (_ALPHA * _DZ) ** 2  # of order 2; K falls up to fourfold faster than exp(αz) towards a dry end


class Steady(NamedTuple):
    top: dict[str, Any]
    bottom: dict[str, Any]
    flux: float  # downwards
    bottom_head: float
    rain: float = 0  # beside a demand for evaporation
    first_order: float = 0  # in the head


def _k(head: float) -> float:
    return _K_S * exp(_ALPHA * head)


def _flux_between(top: float, bottom: float) -> float:
    return (_k(top) - _k(bottom) * _FALL) / (1 - _FALL)


_STATES = {
    "the greatest evaporation": Steady(
        {"flux": 0.5, "evaporation": 9, "min_head": f"-45{_RAMP}"},
        {"head": -4},
        _flux_between(-45, -4),
        -4,
        0.5,
    ),
    "a demand that is met": Steady(
        {"flux": 0.5, "evaporation": f"2{_RAMP}", "min_head": -900}, {"head": -4}, -1.5, -4, 0.5
    ),
    "a seepage face": Steady({"flux": 2}, {"flux": 0, "max_head": -25}, 2, -25),
    "a well that runs dry": Steady(
        {"head": -20}, {"flux": -20, "min_head": f"-30{_RAMP}"}, _flux_between(-20, -30), -30
    ),
    # The law reads the head at rest under the last centre, which is off by dz/2·q/K.
    "exponential drainage": Steady(
        {"flux": 1},
        {"drainage": "exponential", "rate": 3, "decay": 0.02, "level": 35},
        1,
        35 - 50 * log(3),
        0,
        _DZ / 2 / _k(35 - 50 * log(3)),
    ),
}


def measure(level: tuple[str, str]) -> list[Row]:
    name, stepper = level
    state = _STATES[level[0]]
    case = Case(
        units={"time": "d"},
        column={"depth": _DEPTH},
        soil={"model": "gardner", "theta_r": 0.05, "theta_s": 0.4, "alpha": _ALPHA, "k_s": _K_S},
        kernel={"horizon": 0},
        initial={"head": f"{state.bottom_head - 2} + (z - {_DEPTH})/2"},
        top=state.top,
        bottom=state.bottom,
        space={"method": "cells", "count": _CELLS},
        time={"end": _END, "method": stepper, **_STEPS[stepper]},
        output={"times": [_END - 1]},
    )
    run = solver.solve(case)
    k = state.flux + (_k(state.bottom_head) - state.flux) * np.exp(_ALPHA * (run.depths - _DEPTH))
    head = np.log(k / _K_S) / _ALPHA
    history = run.history
    rates = [history.top[-1] - history.top[-2], history.bottom[-2] - history.bottom[-1]]
    if state.rain:
        rates.append(state.rain - (history.evaporation[-1] - history.evaporation[-2]))
        rates.append(state.rain - (run.water.evaporation - history.evaporation[-2]))
    in_head = (np.abs(run.head[-1] - head).max() - 1.1 * state.first_order) * _ALPHA
    error = max(in_head, *(abs(rate / state.flux - 1) for rate in rates))
    return [{"state": name, "steps": stepper, "flux": state.flux, "error": error}]


def judge(rows: Sequence[Row]) -> Finding:
    worst = max(column(rows, "error"))
    return Finding(
        verdict(worst <= _BOUND),
        f"In {len(rows)} runs on {_CELLS} cells, the relative error of the fluxes and α times the error of "
        f"the head are at most {worst:.1e}, against exact steady states in Gardner's soil.",
        {"error": error_figure(worst, 1e-5)},
    )


LIMITED_ENDS = Claim(
    id="limited-ends",
    part=Part.SOLVER,
    statement="A minimum head, a seepage face and exponential drainage give the exact steady states.",
    criterion=f"Under each time method, the flows and α times the head are right to 4(α·dz)² = {_BOUND:.2g}.",
    levels=[(name, stepper) for name in _STATES for stepper in TIME_STEPPERS],
    measure=measure,
    judge=judge,
)
