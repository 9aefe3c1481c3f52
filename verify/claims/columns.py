"""The columns and the time methods on which the solver's claims are measured."""

from collections.abc import Mapping

from ...manufactured import closed
from ...model import Case, load_case
from ...solver.stepping.march import TIME_METHODS

# Loam is Carsel and Parrish's (1988), in cm and s. Its l, depth and kernel are chosen to differ from the
# examples', which share all of these and so could hide a constant written in their place.
_LOAM = {
    "column.depth": 50,
    "soil": {"theta_r": 0.078, "theta_s": 0.43, "alpha": 0.036, "n": 1.56, "k_s": 0.000289, "l": -1},
    "kernel": {"delta": 0.6, "scale": 2.5},
    "initial": {"theta": "0.27 + 0.06*cos(z/20 + 0.4)"},
}
_COLUMNS: dict[str, tuple[str, Mapping[str, object]]] = {
    "berino": ("berino", {}),
    "sand": ("sand", {"initial": {"theta": "0.181 + 0.0424*cos(pi*z/30)"}}),
    "loam": ("berino", _LOAM),
}
COLUMNS = tuple(_COLUMNS)
TIME_STEPPERS = tuple(TIME_METHODS)

# 40 cm of every kind of soil, in cm and days. No two layers share a parameter.
FOUR_LAYERS = [
    {"bottom": 10, "theta_r": 0.07, "theta_s": 0.42, "alpha": 0.035, "n": 1.6, "k_s": 22, "l": 0.8}
    | {"air_entry": -4},
    {"bottom": 20, "model": "gardner", "theta_r": 0.04, "theta_s": 0.38, "alpha": 0.03, "k_s": 6},
    {"bottom": 30, "model": "haverkamp", "theta_r": 0.06, "theta_s": 0.33, "alpha": 900, "beta": 2.1}
    | {"k_s": 9, "a": 4000, "gamma": 2.6},
    {"bottom": 40, "theta_r": 0.09, "theta_s": 0.36, "alpha": 0.05, "n": 1.9, "k_s": 40, "l": -0.5}
    | {"air_entry": -1},
]


def closed_column(name: str, settings: Mapping[str, object] | None = None) -> Case:
    """A column with an analytic initial state, closed ends, no source, and output at its start and end."""
    example, changes = _COLUMNS[name]
    return closed(load_case(example, {**changes, "output": None})).with_settings(settings or {})


def fixed_step_orders() -> dict[str, int]:
    """Each method that takes the step it is given, and the order that it declares."""
    return {name: method.order for name, method in TIME_METHODS.items() if method.order is not None}
