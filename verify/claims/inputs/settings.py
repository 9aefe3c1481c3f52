"""The grid, the steps and the outputs that a case asks for, on states that are known exactly."""

from collections.abc import Callable
from fractions import Fraction
from itertools import pairwise
from math import ceil, sinh
from typing import Any

import numpy as np
from numpy.polynomial import Chebyshev

from .... import solver
from ....model import Case, InputError
from ...claim import Part
from ...references.from_oracle import EPSILON, Array
from ..answers import Answers, agreement
from .impermeable_soil import METHODS, ImpermeableSoil, cell_centres, lobatto_nodes, time_table

_UPPER, _LOWER = ImpermeableSoil(), ImpermeableSoil(0.1, 0.38, 0.012)
_DEPTH = 42
_INTERFACE = 18
_END = 10
_STEP = Fraction(1, 2)
_DEGREE, _CELLS = 18, 14  # the polynomial holds the state's exponential to round-off
_DEPTHS = (0, 0.7, 9.1, 17.9, _INTERFACE, 25.5, 30.2, 41.5, _DEPTH)
_HEAD, _GROWTH = "(-80 + 0.9*z)", 0.03
_BOUND = 1e-10  # elements are asked for 1e-12 in θ, and the head magnifies a relative error about tenfold


def _state(soil: ImpermeableSoil, z: Array, t: Array) -> Array:
    """θ[time, depth]. θ − θr grows in proportion, so θ is linear in time and the head is linear in depth."""
    return soil.theta_r + np.outer(1 + _GROWTH * t, soil.water_content(-80 + 0.9 * z) - soil.theta_r)


def _above_residual(soil: ImpermeableSoil) -> str:
    return f"({soil.theta_s} - {soil.theta_r})*exp({soil.alpha}*{_HEAD})"


def _rate(space: str, soil: ImpermeableSoil) -> str:
    """Cells take a source's mean. That of an exponential is sinh(u)/u times its value at the centre."""
    u = 0.9 * soil.alpha * _DEPTH / _CELLS / 2
    growth = _GROWTH * u / sinh(u) if space == "cells" else _GROWTH
    return f"{growth}*{_above_residual(soil)}"


def _case(space: str, stepper: str, /, **changes: Any) -> Case:
    grids = {"cells": {"count": _CELLS}, "elements": {"tolerance": 1e-12}}
    tables = {
        "column": {"depth": _DEPTH},
        "soil": _UPPER.table(),
        "kernel": {"horizon": 0} if space == "cells" else {"delta": 1},
        "initial": {"head": _HEAD},
        "source": {"rate": _rate(space, _UPPER)},
        "space": {"method": space, **grids.get(space, {"degree": _DEGREE})},
        "time": time_table(stepper, _END, _STEP),
    }
    return Case(**{name: table for name, table in (tables | changes).items() if table})


def _refuses(case: Case, **functions: Any) -> bool:
    try:
        solver.solve(case, **functions)
    except InputError:
        return True
    return False


def _nodes_and_times(space: str, stepper: str) -> Answers:
    # One stretch is a whole number of steps and one is just over, so any other step changes their number.
    odd = Fraction("2.00001")
    initial = {"theta": f"{_UPPER.theta_r} + {_above_residual(_UPPER)}"}
    run = solver.solve(_case(space, stepper, initial=initial, output={"times": [odd], "every": 4}))
    times = (0, odd, 4, 8, _END)
    nodes = cell_centres(_DEPTH, _CELLS) if space == "cells" else lobatto_nodes(_DEPTH, _DEGREE)
    if space == "elements":  # which choose their own, between the column's ends
        nodes = np.array([0, *run.depths[1:-1], _DEPTH])
    theta = _state(_UPPER, nodes, np.array(times, dtype=float))
    answers = {
        "times": (run.times, times),
        "depths": (run.depths, nodes),
        "unknowns": (run.unknowns, nodes.size),
        "θ": (run.theta, theta),
        "head": (run.head, _UPPER.head(theta)),
    }
    steps = sum(ceil((stop - start) / _STEP) for start, stop in pairwise(times))
    return answers if stepper == "adaptive" else answers | {"steps": (run.steps, steps)}


