"""Our own cells, as a checked solver."""

import numpy as np
from numpy.polynomial import Polynomial
from numpy.polynomial.polynomial import polyval
from peririchards.model import Case
from peririchards.solver import solve


def _condition(end, span):
    if end.kind in ("closed", "free"):
        return {"drainage": "free"} if end.kind == "free" else {}
    # A case file takes formulas, so the series becomes a polynomial in 2t/span − 1.
    powers = end.series.convert(domain=[0, span], kind=Polynomial).coef
    powers = np.where(np.abs(powers) > 1e-20 * np.abs(powers).max(), powers, 0)
    t = np.linspace(0, span, 50)
    assert (
        np.abs(polyval(2 * t / span - 1, powers) - end.value(t)).max() <= 1e-10 * np.abs(end.value(t)).max()
    )
    x = f"(2*t/{float(span)!r} - 1)"
    return {end.kind: " + ".join(f"({float(each)!r})*{x}**{k}" for k, each in enumerate(powers))}


def own_cells(problem, resolution, steps, mean="arithmetic"):
    time = {"method": "backward-euler", "step": problem.end / steps}
    if problem.tolerance is not None:
        time = {"method": "adaptive", "tolerance": problem.tolerance}
    bottoms = (*problem.interfaces, problem.depth)
    case = Case(
        column={"depth": problem.depth},
        layers=[dict(soil) | {"bottom": bottom} for soil, bottom in zip(problem.soils, bottoms, strict=True)],
        kernel={"horizon": 0},
        initial={"head": -1},
        top=_condition(problem.top, problem.end),
        bottom=_condition(problem.bottom, problem.end),
        space={"method": "cells", "count": resolution, "mean": mean},
        time={"end": problem.end, **time},
    )
    solution = solve(case, initial=problem.initial, source=problem.source)
    return solution.depths, solution.theta[-1]
