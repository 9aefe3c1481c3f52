"""Berino's column, converted here by hand into other units."""

from collections.abc import Sequence
from fractions import Fraction

from .... import solver
from ....model import Case
from ...claim import Claim, Finding, Part, Plot, Row, column, error_figure, verdict
from ...references import from_oracle
from ..columns import fixed_step_orders
from ..figures import range_of

# One centimetre and one second in each system. The model's own table is under test, so it is not used.
_SYSTEMS = {
    ("cm", "s"): (Fraction(1), Fraction(1)),
    ("m", "d"): (Fraction(1, 100), Fraction(1, 86400)),
    ("mm", "h"): (Fraction(10), Fraction(1, 3600)),
    ("m", "min"): (Fraction(1, 100), Fraction(1, 60)),
}
_BOUND = 1e-12  # a few ε from each converted parameter and from each of 100 steps


def _case(length: str, time: str, method: str, degree: int) -> Case:
    """The kernel's scale is left to its default, which must convert itself."""
    cm, s = _SYSTEMS[length, time]
    x, tau = f"(z/({30 * cm}))", f"(t/({60 * s}))"
    alpha, k_s = Fraction("0.028") / cm, Fraction("0.0063") * cm / s
    return Case(
        units={"length": length, "time": time},
        column={"depth": 30 * cm},
        soil={"theta_r": 0.0286, "theta_s": 0.3658, "alpha": alpha, "n": 2.239, "k_s": k_s},
        kernel={"delta": 0.15},
        initial={"theta": f"0.1972 + 0.0674*cos(pi*{x})"},
        top={"theta": f"0.2646 - 0.0674*{tau}"},
        bottom={"head": f"-({80 * cm})*(1 + {tau})"},
        source={"rate": f"-0.001/({s})"},
        space={"degree": degree},
        time={"end": 60 * s, "step": 60 * s / 100, "method": method},
    )


def measure(degree: int) -> list[Row]:
    rows: list[Row] = []
    for method in fixed_step_orders():
        base, *others = (solver.solve(_case(*system, method, degree)) for system in _SYSTEMS)
        for system, run in zip(list(_SYSTEMS)[1:], others, strict=True):
            cm = float(_SYSTEMS[system][0])
            rows.append({
                "method": method,
                "units": ", ".join(system),
                "degree": degree,
                "difference in θ": from_oracle.distance(run.theta, base.theta),
                "relative difference in h": abs(run.head / cm / base.head - 1).max(),
                "bound": _BOUND,
            })  # fmt: skip
    return rows


def judge(rows: Sequence[Row]) -> Finding:
    theta, head = max(column(rows, "difference in θ")), max(column(rows, "relative difference in h"))
    return Finding(
        verdict(theta <= _BOUND, head <= _BOUND),
        f"At degree {range_of(column(rows, 'degree'))}, runs in {len(_SYSTEMS) - 1} other systems of units "
        f"differ from the run in cm and s by at most {theta:.0e} in θ, and {head:.0e} of the head.",
        {"difference in θ": error_figure(theta, _BOUND)},
    )


UNITS = Claim(
    id="units",
    part=Part.SOLVER,
    statement="The same column in metres and days gives the same water contents.",
    criterion=f"In every unit of length and time, θ and the converted head agree to {_BOUND:g}.",
    levels=(16, 100),
    full_levels=(16, 100, 400),
    measure=measure,
    judge=judge,
    plots=(Plot("degree", ("difference in θ",), ("method", "units"), bound="bound"),),
)
