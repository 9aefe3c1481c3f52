"""The order in time, and the limit that the steps converge to."""

from itertools import pairwise

import numpy as np

from ...claim import Plot, Row, error_figure, order_figure
from ...results import Result
from ..outcomes import finding, result
from ..problems.trial import FLOOR, LIMIT_FLOOR, Trials
from ..protocol.answers import Run
from .separation import on_one_grid, settle, step_counts

_NOISE = 10 * FLOOR  # an iteration's tolerance adds up over hundreds of steps
_SLACK = 0.15  # the next term bends the slope by about 1/steps, so this is ample
_LIMIT_FACTOR = 10  # the two solutions share their shapes in depth, and so the size of their errors
_CENTRED_FACTOR = 3  # there they stay closer to their common start, and a mean error is steadier


def time_order(run: Run, trials: Trials, declared: float) -> Result:
    answers, changes, counts = [], np.empty(0), step_counts(run, trials.curved, trials.coarsest)
    for steps in counts:
        answers.append(run(trials.curved.problem, trials.coarsest, steps))
        changes = np.array([np.abs(b - a).max() for a, b in pairwise(on_one_grid(answers))])
        if changes.size and changes[-1] <= _NOISE:
            break
        if len(answers) > 5 and np.abs(np.log2(changes[-3:-1] / changes[-2:]) - declared).max() <= _SLACK / 3:
            break
    rows: list[Row] = [
        {"steps": steps, "change from half as many": float(change)}
        for steps, change in zip(counts[1:], changes, strict=False)
    ]
    clear = changes[changes > _NOISE]
    slopes = np.log2(clear[:-1] / clear[1:])[-2:]
    if not slopes.size:
        remark = "No order shows: the method is better than declared, or it ignores `steps`."
        found = finding(True, f"halving the step changes θ by only {changes[-1]:.1e}", remark)
    else:
        # Round-off ends a high order's sequence early, where the next term still shows.
        order = float(slopes.min() if clear.size == changes.size else slopes.max())
        holds = order >= declared - (_SLACK if clear.size == changes.size else 2 * _SLACK)
        remarks = [f"Better than the declared order {declared:g}."] if order > declared + 0.5 else []
        if not holds and order > 0.5:
            remarks = ["Look at the time of the source in each stage, the first step, and the Jacobian."]
        evidence = f"order {order:.2f} in time, declared {declared:g}"
        found = finding(holds, evidence, *remarks, figures={"order": order_figure(order)})
    return result(
        "time-order",
        f"The error in time goes to zero at order {declared:g}.",
        "On one grid, where the error in space cancels, the change from halving the step falls at an order "
        f"of at least {declared - _SLACK:g} over the last two halvings.",
        found,
        rows,
        Plot("steps", ("change from half as many",), slopes=(-declared,)),
    )


def joint_limit(run: Run, trials: Trials, space: Result, time: Result) -> Result:
    """Differences between runs cannot show where they are heading. This can."""
    grids = [row for row in space.rows if row["grids"] != "odd"]
    # Where the steps showed their order, a coarse grid will do. If not, only a fine one shows their error.
    cheap = (
        grids[0]["grids"] == "even" and len(grids) > 2 and time.rows[-1]["change from half as many"] > _NOISE
    )
    grid = grids[1] if cheap else grids[-1]
    factor = _CENTRED_FACTOR if trials.curved.norm == "mean" else _LIMIT_FACTOR
    allowed = max(factor * grid["error"] * trials.curved.problem.end / trials.linear.problem.end, LIMIT_FLOOR)
    z, _, error, doubt, steps = settle(run, trials.curved, grid["resolution"], allowed / _LIMIT_FACTOR)
    nodes = z.size
    evidence = f"error {error:.1e} on {nodes} nodes as the step goes to zero"
    if error > allowed:
        evidence = (
            f"the error stalls at {error:.1e} as the step shrinks, where the grid explains {allowed:.1e}"
        )
    return result(
        "joint-limit",
        "A solution that is curved in both depth and time is reached as the step goes to zero.",
        f"Extrapolated to zero step, the error is under {LIMIT_FLOOR:g}, or within {factor} times "
        "the error in space on that grid.",
        finding(error <= allowed, evidence, figures={"error": error_figure(error, LIMIT_FLOOR)}),
        [
            {
                "nodes": nodes,
                "most steps": steps,
                "error": error,
                "left to the steps": doubt,
                "allowed": allowed,
            }
        ],
    )