def _sampled(space: str, soil: ImpermeableSoil, top: float, bottom: float, z: Array, t: Array) -> Array:
    """θ in one layer. Between the centres of its cells it is linear; beyond them the head is, exactly."""
    theta = _state(soil, z, t)
    if space == "cells":
        centres = np.array([each for each in cell_centres(_DEPTH, _CELLS) if top < each < bottom])
        between = (centres[0] <= z) & (z <= centres[-1])
        theta[:, between] = [np.interp(z[between], centres, row) for row in _state(soil, centres, t)]
    return theta


def _depths_and_dirichlet_ends(space: str, stepper: str) -> Answers:
    """A Dirichlet end shows its given value. That disturbs no other depth, since no water moves."""
    ends = {"top": {"head": -20}, "bottom": {"theta": 0.3}}
    run = solver.solve(_case(space, stepper, **ends, output={"times": [3], "depths": _DEPTHS}))
    times = np.array([3.0, _END])
    theta = _sampled(space, _UPPER, 0, _DEPTH, np.array(_DEPTHS), times)
    theta[:, 0] = _UPPER.water_content(np.array(-20))
    theta[:, -1] = 0.3
    return {
        "times": (run.times, times),
        "depths": (run.depths, _DEPTHS),
        "θ": (run.theta, theta),
        "head": (run.head, _UPPER.head(theta)),
    }


def _depths_in_layers(space: str, stepper: str) -> Answers:
    layers = [_UPPER.table() | {"bottom": _INTERFACE}, _LOWER.table() | {"bottom": _DEPTH}]
    rate = f"where(z < {_INTERFACE}, {_rate(space, _UPPER)}, {_rate(space, _LOWER)})"
    case = _case(space, stepper, soil=None, layers=layers, source={"rate": rate}, output={"depths": _DEPTHS})
    run = solver.solve(case)
    z, times = np.array(_DEPTHS), np.array([0.0, _END])
    upper = _sampled(space, _UPPER, 0, _INTERFACE, z[z < _INTERFACE], times)
    lower = _sampled(space, _LOWER, _INTERFACE, _DEPTH, z[z >= _INTERFACE], times)
    return {
        "θ": (run.theta, np.hstack([upper, lower])),
        "head": (run.head, np.hstack([_UPPER.head(upper), _LOWER.head(lower)])),
    }


def _snapshots(space: str, stepper: str) -> Answers:
    """Each fifth of the run ends in one: exactly with Euler's steps, a little late with adaptive ones."""
    snapshots = 5
    source = {"rate": f"{_rate(space, _UPPER)} + 0*t"}  # data in t get 32 adaptive steps or more
    run = solver.solve(_case(space, stepper, source=source), snapshots=snapshots)
    history, t = run.history, run.history.times
    if space == "cells":
        above_residual = (
            np.mean(_state(_UPPER, cell_centres(_DEPTH, _CELLS), np.zeros(1)) - _UPPER.theta_r) * _DEPTH
        )
    else:
        above_residual = np.ptp(_state(_UPPER, np.array([0, _DEPTH]), np.zeros(1))) / (0.9 * _UPPER.alpha)
    answers = {
        "output times": (run.times, [0, _END]),
        "number of states": (t.size, snapshots + 1),
        "θ": (history.theta, _state(_UPPER, history.depths, t)),
        "times of θ": (history.theta_times, t),
        "storage": (history.storage, _UPPER.theta_r * _DEPTH + above_residual * (1 + _GROWTH * t)),
        "source": (history.source, above_residual * _GROWTH * t),
        "other flows": ([history.top, history.bottom, history.runoff], np.zeros((3, t.size))),
    }
    return answers if stepper == "adaptive" else answers | {"times": (t, np.linspace(0, _END, snapshots + 1))}


