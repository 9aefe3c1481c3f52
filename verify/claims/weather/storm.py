"""The shipped storm, and two variants with a horizon, against the second solver on the same cells."""

from collections.abc import Mapping, Sequence
from functools import cache

import numpy as np

from .... import solver
from ....model import Case, load_case
from ...claim import Claim, Figure, Finding, Part, Plot, Row, column, verdict
from ...references import steps
from ...references.cells import FLOWS
from ...references.run import Run, run_cells
from ...references.soils import Array
from ..figures import DEFAULT_TOLERANCE, uncertain_reference

# A short column, so that the front reaches the bottom, under the first burst of the same record. Rain runs
# off only in the middle of that burst. No soil has a cusp in K, so the solver uses K as it is defined.
_VARIANT = {
    "column.depth": 24,
    "space.count": 12,
    "time.end": 8,
    "output.times": [0, 2, 3.5, 5, 6],
    "source.rate": "-0.004*(1 + sin(t))*exp(-z/10)",
}
_LOAM = {"bottom": 10, "name": "loam", "air_entry": -2, "l": 0.8}
_GARDNER = {"model": "gardner", "theta_r": 0.05, "theta_s": 0.38, "alpha": 0.04, "k_s": 0.6}
_HAVERKAMP = {"model": "haverkamp", "theta_r": 0.075, "theta_s": 0.35, "alpha": 900, "beta": 2.1}
_STORMS: dict[str, Mapping[str, object]] = {
    "shipped": {},
    "suction": {
        **_VARIANT,
        "layers": [_LOAM, {"bottom": 24, **_HAVERKAMP, "k_s": 1.5, "a": 2000, "gamma": 2.8}],
        "kernel": {"shape": "uniform", "power": 1, "horizon": 7},
        "top.max_head": -6,
    },
    "pond": {
        **_VARIANT,
        "layers": [_LOAM, {"bottom": 24, **_GARDNER}],
        "kernel": {"shape": "triangular", "power": 0, "horizon": 7},
        "top.max_head": 3,
    },
}
_EULER = {"forward-euler": 0.004, "backward-euler": 0.125}  # their steps
_TIGHT = 1e-11  # the solver's tolerance at which most of the bound is the reference's own error
# The reference's error is about proportional to its tolerance. So it is a third of the change between these.
_REFERENCE_TOLERANCES = (1e-3, 2.5e-4)
_REFERENCE_SHARE = 1e-3  # of a quantity, past which an error of 1% in the data could hide in the reference's
_EULER_ERROR = 1e-11  # in θ, for each step: ten times what the reference's Newton iteration leaves


def _case(name: str, method: str) -> Case:
    step = {"time.step": _EULER[method]} if method in _EULER else {}
    return load_case("storm", {**_STORMS[name], "time.method": method, **step})


@cache
def _references(name: str, method: str) -> tuple[Run, Run]:
    """A looser run and the expected one. Euler's steps are taken as the solver is to take them."""
    case = _case(name, method)
    if method in _EULER:
        expected = run_cells(case, steps.euler(_EULER[method], implicit=method == "backward-euler"))
        return expected, expected
    looser, expected = (run_cells(case, steps.through_saturation(each)) for each in _REFERENCE_TOLERANCES)
    return looser, expected


def _in_water(theta: Array, totals: Mapping[str, Array], expected: Run, depth: float) -> dict[str, float]:
    """Distances from the expected run as depths of water, the largest over the output times."""
    distances = {name: np.abs(totals[name] - total).max() for name, total in expected.totals.items()}
    return {"∫|θ|": depth * np.abs(theta - expected.theta).mean(axis=1).max(), **distances}


def _totals(run: solver.Solution, names: Sequence[str]) -> dict[str, Array]:
    """The history at each output time."""
    outputs = np.searchsorted(run.history.times, run.times)
    return {name: getattr(run.history, name)[outputs] for name in names}


def _final_errors(water: solver.Water, expected: Run) -> dict[str, float]:
    """The summary repeats the history's last totals, and must be as right."""
    storage = expected.totals["storage"]
    flows = {name: abs(getattr(water, name) - expected.totals[name][-1]) for name in FLOWS}
    return {"storage": max(abs(water.initial - storage[0]), abs(water.final - storage[-1])), **flows}


def measure(level: tuple[str, str]) -> list[Row]:
    name, method = level
    case = _case(*level)
    looser, expected = _references(*level)
    depth = float(case.column.depth)
    rows = []
    uncertainty = _in_water(looser.theta, looser.totals, expected, depth)
    sizes = {"∫|θ|": expected.totals["storage"][-1]} | {k: abs(v[-1]) for k, v in expected.totals.items()}
    for per_step in (_EULER_ERROR,) if method in _EULER else (DEFAULT_TOLERANCE, _TIGHT):
        run = solver.solve(case if method in _EULER else case.with_settings({"time.tolerance": per_step}))
        errors = _in_water(run.theta, _totals(run, list(expected.totals)), expected, depth)
        final = _final_errors(run.water, expected)
        rows += [
            {
                "storm": name,
                "method": method,
                "allowed per step": per_step,
                "quantity": quantity,
                "size (cm)": sizes[quantity],
                "error (cm)": np.maximum(error, final.get(quantity, 0)),
                # The flow evens out differences of water, so the steps' errors at worst add up.
                "bound (cm)": depth * run.steps * per_step + 2 * uncertainty[quantity],
                "reference's error (cm)": uncertainty[quantity],
            }
            for quantity, error in errors.items()
        ]
    return rows


def judge(rows: Sequence[Row]) -> Finding:
    if any(row["reference's error (cm)"] > _REFERENCE_SHARE * row["size (cm)"] for row in rows):
        worst = max(column(rows, "reference's error (cm)"))
        return uncertain_reference(worst, "cm")
    worst = max(rows, key=lambda row: row["error (cm)"] / row["bound (cm)"])
    share = worst["error (cm)"] / worst["bound (cm)"]
    return Finding(
        verdict(*(row["error (cm)"] <= row["bound (cm)"] for row in rows)),
        f"In {len(set(column(rows, 'storm')))} storms, θ and the water totals differ from a second solver's "
        f"on the same cells by at most {share:.0%} of the bound ({worst['quantity']}, in the "
        f"{worst['storm']} storm).",
        # One more rejected step moves the reference's error, and the bound with it.
        {"largest error/bound": Figure(float(share), "lower", absolute=0.3)},
    )


STORM = Claim(
    id="storm",
    part=Part.SOLVER,
    statement="Cells solve a storm: layers, a measured profile, a rain record, runoff and free drainage.",
    criterion="At every output time, ∫|θ − reference| dz and the errors of the storage, both ends' flows, "
    "the source and the runoff are each at most depth × steps × the error allowed per step, plus twice the "
    f"reference's own error. That allowance is time.tolerance, or {_EULER_ERROR:g} for Euler's methods, "
    "whose steps the reference repeats. The reference is a second solver on the same cells.",
    levels=[
        ("shipped", "adaptive"),
        *(("suction", method) for method in (*_EULER, "adaptive")),
        *(("pond", method) for method in ("backward-euler", "adaptive")),  # forward Euler cannot saturate
    ],
    measure=measure,
    judge=judge,
    plots=(Plot("bound (cm)", ("error (cm)",), by=("storm", "method"), bound="bound (cm)"),),
)
