"""A solver's own estimate of its stable step, against the step at which a rough disturbance really grows."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import partial
from math import inf, nan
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
from ..problems.trial import is_classical, least_distance
from ..protocol.answers import Run, SolverFailure
from ..protocol.problem import Array
from .step_scaling import Excess, Measured, exponent_of, first_excess
from .zero_step import nodes_of

_STEPS, _LONG_STEPS = 400, 30  # so a step that is 1% too long, or far too long, makes the disturbance grow
_ROUGHNESS = 1e-8  # in θ: far over round-off, and small enough to be linear
_GROWTH = 10
_LONGEST, _LONGEST_WITHOUT_LIMIT = 64, 1024  # times forward Euler's step, up to which a limit is looked for
_SHARP = 1.02  # the ratio of the two steps between which a limit is found
_FEWEST_CELLS = 16  # in the case's own column, on the coarsest grid that an estimate must serve
_FACTORS = (4, 16)  # by which K and beta are scaled


class Estimate(NamedTuple):
    formula: Formula | None  # None if the solver is said to be stable at any step
    beta: float  # infinite at horizon 0, and for a kernel with a pole
    largest_dz: float  # for which it is taken to be meant

    def at(self, values: Mapping[str, float]) -> float:
        """NaN where the formula has no value."""
        if not self.formula:
            return inf
        with np.errstate(all="ignore"), suppress(ArithmeticError):
            return float(compile_tree(self.formula.tree, float, FLOAT_OPERATIONS)({**values, "pi": np.pi}))
        return nan

    def step(self, values: Mapping[str, float]) -> float:
        step = self.at(values)
        if self.formula and not 0 < step < inf:
            raise InputError(
                f"the step limit {excerpt(self.formula.text)} is {step:g} here. Make it positive."
            )
        return step


def read_estimate(text: object, case: Case) -> Estimate:
    if str(text).strip().lower() == "none":
        return Estimate(None, inf, 0)
    try:
        formula = formula_in({name: name for name in ("dz", "D", "beta")}, text)
        has_beta = formula.uses("beta") or not (is_classical(case) or case.kernel.pole >= 1)
        beta = float(oracle.kernel_integral(case)) if has_beta else inf
    except InputError as error:
        raise InputError(f"the step limit: {error}") from None
    # With a kernel, the limit follows no one power on grids coarser than those that are tried.
    largest_dz = float(case.column.depth) / _FEWEST_CELLS if is_classical(case) else 0
    estimate = Estimate(formula, beta, largest_dz)
    estimate.step({"dz": 1, "D": 1, "beta": beta})
    return estimate


def step_limit(
    run: Run, rest: Hydrostatic, estimate: Estimate, resolutions: tuple[int, ...]
) -> tuple[Result, float]:
    """The verdict, and a multiple of `rest.explicit_step` that is stable."""
    ratio = _LONGEST if estimate.formula or rest.conditions.bottom == "free" else _LONGEST_WITHOUT_LIMIT
    rows: list[Row] = []

    def measure(name: str, column: Hydrostatic, resolution: int, beta: float = estimate.beta) -> Measured:
        # Disturbed, so that a solver that cannot take such a state fails here and is not called unstable.
        z = nodes_of(run, replace(column.brief_problem, roughness=_ROUGHNESS), resolution)
        values = {"dz": least_distance(z), "D": column.diffusivity(flat), "beta": beta}
        euler_step, claimed = column.explicit_step(z, flat), estimate.step(values)
        longest = euler_step * ratio
        guess = euler_step * ((rows[-1]["over explicit"] if rows else 1) or 1)
        grows = partial(_grows, run, column, resolution, z, euler_step)
        stable, unstable = _bracket(grows, min(guess, longest), longest, _SHARP if rows else 2)
        if stable < claimed < unstable < inf:
            stable, unstable = (stable, claimed) if grows(claimed) else (claimed, unstable)
        row = {"state": name, "nodes": z.size} | {key: value for key, value in values.items() if value < inf}
        row |= {
            "stable at": stable,
            "safe": stable >= min(claimed, longest),
            "over explicit": stable / euler_step,
        }
        if estimate.formula:
            row["estimate"] = claimed
        if unstable < inf:
            row["grows at"] = unstable
        rows.append(row)
        return Measured(values, stable, unstable)

    coarsest = resolutions[0]
    series = {"dz": [measure("at rest", rest, resolution) for resolution in resolutions]}
    first = series["dz"][0]
    if estimate.formula and first.stable and first.unstable < inf:
        series["D"] = [first, *(measure(f"K × {k}", rest.with_conductivity(k), coarsest) for k in _FACTORS)]
        if estimate.beta < inf:
            stronger = (
                measure(f"beta × {k}", rest.with_kernel(k), coarsest, k * estimate.beta) for k in _FACTORS
            )
            series["beta"] = [first, *stronger]
    measure("wetter", rest.wetter, coarsest)
    return _judged(rows, estimate, series), min(row["over explicit"] for row in rows)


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


def _bracket(
    grows: Callable[[float], bool], guess: float, longest: float, factor: float
) -> tuple[float, float]:
    """A stable step, and one just longer that is not. The search leaves the guess by `factor` at first."""
    stable, unstable, step = 0.0, inf, guess
    while True:
        stable, unstable = (stable, step) if grows(step) else (step, unstable)
        if stable >= longest or unstable < 1e-6 * guess or unstable <= 1.001 * _SHARP * stable:
            return stable, unstable
        if unstable == inf:
            step = min(factor * stable, longest)
        else:
            step = (stable * unstable) ** 0.5 if stable else unstable / factor
        factor = min(factor**4, 4)


def _scaling(
    estimate: Estimate, series: Mapping[str, list[Measured]]
) -> tuple[dict[str, float], Excess | None]:
    """The limit's exponents, and where they leave the estimate unsafe."""
    exponents, excess = {}, None
    for name, measured in series.items():
        if not all(each.stable and each.unstable < inf for each in measured):
            continue
        if (exponent := exponent_of(name, measured)) is not None:
            exponents[name] = exponent
            largest = estimate.largest_dz if name == "dz" else inf
            excess = excess or first_excess(estimate.at, name, measured, exponent, largest)
    return exponents, excess


