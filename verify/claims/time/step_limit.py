"""Forward Euler on both sides of its predicted limit, and the Jacobian that the prediction rests on."""

from collections.abc import Callable, Sequence

import numpy as np

from .... import solver
from ....model import Case, InputError, load_case
from ...claim import Claim, Finding, Part, Plot, Row, column, error_figure, fixed_figure, verdict
from ...references import from_oracle
from ...references.from_oracle import Array
from ..columns import COLUMNS, closed_column
from ..figures import range_of

_POTENTIAL = -70  # cm
_SHARES = (0.9, 1.1)
# Each step multiplies the fastest mode by 1 − 2·share. So 1.2⁶⁰ = 6e4 keeps this disturbance linear.
_STEPS, _DISTURBANCE = 60, 1e-9
# Central differences over 1e-6 err by (1e-6/0.03)² where θ is 0.03 from θr or θs, and round to ε/1e-6.
_INCREMENT, _JACOBIAN_TOLERANCE = 1e-6, 1e-7
BERINO_LIMIT = 65  # s, to two digits, which `make references` computes again


def _amplification(case: Case, rest: Callable[[Array], Array]) -> float:
    """How a rough disturbance grows. It holds no net water, which would stay for ever."""
    z = solver.discretise(case).nodes
    noise = np.cos(np.arange(z.size) ** 2.0)
    noise = _DISTURBANCE * (noise - from_oracle.integral(z, noise) / z[-1])
    still = rest(z)
    try:
        run = solver.solve(case.with_settings({"time.allow_unstable": True}), initial=lambda _: still + noise)
    except solver.RunStopped as stopped:
        run = stopped.solution
    return from_oracle.distance(run.theta[-1], still) / np.abs(noise).max()


def _is_refused(case: Case, rest: Callable[[Array], Array]) -> bool:
    try:
        solver.solve(case.with_settings({"time.end": case.time.step}), initial=rest)
    except InputError:
        return True
    return False


def _jacobian_error(case: Case) -> float:
    """Away from rest, where the slopes of K count too."""
    assert case.initial.theta
    space = solver.discretise(case)
    theta = case.initial.theta(space.nodes)
    steps = _INCREMENT * np.eye(theta.size)
    changes = [space.rate(theta + step) - space.rate(theta - step) for step in steps]
    differences = np.transpose(changes) / (2 * _INCREMENT)
    return from_oracle.distance(space.jacobian(theta), differences) / np.abs(differences).max()


def measure(level: tuple[str, int]) -> list[Row]:
    name, degree = level
    case = closed_column(name, {"space.degree": degree})
    rest = from_oracle.at_rest(case, _POTENTIAL)
    label = {"column": name, "degree": degree}
    limit = solver.step_limit(case, initial=rest)
    rows: list[Row] = []
    for share in _SHARES:
        step = float(f"{share * limit:.6g}")
        trial = case.with_settings({"time.step": step, "time.end": round(_STEPS * step, 9)})
        rows.append({
            **label, "state": "at rest", "limit (s)": limit, "step / limit": share,
            "amplification": _amplification(trial, rest), "bound": 1,
            "refused": "yes" if _is_refused(trial, rest) else "no",
        })  # fmt: skip
    rows.append({**label, "state": "flowing", "Jacobian error": _jacobian_error(case)})
    if name == "berino":
        example = load_case(name, {"space.degree": degree})
        rows.append({**label, "state": "the example", "limit (s)": solver.step_limit(example)})
    return rows


def judge(rows: Sequence[Row]) -> Finding:
    below, above = ([row for row in rows if row.get("step / limit") == share] for share in _SHARES)
    decay = max(column(below, "amplification"))
    growth = min(column(above, "amplification"))
    refusals_right = set(column(below, "refused")) == {"no"} and set(column(above, "refused")) == {"yes"}
    jacobian = max(column(rows, "Jacobian error"))
    limit = column(rows, "limit (s)", state="the example")[-1]
    return Finding(
        verdict(
            jacobian <= _JACOBIAN_TOLERANCE,
            decay < 1,
            growth > 1,
            refusals_right,
            abs(limit - BERINO_LIMIT) <= 1,
        ),
        f"In {_STEPS} steps at degree {range_of(column(rows, 'degree'))}, a disturbance is multiplied by at "
        f"most {decay:.2g} at {_SHARES[0]} of the predicted limit, and by at least {growth:.3g} at "
        f"{_SHARES[1]}; Berino's limit is {limit:.0f} s.",
        {
            "Berino's limit": fixed_figure(limit),
            "Jacobian error": error_figure(jacobian, _JACOBIAN_TOLERANCE),
        },
        (
            f"The Jacobian differs from central differences of the rate by {jacobian:.0e} of their size.",
            *(() if refusals_right else ("A stable step is refused, or an unstable one is accepted.",)),
        ),
    )


STEP_LIMIT = Claim(
    id="step-limit",
    part=Part.SOLVER,
    statement="The predicted step limit of forward Euler is sharp.",
    criterion="A disturbance of water at rest decays at 0.9 of the limit and grows at 1.1, where the step "
    "is refused. "
    f"The Jacobian meets differences of the rate to {_JACOBIAN_TOLERANCE:g}. "
    f"Berino's limit is {BERINO_LIMIT} ± 1 s.",
    levels=[(name, degree) for name in COLUMNS for degree in (32, 100)],
    full_levels=[(name, degree) for name in COLUMNS for degree in (32, 100, 400)],
    measure=measure,
    judge=judge,
    plots=(Plot("step / limit", ("amplification",), ("column", "degree"), "semilogy", bound="bound"),),
)
