"""The printed semi-discrete formula against the integral that it stands for."""

from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from .... import oracle, solver
from ....model import Case, load_case
from ....oracle.certified.printed import printed_at_surface
from ....solver.numerics.arrays import Vector
from ...claim import Claim, Finding, Part, Plot, Row, Verdict, column, fixed_figure, verdict
from ...judge import Shape, judge_order
from ...references import from_oracle
from ..figures import range_of
from . import readings
from .hypotheses import Hypothesis, locally_lipschitz, margin, provided
from .listings import listing
from .pinned_ends import SLOWEST_DECAY

EXAMPLES = ("sand", "berino")
_CERTIFIED_DIGITS = 20
_FLOOR = 1e-11  # relative to max |L|: far above what rounding leaves in a sum over the nodes
_NODES_ROUND_OFF = 8 * np.finfo(float).eps  # a cosine, and the map to depth and back
_REST_POTENTIAL = -60  # H in cm, which leaves both soils unsaturated throughout


def initial_rate(case: Case, method: str) -> tuple[Vector, Vector]:
    """The nodes, and the method's L of the initial state there."""
    space = solver.discretise(case.with_settings({"space.method": method}))
    assert case.initial.theta
    return space.nodes, space.rate(case.initial.theta(space.nodes))


def rate_at_rest(case: Case, method: str) -> float:
    """max |L| where H is constant, so that the integral is exactly zero."""
    space = solver.discretise(case.with_settings({"space.method": method}))
    theta = solver.soil_curves(case).water_content(_REST_POTENTIAL + space.nodes)
    return float(np.abs(space.rate(theta)).max())


def certified_gap(case: Case, degree: int) -> Row:
    """Proven bounds on |printed − L|/|L| at the surface, a node at every N. Empty if there are none."""
    (exact,) = oracle.certify(case, [0], digits=_CERTIFIED_DIGITS)
    printed = printed_at_surface(case, degree, _CERTIFIED_DIGITS)
    if exact.lower is None or exact.upper is None or printed.lower is None or printed.upper is None:
        return {}
    if exact.lower <= 0 <= exact.upper:
        return {}
    least = max(Fraction(0), printed.lower - exact.upper, exact.lower - printed.upper)
    most = max(printed.upper - exact.lower, exact.upper - printed.lower)
    small, large = sorted((abs(exact.lower), abs(exact.upper)))
    return {
        "L(0)": float(exact.lower),
        "printed(0)": float(printed.lower),
        "gap at least": float(np.nextafter(float(least / large), 0)),
        "gap at most": float(np.nextafter(float(most / small), np.inf)),
    }


def measure(level: tuple[str, int]) -> list[Row]:
    name, degree = level
    case = load_case(name).with_settings({"space.degree": degree})
    (nodes, printed), (_, collocated) = initial_rate(case, "printed"), initial_rate(case, "chebyshev")
    exact = from_oracle.flow(case, nodes)
    assert case.initial.theta
    theta, x = case.initial.theta(nodes), 1 - 2 * nodes / float(case.column.depth)
    return [
        {
            "example": name,
            "N": degree,
            "printed error": np.abs(printed - exact).max() / np.abs(exact).max(),
            "collocation error": np.abs(collocated - exact).max() / np.abs(exact).max(),
            "printed at rest (1/s)": rate_at_rest(case, "printed"),
            "collocation at rest (1/s)": rate_at_rest(case, "chebyshev"),
            **certified_gap(case, degree),
            "nodes off by": np.abs(x - np.cos(np.arange(degree + 1) * np.pi / degree)).max(),
            **margin(case, theta.min(), theta.max()),
        }
    ]


def _tends_to_zero(degrees: Sequence[int], distances: Sequence[float]) -> bool | None:
    """The statement names no order. So round-off supports it, and a stall that gains nothing refutes it."""
    if distances[-1] <= _FLOOR:
        return True
    study = judge_order(degrees, distances, SLOWEST_DECAY, floor=_FLOOR)
    if study.shape == Shape.STALL and min(distances) == distances[0]:
        return False
    return study.holds


def _converges(rows: Sequence[Row], name: str) -> bool | None:
    """Undecided unless both ends of the enclosure and the solver's own formula tell the same."""
    degrees = column(rows, "N", example=name)
    errors = [column(rows, key, example=name) for key in ("gap at least", "gap at most", "printed error")]
    if any(len(each) < len(degrees) for each in errors):
        return None
    answers = {_tends_to_zero(degrees, each) for each in errors}
    return answers.pop() if len(answers) == 1 else None


def _command(name: str, degree: int) -> str:
    settings = f"--set space.method=printed --set space.degree={degree}"
    return f"peririchards operator {name} {settings} --depth 0 --digits {_CERTIFIED_DIGITS} --certify"


def judge(rows: Sequence[Row]) -> Finding:
    errors = {name: column(rows, "printed error", example=name) for name in EXAMPLES}
    found = " and ".join(
        f"from {error[0]:.0%} to {error[-1]:.0%} for {name}" for name, error in errors.items()
    )
    misplaced = max(column(rows, "nodes off by"))
    finding = Finding(
        verdict(*(_converges(rows, name) for name in EXAMPLES)),
        f"As N goes from {range_of(column(rows, 'N'))}, the formula's distance from the oracle's integral, "
        f"relative to the largest |L| of the initial state, goes {found}.",
        {f"{name} error": fixed_figure(errors[name][-1], _FLOOR) for name in EXAMPLES},
        (
            "Errors are the largest at the nodes, relative to the largest |L| of the initial state.",
            f"At rest means H = {_REST_POTENTIAL} cm throughout, where the integral is zero.",
            "The gap is |printed − L|/|L| at the surface, with both values enclosed by Arb.",
        ),
        (
            *(_command(name, column(rows, "N", example=name)[-1]) for name in EXAMPLES),
            listing("printed_scheme"),
        ),
    )
    nodes = Hypothesis(
        "The formula is applied at the points cos(hπ/N), to the states of Examples 4.1 and 4.2",
        misplaced <= _NODES_ROUND_OFF,
        f"the nodes are within {misplaced:.0e} of those points",
    )
    return provided(finding, nodes, locally_lipschitz(rows))


CLAIM = Claim(
    id="printed-scheme",
    part=Part.PAPER,
    statement="The printed semi-discrete formula approximates L.",
    cites="Equation (2.8), as a discretisation of (2.1) and (2.2)",
    criterion="On both examples' initial states, its distance from the oracle's L tends to zero as N grows: "
    "at an order of 0.1 or more, or down to round-off. Enclosures of the formula and of L at the surface "
    "must show the same.",
    readings=(
        "F is the discrete Chebyshev transform (2.5), and its two transforms are multiplied term by term.",
        f"{readings.POTENTIAL} The listing also compares the two sides with H = h + z and with H = h + x on "
        "[−1, 1].",
        readings.INTEGRAL,
    ),
    recorded=Verdict.REFUTED,
    revision=3,
    levels=tuple((name, degree) for name in EXAMPLES for degree in (16, 40, 100)),
    full_levels=tuple((name, degree) for name in EXAMPLES for degree in (16, 40, 100, 256, 640, 1600)),
    measure=measure,
    judge=judge,
    plots=(Plot("N", ("printed error", "collocation error"), by=("example",), quantity="error / max |L|"),),
)