def _judged(rows: list[Row], estimate: Estimate, series: Mapping[str, list[Measured]]) -> Result:
    holds = all(row["safe"] for row in rows)
    limited = [row for row in rows if "grows at" in row]
    exponents, excess = _scaling(estimate, series)
    figures, remarks = {}, []
    *coarser, finest = dict.fromkeys(str(row["nodes"]) for row in rows)
    grids = f"On {', '.join(coarser)}{' and ' if coarser else ''}{finest} nodes, in two states"
    if not limited:
        longest = min(row["over explicit"] for row in rows)
        evidence = (
            f"{grids}, no disturbance grows at steps of up to {longest:.0f} times forward Euler's longest."
        )
    elif not estimate.formula:
        least = min(limited, key=lambda row: row["grows at"])
        evidence = f"On {least['nodes']} nodes, a disturbance grows at a step of {least['grows at']:.3g}."
    else:
        share = max(row["estimate"] / row["grows at"] for row in limited)
        evidence = (
            f"{grids}, the estimate is {'stable' if holds else 'unstable'}: it is up to {share:.2g} "
            "times the step at which a disturbance grows."
        )
        figures = {"estimate over limit": fixed_figure(share)}
    if exponents:
        powers = " · ".join(f"{name}^{round(power, 1) + 0.0:g}" for name, power in exponents.items())
        evidence += f" The true limit scales as {powers}."
    if holds and excess:
        holds = False
        evidence += (
            f" But the estimate scales wrongly with {excess.name}: at {excess.name} = {excess.value:.1e} "
            f"it is {excess.times:.2g} times that limit."
        )
    elif holds and limited and set(exponents) != set(series):
        holds = None
        remarks.append("A limit shows in too few runs to tell how it scales. Try another --case.")
    lengths = f"up to {estimate.formula.text}" if estimate.formula else "of any length"
    return result(
        "step-limit",
        f"Steps {lengths} are stable.",
        f"On three grids and in two states, a rough disturbance of {_ROUGHNESS:g} in water at rest grows "
        f"less than {_GROWTH} times in {_STEPS} such steps, or in {_LONG_STEPS} if they are far longer than "
        "forward Euler's. Where the measured limit is continued by its powers of dz, D and beta, the "
        "estimate stays under twice it.",
        finding(holds, evidence, *remarks, figures=figures),
        rows,
    )
