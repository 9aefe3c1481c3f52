"""Exact solutions of the classical equation: Tracy's, a row of cracks, and an emitter."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from .... import solver
from ....model import Case
from ...claim import Claim, Finding, Part, Plot, Row, column, error_figure
from ...judge import Slack
from ...references.plane.exact import Tracy, added_length, around_an_emitter
from ..figures import observed_orders, order_figures, order_finding, order_studies, range_of
from .planes import GARDNER, cells, gardner

_EARLY, _LATE = 3e4, 6e4  # the top's data jump at t = 0, so the runs start from a later state
# The sides, the horizon in cells, whether it is steady, and the cells in depth.
_TRACY = {
    "mirrors, steady": (True, 0, True, (48, 96, 192)),
    "mirrors, steady, horizon": (True, 2, True, (48, 96, 192)),
    "mirrors": (True, 0, False, (20, 40, 80)),
    "held sides": (False, 0, False, (20, 40, 80)),
}
_SLACK = Slack(0.1, "the next term of the error on these grids")
_SLACK_CRITERION = f"The order has a slack of {_SLACK.amount}, for {_SLACK.reason}."


def _tracy(level: tuple[str, int]) -> list[Row]:
    name, count = level
    has_mirrors, horizon, is_steady, _ = _TRACY[name]
    exact = Tracy(0.164, has_mirrors)
    size = exact.size
    driest = float(np.exp(-exact.alpha * exact.size))
    soil = {key: getattr(exact, key) for key in ("theta_r", "theta_s", "alpha", "k_s")}
    wetted = f"log({driest} + {1 - driest}*sin(pi*x/{size})**{1 + has_mirrors})/{exact.alpha}"
    steady = {"end": 3e8, "method": "backward-euler", "step": 1e8}
    case = Case(
        units={"length": "m"},
        column={"depth": size, "width": size / 2},  # the middle is a mirror
        soil={"model": "gardner", **soil},
        kernel={"horizon": horizon * size / count},
        initial={"head": -size},
        top={"head": wetted},
        bottom={"head": -size},
        left=None if has_mirrors else {"head": -size},
        space=cells(count),
        time=steady
        if is_steady
        else {"end": _LATE - _EARLY, "method": "adaptive", "tolerance": 0.02 / count**3},
    )
    run = solver.solve(case, initial=partial(exact.theta, t=np.inf if is_steady else _EARLY))
    assert run.x is not None
    error = run.theta[-1] - exact.theta(run.x[:, None], run.depths, np.inf if is_steady else _LATE)
    return [{"problem": name, "cells in depth": count, "error": float(np.sqrt(np.mean(error**2)))}]


def _judge_tracy(rows: Sequence[Row]) -> Finding:
    studies = order_studies(rows, "problem", "cells in depth", 2, slack=_SLACK)
    errors = {
        f"{name}: error": error_figure(column(rows, "error", problem=name)[-1], 1e-7) for name in studies
    }
    return order_finding(
        studies,
        f"In {len(studies)} problems on {range_of(column(rows, 'cells in depth'))} cells in depth, the root "
        f"mean square error against Tracy's exact θ has {observed_orders(studies.values())}.",
        figures=errors,
    )


TRACY = Claim(
    id="tracy",
    part=Part.PLANE,
    statement="Cells converge to both of Tracy's solutions at order 2, also as a horizon shrinks with them.",
    criterion=f"The root mean square of the error in θ falls at order 2 or more. {_SLACK_CRITERION}",
    levels=[(name, count) for name, (*_, counts) in _TRACY.items() for count in counts],
    full_levels=[(name, n) for name, (*_, counts) in _TRACY.items() for n in (*counts, 2 * counts[-1])],
    revision=3,
    measure=_tracy,
    judge=_judge_tracy,
    plots=(Plot("cells in depth", ("error",), by=("problem",), slopes=(-2,)),),
)

_PERIOD = 16


def _row_of_cracks(level: tuple[int, int]) -> list[Row]:
    """Half a period in saturated soil, where K is constant. The row does not disturb the far ends."""
    horizon, count = level
    depth = 2 * _PERIOD
    case = gardner(
        _PERIOD / 2, depth,
        kernel={"horizon": horizon * _PERIOD / count},
        initial={"head": 100},
        top={"head": 100},
        bottom={"head": 100},
        cracks=[{"points": [[0, _PERIOD], [_PERIOD / 4, _PERIOD]]}],
        space=cells(2 * count),
        time={"end": 1, "method": "backward-euler", "step": 1},
    )  # fmt: skip
    flux = solver.solve(case).water.top / (_PERIOD / 2)
    added = GARDNER["k_s"] * depth / flux - depth
    error = added / added_length(_PERIOD / 4, _PERIOD) - 1
    return [{"problem": f"{horizon} cells in the horizon", "cells per period": count, "error": error}]


def _judge_row(rows: Sequence[Row]) -> Finding:
    studies = order_studies(rows, "problem", "cells per period", 1, slack=_SLACK, sharp=True)
    *_, coarser, finer = column(rows, "error", problem=rows[0]["problem"])
    limit = abs(2 * finer - coarser)
    orders = {name: replace(figure, better="same") for name, figure in order_figures(studies).items()}
    return order_finding(
        studies,
        f"On {range_of(column(rows, 'cells per period'))} cells per period, the error against the exact "
        f"added length has {observed_orders(studies.values())}, and Richardson extrapolation leaves "
        f"{limit:.2%}.",
        limit <= 0.005,
        figures=orders | {"extrapolated error": error_figure(limit, 1e-6)},
    )


CRACK_ROW = Claim(
    id="crack-row",
    part=Part.PLANE,
    statement="A row of cracks resists a flow like an added length of soil that is known exactly. The "
    "singularities at the tips limit the order to 1.",
    criterion="With and without a horizon the error falls at order 1, neither lower nor higher. "
    f"{_SLACK_CRITERION} At horizon 0 the extrapolated length is within 0.5%.",
    levels=[(horizon, count) for horizon in (0, 3) for count in (32, 64, 128)],
    measure=_row_of_cracks,
    judge=_judge_row,
    plots=(Plot("cells per period", ("error",), by=("problem",), slopes=(-1,)),),
)

_ALPHA, _RAIN, _X, _DEPTH, _WIDTH = 0.1, 0.1, 2.5, 30, 10


def _emitter(level: tuple[str, int]) -> list[Row]:
    name, count = level
    in_plane = name == "a plane"
    rate = 3 if in_plane else 0.3
    case = gardner(
        _WIDTH if in_plane else None, 80,
        soil=GARDNER | {"alpha": _ALPHA},
        initial={"head": -25},
        top={"flux": _RAIN},
        bottom={"drainage": "free"},
        emitters=[{"depth": _DEPTH, "rate": rate} | ({"x": _X} if in_plane else {})],
        space=cells(count),
        time={"end": 4e4, "method": "backward-euler", "step": 1e4},
    )  # fmt: skip
    run = solver.solve(case)
    x, below = np.broadcast_arrays(_X if run.x is None else run.x[:, None], run.depths - _DEPTH)
    rise = (
        around_an_emitter(_ALPHA, _WIDTH, x, below, _X) if in_plane else np.exp(_ALPHA * np.minimum(below, 0))
    )
    found = GARDNER["k_s"] * np.exp(_ALPHA * run.head[-1])
    away = (np.hypot(x - _X, below) > 5) & (np.abs(below) < 25)
    error = np.abs(found / (_RAIN + rate * rise) - 1)[away].mean()
    return [{"problem": name, "cells in depth": count, "error": error}]


def _judge_emitter(rows: Sequence[Row]) -> Finding:
    studies = order_studies(rows, "problem", "cells in depth", 2, slack=_SLACK)
    return order_finding(
        studies,
        f"On {range_of(column(rows, 'cells in depth'))} cells in depth, in {' and '.join(studies)}, the mean "
        f"relative error against the exact steady K has {observed_orders(studies.values())}.",
    )


EMITTER = Claim(
    id="emitter",
    part=Part.PLANE,
    statement="Around a buried emitter, in a plane and in a column, K tends to the exact steady state.",
    criterion="More than 5 cm from the emitter, the mean relative error falls at order 2 or more. "
    f"{_SLACK_CRITERION}",
    levels=[(name, count) for name in ("a plane", "a column") for count in (32, 64, 128)],
    measure=_emitter,
    judge=_judge_emitter,
    plots=(Plot("cells in depth", ("error",), by=("problem",), slopes=(-2,)),),
)
