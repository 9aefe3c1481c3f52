"""Every key of a plane, against a separate program on the same cells; and what a plane's run returns."""

from typing import Any

import numpy as np

from .... import solver
from ....model import parse_formula
from ...references.plane.cells import Plane, Surface, march
from ...references.soils import Array, Gardner
from ..answers import Answers, agreement
from .planes import GARDNER, cells, gardner

_X = np.array([2.0, 6, 10, 14])
_Z = np.array([1.5, 4.5, 7.5, 10.5])
_TIMES = np.arange(9) / 8
_LOWER = {"theta_r": 0.08, "theta_s": 0.36, "alpha": 0.02, "k_s": 1.5}
_RECORD = ([0, 0.5], [0.4, -0.1])
_KINDS: list[dict[str, Any]] = [
    {"head": "-60 + 10*t + x/4 - z/2"},
    {"theta": "0.17 + t/50 + (x + z)/2000"},
    {
        "flux": "where(t < 0.5, 14 + (x + z)/9, 10*(t > 0.75))",
        "evaporation": "where(t < 0.5, 0.3, 9 + t)",
        "min_head": "-95 + 5*t",
        "max_head": -40,
        "storage": 0.3,
    },
    {"file": _RECORD},
]
# The stretches end within cells, and the crack opens at a step.
_PLACES = {
    "top": ((1, 0), (11, 0)),
    "bottom": ((5, 12), (15, 12)),
    "left": ((0, 2), (0, 10)),
    "right": ((16, 1), (16, 8)),
    "cracks": ((8, 3), (8, 9)),
}
_TOTALS = (*_PLACES, "source", "uptake", "evaporation", "runoff", "pond")


def _conditions(shift: int) -> dict[str, dict[str, Any]]:
    """Over the four shifts, each place has each kind."""
    found = {name: _KINDS[(number + shift) % 4] for number, name in enumerate(_PLACES)}
    exposed = ("evaporation", "storage")
    return found | {"bottom": {key: value for key, value in found["bottom"].items() if key not in exposed}}


def _surface(name: str, condition: dict[str, Any]) -> Surface:
    data: dict[str, Any] = {"opens": 0.25} if name == "cracks" else {}
    for key, value in condition.items():
        if key == "file":
            data["flux"] = lambda x, z, t: _RECORD[1][int(t >= 0.5)]
        elif isinstance(value, str):
            data[key] = lambda x, z, t, formula=parse_formula(value): float(formula(z, t, x))  # noqa: B008
        else:
            data[key] = value
    return Surface(name, *_PLACES[name], **data)


def _gain(head: Array, t: float) -> dict[str, Array]:
    x, z = np.meshgrid(_X, _Z, indexing="ij")
    hats = np.maximum(1 - np.abs(x - 4.5) / 4, 0) * np.maximum(1 - np.abs(z - 8.7) / 3, 0)
    drawn = (20 - x) * (12 - z) / ((20 - x) * (12 - z)).sum() / (1 + (head / -70) ** 3)
    return {
        "source": hats * (2 + t) + 12 * (x - z) / 1000,
        "uptake": -16 * 0.2 * drawn / max(drawn.sum(), 0.6),
    }


