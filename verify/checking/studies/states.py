"""Whether a solver converges in dry soil, at a front and at saturation."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from ...claim import Figure, Finding, Plot, Row, Verdict, error_figure
from ...judge import Order, Slack
from ...results import Result
from ..outcomes import finding, result, with_call
from ..problems.choice import Choice
from ..problems.heads import Span
from ..problems.state_trial import StateTrial
from ..protocol.answers import Answer, Run, SolverFailure
from ..protocol.problem import Problem
from .classical import joint_limit
from .error_curves import ErrorCurve
from .tolerance import TIGHTEST, Adaptive
from .zero_step import Limit, extrapolate

_GRIDS = 4  # and up to two more if these leave the order undecided
_FAR_OFF = 0.1  # a relative error that is no longer a matter of the grid, once it has stopped falling
_FINE_IN_A_PLANE = 64  # where a finer grid could outlast the time limit
_TIGHTER = 1e-3  # the range of θ in the driest problems, over that in moist soil
_SHARE = 0.1  # of an error, that may come from the steps


class _Demand(NamedTuple):
    statement: str
    quantity: str
    highest_order: float  # that is asked, whatever is declared
    slack: Slack


_STEEP_CURVES = Slack(0.3, "grids on which K still changes much from cell to cell")
_LOGARITHM = Slack(0.3, "a factor log(horizon/dz)")
_DEMANDS = {
    "dry": _Demand("The solver converges in dry soil.", "relative error in the head", 2, _STEEP_CURVES),
    "wet": _Demand("The solver converges near saturation.", "relative error in the head", 2, _STEEP_CURVES),
    "front": _Demand("The solver converges at a steep front.", "relative error in θ", 2, _STEEP_CURVES),
    "saturated": _Demand(
        "The solver converges about a rising water table, with positive heads under it.",
        "relative error in θ",
        1,
        Slack(0.3, "the kink of the soil's curves at the table"),
    ),
}


def in_states(run: Run, choice: Choice, declared: Order) -> Iterator[Result]:
    for state, trials in choice.trials.items():
        yield _in_state(run, state, trials, declared)


def _in_state(run: Run, state: str, trials: Sequence[StateTrial], declared: Order) -> Result:
    has_kernel = trials[0].problem.kernel is not None
    demand = _DEMANDS[state]._replace(highest_order=1, slack=_LOGARITHM) if has_kernel else _DEMANDS[state]
    limit = "" if has_kernel else ", and its extrapolation to zero spacing shows no other limit"
    order = demand.highest_order if declared == "spectral" else min(declared, demand.highest_order)
    criterion = (
        f"In each problem, the {demand.quantity} falls at order {order:g} or faster, less "
        f"{demand.slack.amount:g} for {demand.slack.reason}{limit}. "
        f"No order above {demand.highest_order:g} is asked in this state."
    )
    rows: list[Row] = []
    figures: dict[str, Figure] = {}
    findings: list[Finding] = []
    unanswered = None
    for number, trial in enumerate(trials, 1):
        heads = f"heads {_span(trial.heads)}"
        levels: list[Limit] = []
        try:
            found = _converges(run, trial, levels, order, demand)
            if found.verdict != Verdict.SUPPORTED and isinstance(run, Adaptive):
                # A tolerance in θ is loose where θ hardly moves, and two such may give the same steps.
                levels.clear()
                found = _converges(Adaptive(partial(_tighter, run)), trial, levels, order, demand)
                levels = [each._replace(tolerance=_tightened(each.tolerance)) for each in levels]
        except SolverFailure as failure:
            unanswered, call = failure, failure.call
            called = [f"Called with resolution {call.resolution} and {call.steps} steps."] if call else []
            found = finding(False, f"The solver {str(failure).removesuffix('.')}.", *called)
        findings.append(replace(found, evidence=f"At {heads}: {found.evidence}"))
        rows += [{"problem": f"{number}: {heads}", **each.row, "nodes": _nodes(each)} for each in levels]
        which = f", problem {number}" if len(trials) > 1 else ""
        figures |= {
            f"error on {_nodes(each)} nodes{which}": error_figure(each.error, trial.floor + each.time_error)
            for each in levels
        }
        if found.verdict == Verdict.REFUTED:
            break
    worst = min(
        reversed(findings),
        key=lambda each: (each.verdict != Verdict.REFUTED, each.verdict == Verdict.SUPPORTED),
    )
    others = [each.evidence for each in findings if each is not worst]
    found = replace(worst, figures=figures, remarks=(*worst.remarks, *others))
    plots = [Plot("nodes", ("error",), by=("problem",))] if rows else []
    study = result(f"state-{state}", demand.statement, criterion, found, rows, *plots)
    return with_call(study, unanswered)


def _converges(run: Run, trial: StateTrial, levels: list[Limit], order: float, demand: _Demand) -> Finding:
    """Fills `levels`, so that they outlast a failure of the solver."""
    curve = None
    for resolution in trial.resolutions:
        levels.append(extrapolate(run, trial, resolution, trial.floor, _SHARE))
        errors = {_nodes(each): each.error for each in levels}
        curve = ErrorCurve(errors, order, trial.floor, demand.quantity, slack=demand.slack)
        is_fine = len(levels) >= _GRIDS or (trial.problem.width and resolution >= _FINE_IN_A_PLANE)
        is_supported = is_fine and curve.verdict == Verdict.SUPPORTED
        is_far_off = curve.verdict == Verdict.REFUTED and curve.finest > _FAR_OFF
        if is_supported or is_far_off or curve.is_decided(_GRIDS + 1):
            break
    assert curve
    found = curve.finding()
    if found.verdict != Verdict.SUPPORTED:
        return found
    if trial.problem.kernel:  # its error has no expansion in powers of dz
        return replace(found, remarks=())
    limit = joint_limit(trial, levels, trial.floor, curve.at_floor).finding
    return limit if limit.verdict == Verdict.REFUTED else replace(found, remarks=())


def _tightened(tolerance: float | None) -> float:
    return max(_TIGHTER * (tolerance or 0), TIGHTEST)


def _tighter(run: Run, problem: Problem, resolution: int, steps: int) -> Answer:
    return run(replace(problem, tolerance=_tightened(problem.tolerance)), resolution, steps)


def _nodes(level: Limit) -> int:
    """In depth. A plane is narrow, so its count of all nodes would not tell that."""
    return level.z.size if level.z.ndim == 1 else level.resolution


def _span(heads: Span) -> str:
    return "from {:.6g} to {:.6g}".format(*(float(f"{each:.3g}") + 0.0 for each in heads))


def coverage(choice: Choice, results: Sequence[Result], unit: str) -> tuple[str, str]:
    """The heads that were tried and the states that were not, in words."""
    done = {each.id for each in results}
    if "space-order" not in done:
        return "No range of heads was tried to the end.", f"The case holds heads {_span(choice.held)} {unit}."
    spans = {"moist": choice.moist}
    left_out = dict(choice.left_out)
    for state, trials in choice.trials.items():
        if f"state-{state}" in done:
            spans[state] = (min(each.heads[0] for each in trials), max(each.heads[1] for each in trials))
        else:
            left_out[state] = "another study failed first"
    lowest, highest = min(each[0] for each in spans.values()), max(each[1] for each in spans.values())
    each_state = "; ".join(f"{state} {_span(span)}" for state, span in spans.items())
    beyond = [
        f"the case's heads {_span(span)} {unit}"
        for span in ((choice.held[0], lowest), (highest, choice.held[1]))
        if span[0] < span[1]
    ]
    missing = [f"{state} ({reason})" for state, reason in left_out.items()]
    return (
        f"Heads tried: {_span((lowest, highest))} {unit} ({each_state}). "
        f"The case holds heads {_span(choice.held)} {unit}.",
        f"Not tried: {'; '.join([*(beyond or ['heads beyond these']), *missing])}.",
    )