def _filter(space: str, stepper: str) -> Answers:
    """Every mode is present. Mode k is damped by ε^((k/N)^order) in the output, and not in the run."""
    modes = np.arange(_DEGREE + 1)
    nodes = lobatto_nodes(_DEPTH, _DEGREE)
    state = Chebyshev(np.where(modes, 0.004, 0.25), domain=[0, _DEPTH])
    answers = {}
    for order, depths in ((2, ()), (7, _DEPTHS), (64, _DEPTHS)):
        grid = {"method": space, "degree": _DEGREE, "filter": order}
        case = _case(space, stepper, source=None, space=grid, output={"depths": depths})
        run = solver.solve(case, initial=state)
        damped = Chebyshev(
            np.asarray(state.coef, dtype=float) * EPSILON ** ((modes / _DEGREE) ** order), domain=state.domain
        )
        theta = np.tile(damped(np.array(depths) if depths else nodes), (2, 1))
        answers[f"θ at order {order}"] = (run.theta, theta)
        answers[f"head at order {order}"] = (run.head, _UPPER.head(theta))
        answers[f"the run at order {order}"] = (run.history.theta[-1], state(nodes))
    return answers


def _breaks(space: str, stepper: str) -> Answers:
    """A function's jumps are under the tolerance here, so only `breaks` can make them sharp."""
    breaks = np.array([11.3, 29.0])
    z = np.sort([*(breaks - 1e-6), *(breaks + 1e-6)])

    def stairs(depths: Array) -> Array:
        return 0.2 + 1e-5 * np.searchsorted(breaks, depths)

    tables = {"initial": {"theta": 0.2, "breaks": breaks.tolist()}, "source": None}
    case = _case(space, stepper, **tables, output={"depths": z.tolist()})
    run = solver.solve(case.with_settings({"space.tolerance": 1e-3}), initial=stairs)
    singular = _case("chebyshev", stepper, **tables, kernel={"horizon": 10, "power": 1})
    return {
        "θ": (run.theta, [stairs(z)] * 2),
        "a jump is refused where L is infinite": (_refuses(singular, initial=stairs), True),
    }


def _allow_unstable(space: str, stepper: str) -> Answers:
    """Water at rest stays so over one step of any length. This one is many times the limit."""
    tables = {"soil": _UPPER.table() | {"k_s": 1}, "initial": {"head": "-80 + z"}, "source": None}
    time = time_table(stepper, _END, _END)
    run = solver.solve(_case(space, stepper, **tables, time=time | {"allow_unstable": True}))
    return {
        "θ": (run.theta, [_UPPER.water_content(run.depths - 80)] * 2),
        "steps": (run.steps, 1),
        "refused unless allowed": (_refuses(_case(space, stepper, **tables, time=time)), True),
    }


# Each experiment, and whether it applies to a method in space and one in time.
_EXPERIMENTS: dict[str, tuple[Callable[[str, str], Answers], Callable[[str, str], bool]]] = {
    "nodes and times": (_nodes_and_times, lambda *_: True),
    "depths and held ends": (_depths_and_dirichlet_ends, lambda *_: True),
    "depths in layers": (_depths_in_layers, lambda space, _: space in ("elements", "cells")),
    "snapshots": (_snapshots, lambda *_: True),
    "filter": (_filter, lambda space, _: space in ("chebyshev", "printed")),
    "breaks": (_breaks, lambda space, _: space == "elements"),
    # The printed formula moves water at rest.
    "allow_unstable": (_allow_unstable, lambda space, time: space != "printed" and time == "forward-euler"),
}


def _experiment(level: tuple[str, str, str]) -> Answers:
    name, space, stepper = level
    experiment, _ = _EXPERIMENTS[name]
    return experiment(space, stepper)


SETTINGS = agreement(
    "settings",
    "Every method uses the grid, the steps, the initial state and the outputs that it is asked for.",
    "A run is refused where the settings say so, and nowhere else. Nodes, times, numbers of steps, θ, heads "
    "and the history are those of a known state",
    _experiment,
    [(name, *pair) for name, (_, applies) in _EXPERIMENTS.items() for pair in METHODS if applies(*pair)],
    _BOUND,
    quantities="the grids, times and profiles",
    reference="those of an exactly known state",
    part=Part.SOLVER,
)
