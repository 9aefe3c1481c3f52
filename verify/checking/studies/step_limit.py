"""A solver's own estimate of its stable step, against the step at which a rough disturbance really grows."""

from collections.abc import Callable
from dataclasses import replace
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
from ..problems.quiet import Quiet, level
from ..problems.trial import least_distance
from ..protocol.answers import Run, SolverFailure
from ..protocol.problem import Array
from .separation import nodes_of

_STEPS, _LONG_STEPS = 400, 30  # so a step that is 1% too long, or far too long, makes the disturbance grow
_ROUGHNESS = 1e-8  # in θ: far over round-off, and small enough to be linear
_GROWTH = 10
_FURTHEST, _FURTHEST_OF_ANY = 64, 1024  # times forward Euler's step, up to which a limit is looked for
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
    run: Run, quiet: Quiet, estimate: Estimate, resolutions: tuple[int, ...]
) -> tuple[Result, float]:
    """The verdict, and a multiple of `quiet.explicit_step` that is stable."""
    rows: list[Row] = []
    for resolution in resolutions:
        z = nodes_of(run, quiet.problem(quiet.brief), resolution)
        unit, claimed = (
            quiet.explicit_step(z, level),
            estimate.step(least_distance(z), quiet.diffusivity(level)),
        )
        furthest = unit * (
            _FURTHEST if estimate.formula or quiet.conditions.bottom == "free" else _FURTHEST_OF_ANY
        )

        def grows(step: float, resolution: int = resolution, z: Array = z, unit: float = unit) -> bool:
            return _grows(run, quiet, resolution, z, step, _STEPS if step < 8 * unit else _LONG_STEPS)

        first = min(claimed, unit if not estimate.formula else furthest)
        stable, unstable = _bracket(grows, first, furthest)
        row = {
            "nodes": z.size,
            "stable at": stable,
            "safe": stable >= min(claimed, furthest),
            "over explicit": stable / unit,
        }
        rows.append(
            row
            | ({"estimate": claimed} if estimate.formula else {})
            | ({"grows at": unstable} if unstable < inf else {})
        )
    return _judged(rows, estimate), min(row["over explicit"] for row in rows)


def _grows(run: Run, quiet: Quiet, resolution: int, z: Array, step: float, steps: int) -> bool:
    calm = quiet.problem(step * steps)
    rough = replace(calm, roughness=_ROUGHNESS)
    try:
        after = run(rough, resolution, steps)[1] - run(calm, resolution, steps)[1]
    except SolverFailure as failure:
        if str(failure).startswith("did not finish"):
            raise
        return True
    return bool(np.linalg.norm(after) > _GROWTH * np.linalg.norm(rough.initial(z) - calm.initial(z)))


def _bracket(grows: Callable[[float], bool], first: float, furthest: float) -> tuple[float, float]:
    """A step that is stable, and one just longer that is not. The first step tried lies on one side."""
    stable, unstable = (0.0, first) if grows(first) else (first, inf)
    while unstable == inf and stable < furthest:
        step = min(4 * stable, furthest)
        stable, unstable = (stable, step) if grows(step) else (step, inf)
    while not stable and unstable > 1e-6 * first:
        step = unstable / 4
        stable, unstable = (0.0, step) if grows(step) else (step, unstable)
    for _ in range(_BISECTIONS if stable and unstable < inf else 0):
        step = (stable * unstable) ** 0.5
        stable, unstable = (stable, step) if grows(step) else (step, unstable)
    return stable, unstable


def _judged(rows: list[Row], estimate: Estimate) -> Result:
    safe, limited, figures = all(row["safe"] for row in rows), [row for row in rows if "grows at" in row], {}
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
    return result(
        "step-limit",
        f"Steps up to {estimate.formula.text} are stable."
        if estimate.formula
        else "Steps of any length are stable.",
        f"On two grids, a rough disturbance of {_ROUGHNESS:g} in water at rest grows less than {_GROWTH} "
        f"times in {_STEPS} such steps, or in {_LONG_STEPS} if they are far longer than forward Euler's.",
        finding(safe, evidence, figures=figures),
        rows,
    )
