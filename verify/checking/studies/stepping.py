"""The order in time, and the limit that the steps converge to."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...claim import Plot, Row, Verdict, error_figure
from ...judge import Shape
from ...results import Result
from ..outcomes import finding, result
from ..problems.in_time import lively
from ..problems.trial import FLOOR, LIMIT_FLOOR, Trials
from ..protocol.answers import Run
from ..protocol.problem import Problem
from .error_curves import ErrorCurve
from .own_steps import UNCONTROLLED, tolerance_study
from .tolerance import Adaptive
from .zero_step import brief_end, extrapolate, on_one_grid, step_counts

_NOISE = 10 * FLOOR  # an iteration's tolerance adds up over hundreds of steps
_FEWEST_HALVINGS = 5  # a faint term of lower order shows only at short steps
_LIMIT_FACTOR = 10  # the two solutions share their shapes in depth, and so the size of their errors
_CENTRED_FACTOR = 3  # there they stay closer to their common start, and a mean error is steadier
# Half of the first resolves the oscillation. They are close, since a high order soon reaches round-off.
_CLOSE_COUNTS = (24, 32, 48, 64, 96, 128, 192, 256, 512)
_LIVELIER = "The first problem showed no order, so θ changes faster in this one."
_OWN_STEPS = (
    "If the solver chooses its own steps, let it read `problem.tolerance`, and use --time-order adaptive."
)


def time_order(run: Run, trials: Trials, declared: float | str, takes_source: bool = True) -> Result:
    if isinstance(run, Adaptive):
        return tolerance_study(run, trials, takes_source)
    trial, resolution = trials.curved, trials.coarsest
    curve = _halvings(
        run, trial.problem, resolution, step_counts(run, trial, resolution)[1:], float(declared)
    )
    criterion = "The runs share one grid, so that the error in space cancels."
    if _shows_no_order(curve):
        problem = lively(trial.problem, brief_end(run, trial, resolution), takes_source)
        counts = _CLOSE_COUNTS if takes_source else (8, 12, 16, *_CLOSE_COUNTS)
        curve = _halvings(run, problem, resolution, counts, float(declared))
        criterion += f" {_LIVELIER}"
    changes, found = curve.errors, curve.finding()
    if not any(changes.values()):
        evidence = f"θ does not depend on `steps`, so order {curve.declared:g} never shows."
        found = finding(None, evidence, _OWN_STEPS, UNCONTROLLED)
    elif _shows_no_order(curve):
        evidence = f"Halving the step changes θ by {max(changes.values()):.1e} at most, and no order shows."
        found = finding(None, evidence, _OWN_STEPS)
    elif found.verdict == Verdict.REFUTED and curve.convergence.shape == Shape.STALL:
        found = replace(found, remarks=("Look for single precision, or a loose tolerance in each step.",))
    elif found.verdict == Verdict.REFUTED:
        remark = "Look at the time of the source in each stage, the first step, and the Jacobian."
        found = replace(found, remarks=(remark,))
    rows: list[Row] = [{"steps": steps, "change from half as many": changes[steps]} for steps in changes]
    criterion += f" The {curve.quantity} falls at order {curve.declared:g} or faster."
    return curve.order_result("time", criterion, found, rows, Plot("steps", ("change from half as many",)))


def _halvings(
    run: Run, problem: Problem, resolution: int, counts: Sequence[int], declared: float
) -> ErrorCurve:
    """Each count of steps is held against half as many."""
    changes: dict[int, float] = {}
    for steps in counts:
        coarse, fine = on_one_grid([run(problem, resolution, each) for each in (steps // 2, steps)])
        changes[steps] = float(np.abs(fine - coarse).max())
        if ErrorCurve(changes, declared, _NOISE).is_decided(_FEWEST_HALVINGS):
            break
    return ErrorCurve(changes, declared, _NOISE, "change in θ from halving the step", "steps")


def _shows_no_order(curve: ErrorCurve) -> bool:
    return curve.at_floor and (curve.convergence.order is None or curve.convergence.holds is None)


def joint_limit(run: Run, trials: Trials, space: Result, time: Result) -> Result:
    """Differences between runs cannot show where they are heading. This can."""
    grids = [row for row in space.rows if row["grids"] != "odd"]
    # Where the steps showed their order, a coarse grid will do. If not, only a fine one shows their error.
    clear = _LIVELIER not in time.criterion and time.rows[-1].get("change from half as many", 0) > _NOISE
    cheap = grids[0]["grids"] == "even" and len(grids) > 2 and clear
    grid = grids[1] if cheap else grids[-1]
    factor = _CENTRED_FACTOR if trials.curved.norm == "mean" else _LIMIT_FACTOR
    allowed = max(factor * grid["error"] * trials.curved.problem.end / trials.linear.problem.end, LIMIT_FLOOR)
    limit = extrapolate(run, trials.curved, grid["resolution"], allowed / _LIMIT_FACTOR)
    error = limit.error
    behaviour = "tends to" if error <= allowed else "stalls at"
    effort = f"a tolerance of {limit.tolerance:g}" if limit.tolerance else f"up to {limit.steps} steps"
    evidence = (
        f"On {limit.z.size} nodes, with {effort}, the error {behaviour} {error:.1e} as the "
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
