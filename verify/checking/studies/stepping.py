"""The order in time, and the limit that the steps converge to."""

from dataclasses import replace

import numpy as np

from ...claim import Plot, Row, Verdict, error_figure
from ...judge import Shape
from ...results import Result
from ..outcomes import finding, result
from ..problems.trial import FLOOR, LIMIT_FLOOR, Trials
from ..protocol.answers import Run
from .error_curves import ErrorCurve
from .zero_step import extrapolate, on_one_grid, step_counts

_NOISE = 10 * FLOOR  # an iteration's tolerance adds up over hundreds of steps
_FEWEST_HALVINGS = 5  # a faint term of lower order shows only at short steps
_LIMIT_FACTOR = 10  # the two solutions share their shapes in depth, and so the size of their errors
_CENTRED_FACTOR = 3  # there they stay closer to their common start, and a mean error is steadier


def time_order(run: Run, trials: Trials, declared: float) -> Result:
    problem = trials.curved.problem
    fewest, *counts = step_counts(run, trials.curved, trials.coarsest)
    answers = [run(problem, trials.coarsest, fewest)]
    changes: dict[int, float] = {}
    for steps in counts:
        answers.append(run(problem, trials.coarsest, steps))
        coarse, fine = on_one_grid(answers)[-2:]
        changes[steps] = float(np.abs(fine - coarse).max())
        if ErrorCurve(changes, declared, _NOISE).is_decided(_FEWEST_HALVINGS):
            break
    curve = ErrorCurve(changes, declared, _NOISE, "change in θ from halving the step", "steps")
    found = curve.finding()
    order = curve.convergence.order
    if order is None and curve.at_floor:
        remark = "No order shows: the method is better than declared, or it ignores `steps`."
        found = replace(found, remarks=(remark,))
    elif found.verdict == Verdict.REFUTED and curve.convergence.shape == Shape.STALL:
        found = replace(found, remarks=("Look for single precision, or a loose tolerance in each step.",))
    elif found.verdict == Verdict.REFUTED:
        remark = "Look at the time of the source in each stage, the first step, and the Jacobian."
        found = replace(found, remarks=(remark,))
    rows: list[Row] = [{"steps": steps, "change from half as many": changes[steps]} for steps in changes]
    criterion = f"The runs share one grid, so that the error in space cancels. {curve.criterion}"
    found = replace(found, figures={name: found.figures[name] for name in found.figures if name == "order"})
    return curve.order_result("time", criterion, found, rows, Plot("steps", ("change from half as many",)))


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
    limit = extrapolate(run, trials.curved, grid["resolution"], allowed / _LIMIT_FACTOR)
    error = limit.error
    behaviour = "tends to" if error <= allowed else "stalls at"
    evidence = (
        f"On {limit.z.size} nodes, with up to {limit.steps} steps, the error {behaviour} {error:.1e} as the "
        f"step goes to zero; the grid explains up to {allowed:.1e}."
    )
    return result(
        "joint-limit",
        "A solution that is curved in both depth and time is reached as the step goes to zero.",
        f"Extrapolated to zero step, the error is under {LIMIT_FLOOR:g}, or within {factor} times "
        "the error in space on that grid.",
        finding(error <= allowed, evidence, figures={"error": error_figure(error, LIMIT_FLOOR)}),
        [{**limit.row, "allowed": allowed}],
    )
