"""A solver's own estimate of its stable step, against the step at which a rough disturbance really grows."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from math import inf
from typing import NamedTuple

import numpy as np

from .... import oracle
from ....model import Case, Formula, InputError
from ....model.errors import excerpt
from ....model.formula import FLOAT_OPERATIONS, compile_tree
from ....model.parsing import formula_in
from ...claim import Row, fixed_figure
from ...results import Result
from ..outcomes import finding, result
from ..problems.hydrostatic import Hydrostatic, flat
from ..problems.trial import least_distance
from ..protocol.answers import Run, SolverFailure
from ..protocol.problem import Array
from .zero_step import nodes_of

_STEPS, _LONG_STEPS = 400, 30  # so a step that is 1% too long, or far too long, makes the disturbance grow
_ROUGHNESS = 1e-8  # in θ: far over round-off, and small enough to be linear
_GROWTH = 10
_LONGEST, _LONGEST_WITHOUT_LIMIT = 64, 1024  # times forward Euler's step, up to which a limit is looked for
_BISECTIONS = 7


class Estimate(NamedTuple):
    formula: Formula | None  # None if the solver is said to be stable at any step
    beta: float

    def step(self, dz: float, diffusivity: float) -> float:
        if not self.formula:
            return inf
        names = {"dz": dz, "D": diffusivity, "beta": self.beta, "pi": np.pi}
        with np.errstate(all="ignore"):
            step = float(compile_tree(self.formula.tree, float, FLOAT_OPERATIONS)(names))
        if not 0 < step < inf:
            raise InputError(
                f"the step limit {excerpt(self.formula.text)} is {step:g} here. Make it positive."
            )
        return step


def read_estimate(text: object, case: Case) -> Estimate:
    if str(text).strip().lower() == "none":
        return Estimate(None, inf)
    try:
        formula = formula_in({name: name for name in ("dz", "D", "beta")}, text)
        estimate = Estimate(formula, float(oracle.kernel_integral(case)) if formula.uses("beta") else inf)
    except InputError as error:
        raise InputError(f"the step limit: {error}") from None
    estimate.step(1, 1)
    return estimate


def step_limit(
    run: Run, rest: Hydrostatic, estimate: Estimate, resolutions: tuple[int, ...]
) -> tuple[Result, float]:
    """The verdict, and a multiple of `rest.explicit_step` that is stable."""
    ratio = _LONGEST if estimate.formula or rest.conditions.bottom == "free" else _LONGEST_WITHOUT_LIMIT
    rows: list[Row] = []
    for resolution in resolutions:
        # Disturbed, so that a solver that cannot take such a state fails here and is not called unstable.
        z = nodes_of(run, replace(rest.brief_problem, roughness=_ROUGHNESS), resolution)
        euler_step = rest.explicit_step(z, flat)
        claimed = estimate.step(least_distance(z), rest.diffusivity(flat))
        longest = euler_step * ratio
        first = min(claimed, longest) if estimate.formula else euler_step
        stable, unstable = _bracket(partial(_grows, run, rest, resolution, z, euler_step), first, longest)
        row = {"nodes": z.size, "stable at": stable, "safe": stable >= min(claimed, longest)}
        row["over explicit"] = stable / euler_step
        if estimate.formula:
            row["estimate"] = claimed
        if unstable < inf:
            row["grows at"] = unstable
        rows.append(row)
    return _judged(rows, estimate), min(row["over explicit"] for row in rows)


def _grows(run: Run, rest: Hydrostatic, resolution: int, z: Array, euler_step: float, step: float) -> bool:
    steps = _STEPS if step < 8 * euler_step else _LONG_STEPS
    undisturbed = rest.problem(step * steps)
    rough = replace(undisturbed, roughness=_ROUGHNESS)
    try:
        after = run(rough, resolution, steps)[1] - run(undisturbed, resolution, steps)[1]
    except SolverFailure as failure:
        if str(failure).startswith("did not finish"):
            raise
        return True
    return bool(np.linalg.norm(after) > _GROWTH * np.linalg.norm(rough.initial(z) - undisturbed.initial(z)))


def _bracket(grows: Callable[[float], bool], first: float, longest: float) -> tuple[float, float]:
    """A step that is stable, and one just longer that is not. The first step tried lies on one side."""
    stable, unstable = (0.0, first) if grows(first) else (first, inf)
    while unstable == inf and stable < longest:
        step = min(4 * stable, longest)
        stable, unstable = (stable, step) if grows(step) else (step, inf)
    while not stable and unstable > 1e-6 * first:
        step = unstable / 4
        stable, unstable = (0.0, step) if grows(step) else (step, unstable)
    for _ in range(_BISECTIONS if stable and unstable < inf else 0):
        step = (stable * unstable) ** 0.5
        stable, unstable = (stable, step) if grows(step) else (step, unstable)
    return stable, unstable


def _judged(rows: list[Row], estimate: Estimate) -> Result:
    safe = all(row["safe"] for row in rows)
    limited = [row for row in rows if "grows at" in row]
    figures = {}
    grids = f"On {' and '.join(str(row['nodes']) for row in rows)} nodes"
    if not limited:
        longest = min(row["over explicit"] for row in rows)
        evidence = (
            f"{grids}, no disturbance grows at steps of up to {longest:.0f} times forward Euler's longest."
        )
    elif not estimate.formula:
        finest = limited[-1]
        evidence = f"On {finest['nodes']} nodes, a disturbance grows at a step of {finest['grows at']:.3g}."
    else:
        share = max(row["estimate"] / row["grows at"] for row in limited)
        evidence = (
            f"{grids}, the estimate is {'safe' if safe else 'unstable'}: it is {share:.2f} times the step "
            "at which a disturbance grows."
        )
        figures = {"estimate over limit": fixed_figure(share)}
    lengths = f"up to {estimate.formula.text}" if estimate.formula else "of any length"
    return result(
        "step-limit",
        f"Steps {lengths} are stable.",
        f"On two grids, a rough disturbance of {_ROUGHNESS:g} in water at rest grows less than {_GROWTH} "
        f"times in {_STEPS} such steps, or in {_LONG_STEPS} if they are far longer than forward Euler's.",
        finding(safe, evidence, figures=figures),
        rows,
    )
