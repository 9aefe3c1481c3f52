"""The heads that a case holds, and those that a problem goes through."""

from typing import Any

import numpy as np

from ....model import Case
from ...references.soils import Soil, plain_soil
from .trial import Trial

Span = tuple[float, float]  # the lowest head and the highest


def heads_held(case: Case) -> Span:
    """At its start, and where its boundary gives or limits the head."""
    depth, width = float(case.column.depth), float(case.column.width or 0)
    z, x = np.linspace(0, depth, 201), np.linspace(0, width, 21 if width else 1)[:, None]
    t = np.linspace(0, float(case.time.end), 201)[:, None, None]
    found = [_heads_of(case, case.initial, z, 0.0, x)]
    for stretch in case.stretches:
        given, along = stretch.condition, np.linspace(float(stretch.start), float(stretch.stop), 21)
        places = {
            "top": (0.0, along),
            "bottom": (depth, along),
            "left": (along, 0.0),
            "right": (along, width),
        }
        at_z, at_x = places[stretch.side]
        found.append(_heads_of(case, given, at_z, t, at_x))
        if given.min_head:
            found.append(given.min_head(at_z, t, at_x))
        if given.highest_head is not None:
            found.append(float(given.highest_head))
    heads = np.concatenate([np.ravel(each) for each in found])
    return float(np.nanmin(heads)), float(np.nanmax(heads))


def _heads_of(case: Case, given: Any, z: Any, t: Any, x: Any) -> Any:
    if given.head:
        return given.head(z, t, x)
    if not given.theta:
        return []
    theta = given.theta(z, t, x)
    layers = np.broadcast_to(np.searchsorted(list(map(float, case.interfaces)), z, "right"), theta.shape)
    soils = (plain_soil(layer.soil) for layer in case.strata)
    return np.concatenate([_head(soil, theta[layers == number]) for number, soil in enumerate(soils)])


def _head(soil: Soil, theta: Any) -> Any:
    with np.errstate(all="ignore"):
        return np.minimum(soil.head(np.clip(theta, soil.theta_r, soil.theta_s)), soil.head(soil.theta_s))


def heads_of_trial(trial: Trial) -> Span:
    """At its end, where its error is measured."""
    problem = trial.problem
    z = np.linspace(0, problem.depth, 201)
    nodes = np.array([np.zeros_like(z), z]) if problem.width else z
    heads = problem.head(trial.exact(nodes, problem.end), z)
    return float(heads.min()), float(heads.max())
