"""Say which term of the equation is wrong, if one factor explains a wrong limit."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from math import floor, log10

import numpy as np
from numpy.polynomial import Chebyshev

from ....manufactured.tables import Table
from ...claim import Plot, Row
from ...references.kernels import Centred
from ...results import Result
from ..outcomes import Diagnosed, Diagnosis, finding, result
from ..problems.plane_series import Box
from ..problems.terms import faults_in
from ..problems.trial import FLOOR, Trial, depths_of
from ..protocol.answers import Run, SolverFailure
from ..protocol.problem import Array, End, Problem
from .term_fit import Errors, Fit
from .zero_step import step_counts

_GRIDS = 4
_LEAST_SHARE = 0.98
_CLEAR = 10  # times its uncertainty, for an error to have a shape that tells the terms apart
_PLOTTED = 40  # depths at most
_NAMES = {
    "conductivity": "K",
    "gravity": "gravity",
    "storage": "the storage ∂θ/∂t",
    "source": "the source",
    "kernel": "the kernel",
    "top": "the value at the top",
    "bottom": "the value at the bottom",
}
# Pairs that give one and the same equation in some problems. The first is the natural reading: a solver
# builds its own mean of K and its own weights from the kernel, and takes the second as it is.
_TWINS = (("conductivity", "storage"), ("kernel", "conductivity"))


def diagnosed(run: Run, trial: Trial, failed: Result, grids: Sequence[Row]) -> tuple[Result, ...]:
    """The failed study, and what the grids of the study in space say of its cause."""
    try:
        found = _diagnosis(run, trial, grids)
    except SolverFailure as failure:
        if _is_still_running(failure):
            raise
        found = f"No term could be named, since with shorter steps the solver {failure}."
    if isinstance(found, Result):
        return failed, found
    remarks = (*failed.finding.remarks, *([found] if found else []))
    return (replace(failed, finding=replace(failed.finding, remarks=remarks)),)


def _is_still_running(failure: SolverFailure) -> bool:
    """The solver can then take no more calls."""
    return "time limit" in str(failure)


def _diagnosis(run: Run, trial: Trial, grids: Sequence[Row]) -> Result | str | None:
    """The study that names a term, or a remark on why none is named, or None if the limit may be right."""
    by_nodes = {row["nodes"]: row["resolution"] for row in grids if row.get("grids") != "odd"}
    resolutions = sorted(int(str(each)) for each in by_nodes.values())[-_GRIDS:]
    if len(resolutions) < 2:
        return None
    errors = Errors(run, trial, trial, resolutions)
    if (whole := errors.unexplained()).is_consistent or whole.uncertainty > whole.size / 3:
        return None
    fits = [fit for fault in faults_in(trial.problem) if (fit := errors.fit(fault))]
    fits.sort(key=lambda fit: fit.misfit)
    possible = _best_of_each_term([fit for fit in fits if fit.is_consistent])
    if not possible:
        return "No single factor on one term explains the error."
    best = next(iter(possible.values()))
    if best.share < _LEAST_SHARE or best.size < _CLEAR * best.uncertainty:
        return "These grids leave the error too uncertain to say which term is wrong."
    for problem in _further_problems(trial) if len(possible) > 1 else ():
        if len(left := _still_possible(run, trial, problem, resolutions, possible)) == 1:
            possible = left
            break
    twins = [pair for pair in _TWINS if set(pair) == set(possible) and _are_twins(pair, trial.problem)]
    if len(possible) == 1 or twins:
        return _named(errors, *(possible[term] for term in (twins[0] if twins else possible)))
    return f"The problems tried cannot tell these apart: {'; or '.join(map(_in_words, possible.values()))}."


def _best_of_each_term(fits: Sequence[Fit]) -> dict[str, Fit]:
    best: dict[str, Fit] = {}
    for fit in fits:
        best.setdefault(fit.fault.term, fit)
    return best


def _are_twins(pair: tuple[str, str], problem: Problem) -> bool:
    """Whether the two give the same equation here, and not only errors that look alike."""
    kinds = {problem.top.kind, problem.bottom.kind}
    if "kernel" in pair:
        return not {"flux", "free"} <= kinds
    return "flux" not in kinds and not _has_source(problem)


def _has_source(problem: Problem) -> bool:
    z = np.linspace(0, problem.depth, 9)
    return bool(np.any(problem.source(*_down_the_side(problem, z), t=problem.end / 2)))  # pyright: ignore[reportCallIssue]


def _down_the_side(problem: Problem, z: Array) -> tuple[Array, ...]:
    return (0 * z, z) if problem.width else (z,)


def _further_problems(trial: Trial) -> Iterator[Problem]:
    """Each has a term that scales with only one of two twins. The solver may not take it."""
    problem = trial.problem
    z = np.linspace(0, problem.depth, 33)
    theta = problem.initial(*_down_the_side(problem, z))
    flux = float(problem.conductivity(theta[0], 0.0))
    inflow = End("flux", Chebyshev([flux], [0, problem.end]))
    if problem.kernel:
        if isinstance(problem.kernel, Centred) and problem.kernel.power in (0, 1) and not problem.width:
            yield replace(problem, top=inflow, bottom=End("free"))
    elif not _has_source(problem):
        # A sink, since the soil must not saturate, of a tenth of the water that can drain.
        drainable = theta - problem.water_content(np.full(z.size, -1e9), z)
        sink = np.full((1, 1), -0.1 * drainable.min() / problem.end)
        if problem.width:
            yield replace(
                problem, forcing=Box(problem.width, problem.depth, problem.end, (2, 2, 2)).series(sink)
            )
        else:
            yield replace(problem, forcing=replace(problem.forcing, series=Table(z[[0, -1]], (sink,))))
            yield replace(problem, top=inflow)


def _still_possible(
    run: Run, trial: Trial, problem: Problem, resolutions: Sequence[int], possible: dict[str, Fit]
) -> dict[str, Fit]:
    """Those that explain the answers to this problem too, by the same factor."""
    steps = step_counts(run, trial, resolutions[0])[0]
    try:
        before, after = (run(each, resolutions[0], steps)[1] for each in (trial.problem, problem))
        if before.shape != after.shape or np.abs(after - before).max() < FLOOR:  # it ignores the change
            return possible
        errors = Errors(run, trial, replace(trial, problem=problem), resolutions)
    except SolverFailure as failure:
        if _is_still_running(failure):
            raise
        return possible
    left = {}
    for fault in faults_in(problem):
        if (first := possible.get(fault.term)) and (fit := errors.fit(fault, first.factor)):
            is_the_same = abs(fit.factor - first.factor) < abs(first.factor - 1) / 5
            if fit.is_consistent and is_the_same:
                left[fault.term] = first
    return left


def _rounded(factor: float, digits: int) -> float:
    """With so many digits of its distance from 1."""
    return round(factor, digits - 1 - floor(log10(abs(factor - 1)))) + 0.0


def _in_words(fit: Fit) -> str:
    name = _NAMES[fit.fault.term]
    factor = _rounded(fit.factor, 2)
    if factor == 0:
        return f"{name} is missing"
    if factor == -1:
        return f"{name} has the wrong sign"
    return f"{name} is {factor:.8g} times {'too large' if factor > 1 else 'what it should be'}"


def _named(errors: Errors, fit: Fit, twin: Fit | None = None) -> Result:
    sentence = _in_words(fit)
    share = floor(1000 * fit.share) / 10
    evidence = f"{sentence[0].upper()}{sentence[1:]}: that explains {share:g}% of the error in the limit."
    remarks = []
    if twin:
        remarks.append(f"Or {_in_words(twin)}. The problems tried cannot tell the two apart.")
    study = result(
        "diagnosis",
        "No term of the equation is scaled by a wrong factor.",
        "A term is named if scaling it explains the error in the limit to within the uncertainty, and "
        f"{_LEAST_SHARE:.0%} of it or more, while no other term does. The table has the finest grid's error.",
        finding(False, evidence, *remarks),
        _rows(errors, fit),
        Plot("depth", ("error", "fit"), scale="linear", quantity="error in θ"),
    )
    return Diagnosed(**vars(study), diagnosis=Diagnosis(fit.fault.term, _rounded(fit.factor, 3)))


def _rows(errors: Errors, fit: Fit) -> list[Row]:
    """In a plane, the node of least x at each depth."""
    finest = errors.limits[-1]
    effect = errors.effect(fit.fault.factors(fit.factor))(finest.z)
    z: Array = depths_of(finest.z)
    order = np.argsort(np.atleast_2d(finest.z)[0], kind="stable")
    nodes = order[np.unique(z[order], return_index=True)[1]]
    nodes = nodes[np.unique(np.linspace(0, nodes.size - 1, _PLOTTED).round().astype(int))]
    return [{"depth": float(z[n]), "error": float(finest.signed[n]), "fit": float(effect[n])} for n in nodes]
