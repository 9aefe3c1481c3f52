"""Runs whose θ, head and water are all known: their errors, and whether those vanish as they should."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from .... import solver
from ....model import Case
from ...claim import Figure, Finding, Row, column, error_figure, verdict
from ...judge import Slack, judge_order
from ...references.from_oracle import Array
from ..figures import objections, observed_orders

FLOWS = ("top", "bottom", "source", "runoff")
_ERRORS = ("error in θ", "relative error in h", "error in water / depth")
PLOTTED = _ERRORS[::2]
_SLACK = Slack(0.2, "the next term of the error on these coarse grids")
SLACK_CRITERION = f"Each order has a slack of {_SLACK.amount}, for {_SLACK.reason}."
GAUSS_POINTS = 24  # for the exact totals of water


class Exact(NamedTuple):
    theta: Callable[[Array, Array], Array]  # of depth and time
    head: Callable[[Array, Array], Array]
    water: Callable[
        [float], dict[str, float]
    ]  # the storage at a time, and the FLOWS until then that are not 0


def _inside_own_layer(nodes: Array) -> Array:
    """A node on an interface stands twice. The first belongs to the soil above."""
    return np.where(np.diff(nodes, append=np.inf) == 0, np.nextafter(nodes, 0), nodes)


def errors(case: Case, run: solver.Solution, exact: Exact) -> dict[str, float]:
    """Profiles are judged by their mean error, and water by the worst of all that the run reports."""
    z = _inside_own_layer(run.depths)
    times = np.array(case.output_times, dtype=float)
    history = run.history
    expected = [dict.fromkeys(FLOWS, 0.0) | exact.water(time) for time in times]
    differences = [
        np.interp(times, history.times, getattr(history, name)) - [water[name] for water in expected]
        for name in ("storage", *FLOWS)
    ]
    totals = {"initial": exact.water(0.0)["storage"], "final": expected[-1]["storage"]}
    totals |= {name: expected[-1][name] for name in FLOWS}
    differences += [np.array([getattr(run.water, name) - value for name, value in totals.items()])]
    nodal = exact.theta(_inside_own_layer(history.depths), history.times[:, None])
    head = exact.head(z, times[:, None])
    in_theta = max(
        np.abs(run.theta - exact.theta(z, times[:, None])).mean(), np.abs(history.theta - nodal).mean()
    )
    in_head = np.abs(run.head - head).mean() / np.abs(head).mean()
    in_water = np.abs(np.concatenate(differences)).max() / float(case.column.depth)
    return dict(zip(_ERRORS, (in_theta, in_head, in_water), strict=True))


def judge(rows: Sequence[Row]) -> Finding:
    """Each error must end under its series' "floor", or fall at its "order" if the series has one."""
    every: dict[tuple[str, str], list[Row]] = {}
    for row in rows:
        every.setdefault((row["problem"], row["method"]), []).append(row)
    studies = {}
    too_large = []
    for (problem, method), series in every.items():
        floor = series[-1]["floor"]
        for heading in _ERRORS:
            name = f"{problem}, {method}, {heading}"
            found = column(series, heading)
            if found[-1] <= floor:
                continue
            if order := series[-1].get("order"):
                studies[name] = judge_order(
                    column(series, "unknowns"), found, order, floor=floor, slack=_SLACK
                )
            else:
                too_large.append(f"{name}: it is {found[-1]:.1e}, and {floor:g} is allowed.")
    figures: dict[str, Figure] = {}
    for problem in dict.fromkeys(column(rows, "problem")):
        finest = [series[-1] for (name, _), series in every.items() if name == problem]
        for heading in _ERRORS:
            figures[f"{problem}: {heading}"] = error_figure(
                max(column(finest, heading)), max(column(finest, "floor"))
            )
    worst = max(series[-1][_ERRORS[0]] for series in every.values())
    evidence = (
        f"In {len(every)} combinations of problem and method, the finest mean error against the exact θ is "
        f"at most {worst:.0e}"
    )
    if studies:
        evidence += (
            f", and the errors in θ, h and water above {max(column(rows, 'floor')):g} have "
            f"{observed_orders(studies.values())}"
        )
    if too_large:
        evidence += f", but {len(too_large)} errors exceed their limit"
    return Finding(
        verdict(not too_large, *(study.holds for study in studies.values())),
        f"{evidence}.",
        figures,
        (*too_large, *objections(studies)),
    )
