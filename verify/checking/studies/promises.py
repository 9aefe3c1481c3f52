"""What a solver may promise besides its orders. Each holds on any grid, so none needs refinement."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.polynomial import Chebyshev
from numpy.polynomial.chebyshev import chebvander
from numpy.polynomial.legendre import leggauss

from ...claim import error_figure
from ...results import Result
from ..outcomes import finding, result
from ..problems.hydrostatic import Hydrostatic, Shape, flat, plateau, spike
from ..problems.trial import lengths
from ..protocol.answers import Run
from ..protocol.problem import Array, End, Problem
from .tolerance import Adaptive, tolerances

_ALLOWED = 1e-9  # in θ: what a careful iteration leaves in some tens of steps, with room to spare
_FIRST_TOLERANCE = 1e-6
_COUNTS = (1, 2, 4, 8, 16)


class Experiment(NamedTuple):
    """The solver, the column at rest, and the one grid on which a promise is tried."""

    run: Run
    rest: Hydrostatic
    resolution: int
    z: Array
    step_ratio: float  # the steps to take, as a multiple of forward Euler's longest

    def step(self, shape: Shape) -> float:
        return self.step_ratio * self.rest.explicit_step(self.z, shape)

    def theta(self, problem: Problem, steps: int) -> Array:
        return self.run(problem, self.resolution, steps)[1]

    def states(self) -> tuple[Problem, list[Array]]:
        """A plateau of H, at the start and after ever more steps."""
        problems = [self.rest.problem(count * self.step(plateau), plateau) for count in _COUNTS]
        return problems[0], [problems[0].initial(self.z), *map(self.theta, problems, _COUNTS)]


def _storage_rules(problem: Problem, z: Array) -> Iterator[Callable[[Array], float]]:
    """The ways in which a solver may count its water: by cells, by trapezoids or by a polynomial."""

    def half_of_each_soil(theta: Array) -> Array:
        """What a node on an interface may hold."""
        return (theta + problem.water_content(problem.head(theta, z), z - 1e-9 * problem.depth)) / 2

    depth, order = problem.depth, np.argsort(z)
    rules, edges = [lengths(z, depth), np.full(z.size, depth / z.size)], [0.0]
    for centre in z[order]:
        edges.append(2 * centre - edges[-1])
    if abs(edges[-1] / depth - 1) < 1e-9:
        rules.append(np.diff(edges)[np.argsort(order)])
    basis = chebvander(2 * z / depth - 1, z.size - 1)
    if np.linalg.cond(basis) < 1e4:
        rules.append(np.linalg.solve(basis.T, [0 if k % 2 else depth / (1 - k**2) for k in range(z.size)]))
    for weights in rules:
        yield lambda theta, weights=weights: weights @ theta
        if problem.interfaces:
            yield lambda theta, weights=weights: weights @ half_of_each_soil(theta)


def _conservative(experiment: Experiment) -> tuple[float, str]:
    rest, z, steps = experiment.rest, experiment.z, 8
    if {rest.conditions.top, rest.conditions.bottom} <= {"closed", "flux"}:
        problem = rest.problem(steps * min(experiment.step(spike), 4 * rest.explicit_step(z, spike)), spike)
        flux = float(problem.conductivity(problem.initial(0.0), 0.0))
        ends = {
            name: End("flux", Chebyshev([share * flux], [0, problem.end]))
            for name, share in (("top", 1), ("bottom", -0.4))
            if getattr(problem, name).kind == "flux"
        }
        problem = replace(problem, **ends)
        before, after = problem.initial(z), experiment.theta(problem, steps)
        inflow = problem.end * (problem.top.value(0) + problem.bottom.value(0))
        errors = (abs(count(after) - count(before) - inflow) for count in _storage_rules(problem, z))
    else:  # the flow through such an end is not known, so the run stops before the spike reaches it
        end = min(steps * experiment.step(spike), 1.5 * rest.explicit_step(z, spike))
        problem, undisturbed = rest.problem(end, spike), rest.problem(end)
        states = [(each.initial(z), experiment.theta(each, steps)) for each in (problem, undisturbed)]
        errors = (
            np.ptp([count(after) - count(before) for before, after in states])
            for count in _storage_rules(problem, z)
        )
    error = min(errors) / problem.depth
    return error, f"the mean θ is {error:.1e} off its balance after a spike has spread for {steps} steps"


def _water_at_rest(experiment: Experiment) -> tuple[float, str]:
    problem = experiment.rest.problem(32 * experiment.step(flat))
    drift = float(np.abs(experiment.theta(problem, 32) - problem.initial(experiment.z)).max())
    return drift, f"θ drifts from rest by {drift:.1e} in 32 steps"


def _maximum_principle(experiment: Experiment) -> tuple[float, str]:
    (problem, states), rest, z = experiment.states(), experiment.rest, experiment.z
    lowest, highest = (problem.water_content(rest.potential + z + rise, z) for rise in (0, rest.rise))
    under = 0 if rest.conditions.bottom == "free" else (lowest - states).max()
    excess = float(max((states - highest).max(), under, 0))
    return excess, f"θ passes the bounds of H by {excess:.1e} as a plateau spreads for {_COUNTS[-1]} steps"


def _energy_decay(experiment: Experiment) -> tuple[float, str]:
    (problem, states), rest, z = experiment.states(), experiment.rest, experiment.z
    undisturbed, (x, w) = rest.problem(1).initial(z), leggauss(16)

    def energy(theta: Array) -> float:
        """∫∫(H − H at rest) dθ dz, which no flow through an end at rest can raise."""
        between = undisturbed[:, None] + (theta - undisturbed)[:, None] * (1 + x) / 2
        excess = problem.head(between, z[:, None]) - z[:, None] - rest.potential
        return float(lengths(z, problem.depth) @ ((theta - undisturbed) * (excess @ w) / 2))

    changes = np.diff(list(map(energy, states))) / problem.depth / rest.rise
    if changes[0] > -100 * _ALLOWED:
        return max(float(changes.max()), 100 * _ALLOWED), "the free energy does not fall in the first step"
    rise = float(max(changes.max(), 0))
    change = "falls throughout" if rise <= _ALLOWED else f"rises by {rise:.1e}"
    return rise, f"the free energy {change} as a plateau spreads for {_COUNTS[-1]} steps"


class Promise(NamedTuple):
    statement: str
    criterion: str
    measure: Callable[[Experiment], tuple[float, str]]  # by how much it is broken, as a change of θ


PROMISES = {
    "conservative": Promise(
        "No water is made or lost.", "As a spike spreads, the water balances", _conservative
    ),
    "water-at-rest": Promise(
        "Water at rest stays at rest.", "With H constant, θ stays as it is", _water_at_rest
    ),
    "maximum-principle": Promise(
        "H keeps within its first range.",
        "As a plateau of H spreads, H passes neither level",
        _maximum_principle,
    ),
    "energy-decay": Promise(
        "The free energy falls.", "As a plateau of H spreads, it never rises", _energy_decay
    ),
}


def promise(name: str, experiment: Experiment) -> Result:
    statement, criterion, measure = PROMISES[name]
    run = experiment.run
    runs, steps = [run], f"steps of up to {experiment.step_ratio:.2g} times forward Euler's longest"
    if isinstance(run, Adaptive):
        runs = [run.at(tolerance) for tolerance in tolerances(_FIRST_TOLERANCE, decades=2)]
        steps = "a tolerance that is tightened as far as that needs"
    broken, evidence = np.inf, ""
    for each in runs:
        before = broken
        with np.errstate(all="ignore"):
            broken, evidence = measure(experiment._replace(run=each))
        if broken <= _ALLOWED or (
            broken > before / 2 and broken > _FIRST_TOLERANCE
        ):  # or not the steps' fault
            break
    broken = broken if np.isfinite(broken) else 1.0  # θ has left the soil's range
    return result(
        name,
        statement,
        f"{criterion}, to {_ALLOWED:g} in θ, with {steps}.",
        finding(
            broken <= _ALLOWED,
            f"On {experiment.z.size} nodes, {evidence}.",
            figures={"breach": error_figure(broken, _ALLOWED)},
        ),
        [{"nodes": experiment.z.size, "breach": broken, "allowed": _ALLOWED}],
    )
