"""The error in X₁ = C(0, T; H¹_w), for manufactured solutions of known regularity."""

from collections.abc import Sequence

import numpy as np
from numpy.polynomial import Chebyshev

from .... import manufactured, solver
from ....model import Case, load_case
from ....solver.numerics.arrays import Matrix, Vector
from ...claim import Claim, Finding, Part, Plot, Row, Verdict, column, error_figure, order_figure, verdict
from ...judge import judge_order
from ..figures import objections, observed_orders, range_of
from . import readings
from .piecewise import piecewise, sobolev_norm

# The kink lies at x = ½, a node whenever 3 divides N. Between nodes, the error would swing with N.
_KINK = 7.5
_SOURCE_TOLERANCE = 1e-10
# The source's error moves θ by under 1e-11. The H¹_w norm magnifies such noise some hundreds of times.
_FLOOR = 4e-9
_MARGIN = 2  # the run may add as much error as interpolation itself makes


def ramp(power: int) -> str:
    """θ on Berino's column, in Hˢ for every s < power + ½. Linear in time, so Euler adds no error."""
    return f"0.26 - 0.0008*z - 0.0001*t - (0.05 + 0.0002*t)*max((z - {_KINK})/{30 - _KINK}, 0)**{power}"


def _error(case: Case, exact: manufactured.Manufactured, power: int, times: Vector, theta: Matrix) -> float:
    """The largest H¹_w distance, over the times, of the polynomials through θ from the exact solution."""
    depth = float(case.column.depth)

    def distance(t: float, values: Vector) -> float:
        state = piecewise(lambda x: exact.theta(depth * (1 - x) / 2, t), [1 - 2 * _KINK / depth], power)
        return sobolev_norm(state, 1, minus=Chebyshev(solver.chebyshev.to_coefficients(values)))

    return max(map(distance, times, theta))


def measure(level: tuple[int, Sequence[int]]) -> list[Row]:
    """All degrees of one solution together, since nested grids share the oracle's work."""
    power, degrees = level
    s, exact = power + 0.5, manufactured.Manufactured(ramp(power), breaks=[_KINK])
    case = manufactured.closed(load_case("berino")).with_settings({"time.end": 30})
    source = manufactured.source(case, exact, _SOURCE_TOLERANCE)

    times = np.array(case.output_times, dtype=float)
    coarsest = float(case.column.depth) * (1 - solver.chebyshev.nodes(degrees[0])) / 2
    interpolation = _error(case, exact, power, times, exact.theta(coarsest, times[:, None]))
    constant = _MARGIN * interpolation * degrees[0] ** (s - 1)

    # The oracle is quicker on all depths at once.
    source(solver.discretise(case.with_settings({"space.degree": degrees[-1]})).nodes, 0)
    rows: list[Row] = []
    for degree in degrees:
        settings = {"space.degree": degree, "top.theta": ramp(power), "bottom.theta": ramp(power)}
        run = solver.solve(case.with_settings(settings), initial=exact.initial, source=source)
        error = _error(case, exact, power, run.times, run.theta)
        rows.append({"s": s, "N": degree, "H¹_w error": error, "bound": constant * degree ** (1 - s)})
    return rows


def judge(rows: Sequence[Row]) -> Finding:
    errors = {s: (column(rows, "N", s=s), column(rows, "H¹_w error", s=s)) for s in column(rows, "s")}
    studies = {s: judge_order(*series, s - 1, floor=_FLOOR) for s, series in errors.items()}
    orders = {s: study.order for s, study in studies.items()}
    share = max(row["H¹_w error"] / row["bound"] for row in rows)
    return Finding(
        verdict(share <= 1, *(study.holds for study in studies.values())),
        f"Against manufactured solutions of regularity s = {', '.join(map(str, orders))}, with N from "
        f"{range_of(column(rows, 'N'))}, the error in H¹_w has "
        f"{', '.join(observed_orders([study]) for study in studies.values())} in turn"
        f", and is at most {share:.0%} of C·N¹⁻ˢ.",
        {f"order, s = {s}": order_figure(order) for s, order in orders.items() if order is not None}
        | {f"error, s = {s}": error_figure(error[-1], _FLOOR) for s, (_, error) in errors.items()},
        (
            "The ends are pinned to the exact solution.",
            "Each solution lies in every Sobolev space below its s, and not in that of s itself.",
            *objections({f"s = {s}": study for s, study in studies.items()}),
        ),
    )


CLAIM = Claim(
    id="semi-discrete-rate",
    part=Part.PAPER,
    statement="The semi-discrete error in H¹_w is at most C·N¹⁻ˢ.",
    cites="Theorem 2.3, inequality (2.16)",
    criterion="For exact solutions of regularity s, the error falls at order s − 1 or faster and "
    "stays under C·N¹⁻ˢ. C is fixed before the run, from twice the interpolation error at the coarsest N.",
    readings=(*readings.MODEL, readings.COLLOCATION),
    recorded=Verdict.SUPPORTED,
    revision=2,
    levels=tuple((power, (12, 24, 48)) for power in (1, 2, 3)),
    full_levels=tuple((power, (12, 24, 48, 96, 192, 384)) for power in (1, 2, 3)),
    measure=measure,
    judge=judge,
    plots=(Plot("N", ("H¹_w error",), by=("s",), slopes=(-0.5, -1.5, -2.5), bound="bound"),),
)
