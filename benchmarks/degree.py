"""How time and memory grow with the degree of one polynomial."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

from peririchards import oracle
from peririchards.model import Case, load_case
from peririchards.solver import Discretisation, discretise, solve

from .cases import closed_example, converged_error
from .harness import Figure, at_most, duration, largest_difference, peak_memory, race

_DEGREES = (200, 2000)


def _assembled(case: Case) -> Discretisation:
    space = discretise(case)
    _ = space.bonds  # they are made when first needed
    return space


def _operator_error(case: Case, space: Discretisation) -> float:
    """Against the oracle, at eleven nodes."""
    assert case.initial.theta
    some = slice(None, None, case.space.degree // 10)
    expected = oracle.operator(case, space.nodes[some].tolist(), digits=20)
    return largest_difference(space.rate(case.initial.theta(space.nodes))[some], list(map(float, expected)))


def measure(_: Path) -> Iterator[Figure]:
    cases = [load_case("berino", {"space.degree": degree}) for degree in _DEGREES]
    low, high = race(*[partial(_assembled, case) for case in cases], rounds=7)
    yield Figure(
        label="Growth of assembly time from degree 200 to 2,000",
        target=at_most(300, "×"),
        value=high.seconds / low.seconds,
        detail=f"{duration(low.seconds)} to {duration(high.seconds)}",
        error=_operator_error(cases[0], low.answer) + _operator_error(cases[1], high.answer),
        tolerance=1e-15,  # L is 1e-3, so this is about 2,000 roundings of it at each degree
    )
    runs = [partial(solve, closed_example("berino", {"space.degree": degree})) for degree in _DEGREES]
    runs[0]()  # fills the compiler's cache, so that the children do not compile
    (small, _solution), (large, solution) = map(peak_memory, runs)
    yield Figure(
        label="Peak memory of a run at degree 2,000",
        target=at_most(400, " MB"),
        value=large,
        detail=f"{small:.0f} MB at degree 200",
        error=converged_error("berino", solution),
        tolerance=1e-4,  # the paper's step leaves 2e-5, whatever the degree
    )
