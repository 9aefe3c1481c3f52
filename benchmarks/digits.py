"""How few unknowns give twelve digits."""

from collections.abc import Iterator
from pathlib import Path

from peririchards.model import load_case
from peririchards.solver import solve
from peririchards.verify.references import piecewise_solver

from .cases import CLOSED, EXAMPLES, closed_example, converged_error, on_elements
from .harness import Figure, at_most, largest_difference

# The New Mexico soil of Celia, Bouloutas and Zarba (1990), under a wider kernel than the examples'.
_OTHER = {
    "soil": {"theta_r": 0.102, "theta_s": 0.368, "alpha": 0.0335, "n": 2, "k_s": 0.00922},
    "kernel.delta": 0.35,
    "initial.theta": "0.26 + 0.06*cos(pi*z/30)",
}


def measure(_: Path) -> Iterator[Figure]:
    for name in EXAMPLES:
        solution = solve(closed_example(name, on_elements(1e-12)))
        baseline = converged_error(name, solve(closed_example(name, _one_polynomial(solution.unknowns))))
        error = converged_error(name, solution)
        yield _figure(f"Unknowns for 1e-12, `{name}`", solution.unknowns, 400, error, 1e-12, baseline)

    case = load_case("berino", {**CLOSED, **_OTHER, "output.depths": [i / 20 for i in range(601)]})
    expected, doubt = piecewise_solver.solution(case)
    solution = solve(case.with_settings(on_elements(1e-12)))
    one = _one_polynomial(solution.unknowns)
    error, baseline = (
        largest_difference(each.theta, expected) + doubt
        for each in (solution, solve(case.with_settings(one)))
    )
    yield _figure("Unknowns for 1e-11, another soil and δ", solution.unknowns, 600, error, 1e-11, baseline)


def _one_polynomial(unknowns: int) -> dict[str, object]:
    return {"space.degree": unknowns - 1, "time.method": "adaptive", "time.tolerance": 1e-12}


def _figure(label: str, unknowns: int, most: int, error: float, tolerance: float, baseline: float) -> Figure:
    detail = f"one polynomial with as many is {baseline:.1g} off"
    return Figure(
        label=label, target=at_most(most), value=unknowns, detail=detail, error=error, tolerance=tolerance
    )
