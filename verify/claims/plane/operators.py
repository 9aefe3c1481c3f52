"""The transform, and the discrete operators of a plane against the oracle."""

from collections.abc import Sequence

import numpy as np
from numpy.polynomial.chebyshev import chebvander

from .... import oracle, solver
from ....model import Case, parse_formula
from ....solver.plane import transform
from ...claim import Claim, Finding, Part, Plot, Row, column, error_figure
from ...judge import Slack
from ...references.kernels import plain_kernel
from ...references.plane import quadrature
from ...references.soils import Array, plain_soil
from ..answers import Answers, agreement
from ..figures import observed_orders, order_finding, order_studies, range_of
from .planes import SMOOTH, berino, cells

_POINTS = ([7, 1, 19.5], [12, 1, 30])  # inside, in a corner, and on a wall
_FOR_THE_RING = ([7], [12])  # whose support meets a corner at every point, which is slow for the oracle
KERNELS = {
    "uniform": {"horizon": 3},
    "triangular, power 2": {"shape": "triangular", "horizon": 3, "power": 2},
    "a formula, power 0.5": {"weight": "(1 - r**2)**2", "horizon": 3, "power": 0.5},
    "the ring": {"delta": 0.5, "scale": 1e-3},
}


def _transform(shape: tuple[int, int]) -> Answers:
    degree, across = shape
    random = np.random.default_rng(0)
    coefficients = random.uniform(-1, 1, (degree + 1, across))
    space = solver.discretise(berino(space={"degree": degree, "across": across}))
    assert space.x is not None
    cosines = np.cos(np.pi * np.outer(np.arange(across), space.x[:across]) / 20)
    values = chebvander(1 - space.nodes[::across] / 15, degree) @ coefficients @ cosines
    return {
        "coefficients": (transform.to_coefficients(values), coefficients),
        "values": (transform.to_values(coefficients), values),
        "an integral": (space.weights @ (space.nodes**2 + np.cos(np.pi * space.x / 20)), 20 * 30**3 / 3),
    }


def _exact(case: Case, x: Sequence[float], depths: Sequence[float], digits: int) -> Array:
    found = oracle.operator(case, depths, x=x, digits=digits)
    return np.array([float(each) if each.reached else np.nan for each in found])


def _spectral(name: str) -> Answers:
    case = berino(kernel=KERNELS[name], space={"degree": 32, "across": 40})
    state = parse_formula(SMOOTH)
    x, depths = _FOR_THE_RING if name == "the ring" else _POINTS
    exact = _exact(case, x, depths, 12)
    space = solver.discretise(case)
    physics = (plain_soil(case.soil), plain_kernel(case), 30, lambda x, z: state(z, 0, x))
    assert space.x is not None
    at_nodes = np.concatenate([quadrature.flow(*physics, space.x[:40], z) for z in space.nodes[::40]])
    in_floats = [
        quadrature.flow(*physics, np.array([across]), z)[0] for across, z in zip(x, depths, strict=True)
    ]
    return {
        "L at the points": (solver.operator(case, depths, x=x), exact),
        "the quadrature in floats": (in_floats, exact),
        "L at the nodes": (space.rate(state(space.nodes, 0, space.x)), at_nodes),
    }


_CRACKED = {"cracks": [{"points": [[10, 0], [10, 10]]}, {"points": [[0, 21], [9, 26.5]]}]}
# Each point is a corner of cells on every grid. Beside a crack, L jumps from one bond to the next.
_ON_CELLS = {
    "square cells": ({}, 2 / 3, ([7, 1], [12, 1])),
    "oblong cells": ({"kernel": KERNELS["triangular, power 2"]}, 1 / 3, ([8, 2], [12, 6])),
    "the ring": ({"kernel": {"delta": 0.8, "scale": 1e-3}, "column.depth": 12}, 5 / 3, ([7], [4])),
    "cracks": (_CRACKED, 2 / 3, ([8, 1, 9], [9, 23, 27])),
}
_SLACK = Slack(0.1, "coarse grids with few cells in the horizon")


def _on_cells(name: str) -> list[Row]:
    tables, shape, (x, depths) = _ON_CELLS[name]
    exact = _exact(berino(**tables), x, depths, 6)
    rows = []
    for count in (12, 24, 48) if name == "the ring" else (30, 60, 90, 120):
        found = solver.operator(berino(**tables, space=cells(count, round(count * shape))), depths, x=x)
        error = np.abs(found - exact).max() / np.abs(exact).max()
        rows.append({"plane": name, "cells in depth": count, "error": error})
    return rows


def _judge_cells(rows: Sequence[Row]) -> Finding:
    uncracked = [row for row in rows if row["plane"] != "cracks"]
    studies = order_studies(uncracked, "plane", "cells in depth", 2, slack=_SLACK, sharp=True)
    cracked = column(rows, "error", plane="cracks")[-1]
    return order_finding(
        studies,
        f"On {range_of(column(rows, 'cells in depth'))} cells in depth, the difference from the oracle's L "
        f"has {observed_orders(studies.values())}, and beside cracks it ends at {cracked:.1%} of max |L|.",
        cracked <= 1 / 12,
        figures={"beside cracks": error_figure(cracked, 1e-9)},
    )


PLANE_TRANSFORM = agreement(
    "plane-transform",
    "The transform to cosines by Chebyshev polynomials and its inverse are exact.",
    "Random series are summed term by term. Their values and coefficients are recovered",
    _transform,
    [(2, 2), (7, 12), (48, 64)],
    1e-12,  # the degree squared, times ε
    quantities="the transforms of random series of up to 64 × 49 terms",
    reference="direct sums",
)
PLANE_OPERATOR = agreement(
    "plane-operator",
    "For a smooth state, the spectral L of a plane is the oracle's.",
    "On 40 × 33 nodes, for four kernels, the solver and a quadrature in double precision meet the "
    "oracle inside, in a corner and on a wall (the ring only inside), and each other at every node",
    _spectral,
    list(KERNELS),
    1e-11,  # that of the quadrature in floats
    quantities="the values of L on 40 × 33 nodes",
    reference="the oracle's and a second quadrature's",
)
PLANE_CELLS_OPERATOR = Claim(
    id="plane-cells-operator",
    part=Part.PLANE,
    statement="On square and oblong cells, L tends to the oracle's at order 2. Beside cracks it tends to it "
    "too.",
    criterion=f"The error falls at order 2, neither lower nor higher, with a slack of {_SLACK.amount} for "
    f"{_SLACK.reason}. Beside cracks the relative error on the finest grid is under the cell's width over "
    "the horizon, 1/12.",
    levels=list(_ON_CELLS),
    measure=_on_cells,
    judge=_judge_cells,
    plots=(Plot("cells in depth", ("error",), by=("plane",), slopes=(-2,)),),
)