def _against_the_reference(shift: int) -> Answers:
    conditions = _conditions(shift)
    tables = {}
    for name, (a, b) in _PLACES.items():
        along = int(a[0] == b[0])
        where = {"points": [a, b], "opens": 0.25} if name == "cracks" else {"from": a[along], "to": b[along]}
        tables[name] = [where | conditions[name]]
    roots = {"transpiration": 0.2, "density": "(20 - x)*(12 - z)", "stress": "s-shaped", "h50": -70, "p": 3}
    case = gardner(
        16, 12, **tables,
        layers=[{"bottom": 6, **GARDNER}, {"bottom": 12, "model": "gardner", **_LOWER}],
        initial={"head": "-80 + x/2 + z"},
        source={"rate": "(x - z)/1000"},
        emitters=[{"x": 4.5, "depth": 8.7, "rate": "2 + t"}],
        roots=roots | {"compensation": 0.6},
        space=cells(4, 4),
        time={"end": 1, "method": "backward-euler", "step": 1 / 8},
        output={"every": 1 / 8},
    )  # fmt: skip
    soils = Gardner(**{key: value for key, value in GARDNER.items() if key != "model"}), Gardner(**_LOWER)
    surfaces = [_surface(*each) for each in conditions.items()]
    expected = march(
        Plane(lambda z: soils[int(z >= 6)], _X, _Z, lambda x, z: -80 + x / 2 + z, surfaces, _gain), _TIMES
    )
    run = solver.solve(case)
    size = max(np.abs(expected[name]).max() for name in _TOTALS)
    answers: dict[str, tuple[Any, Any]] = {"x": ([run.x, run.history.x], [_X, _X])}
    for name in ("theta", "head"):
        answers[name] = ([getattr(run, name), getattr(run.history, name)], [expected[name]] * 2)
    for name in _TOTALS:  # beside the largest, since some are 0
        found = [*getattr(run.history, name), getattr(run.water, name), size]
        answers[name] = (found, [*expected[name], expected[name][-1], size])
    return answers


def _outputs(method: tuple[str, str]) -> Answers:
    """θ is linear in x and z on cells, and a short series for cosines. Stretches deliver what they say."""
    on_cells = method[0] == "cells"
    x = np.array([3.3, 12.1, 7.0])
    depths = np.array([2.2, 9.4])
    state = parse_formula("0.2 + x/900 + z/700" if on_cells else "0.2 + cos(pi*x/8)*z**2/9000")
    run = solver.solve(
        gardner(
            16, 12,
            kernel={"horizon": 4, "power": 0},
            initial={"theta": state},
            top=[{"from": 1, "to": 6.5, "flux": 0.2}, {"from": 9, "to": 15, "flux": 0.1}],
            bottom=[{"from": 3, "to": 10.5, "flux": -0.3}],
            space={"method": method[0], "across": 5, "count" if on_cells else "degree": 6},
            time={"end": 0.01, "method": method[1]} | ({} if method[1] == "adaptive" else {"step": 1e-3}),
            output={"x": x.tolist(), "depths": depths.tolist()},
        )
    )  # fmt: skip
    return {
        "x": (run.x, x),
        "x of the nodes": (run.history.x, (np.arange(5) + 0.5) * 16 / 5),
        "θ at the start": (run.theta[0], state(depths, 0, x[:, None])),
        "top": (run.water.top, 0.01 * (5.5 * 0.2 + 6 * 0.1)),
        "bottom": (run.water.bottom, -0.01 * 7.5 * 0.3),
    }


PLANE_CONDITIONS = agreement(
    "plane-conditions",
    "Boundary conditions on parts of walls and on cracks that open, emitters, layers and roots follow their "
    "equations in a plane.",
    "With each kind of condition on each wall and on a crack, θ, the head and ten totals are those of a "
    "separate program with the same cells and steps",
    _against_the_reference,
    range(4),
    1e-8,  # both solve each step to 1e-11 in θ, and the head magnifies that
    quantities="θ, h and ten water totals",
    reference="those of a separate program on the same 4 × 4 cells",
)
PLANE_OUTPUTS = agreement(
    "plane-outputs",
    "A plane's results are given at the requested points, and a flux on part of a wall delivers its water.",
    "Under each method, the points, θ between the nodes and the totals are the known ones",
    _outputs,
    [("chebyshev", "forward-euler"), ("chebyshev", "adaptive")]
    + [("cells", stepper) for stepper in ("forward-euler", "backward-euler", "adaptive")],
    1e-11,
    quantities="the output points, θ there and the boundary flows",
    reference="their closed forms",
)
