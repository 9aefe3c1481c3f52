"""What cells take of a case's data: their means, so that the water put in is the integral of the formula."""

from collections.abc import Mapping
from functools import partial
from typing import NamedTuple

import numpy as np

from ...model import Case, Formula, InputError
from ...model.formula import Apply, subtrees
from ..numerics.arrays import Mask, Vector
from ..numerics.cell_means import CellMeans
from ..physics.soil import soil_curves

_SAME_THETA = 1e-12  # the round-off of a mean
_AT_REST = 1e-6  # of the depth: the potential of a hydrostatic profile, whose rows are rounded, varies less
_ON_A_FACE = 1e-9  # of the depth


class Faces(NamedTuple):
    x: Vector  # only 0, in a column
    z: Vector


def faces_of(case: Case, centres: Vector, volumes: Vector) -> Faces:
    x = np.linspace(0, float(case.column.width), case.across + 1) if case.column.width else np.zeros(1)
    heights = volumes[:: case.across] * case.across / float(case.column.width or 1)
    bottoms = centres[:: case.across] + heights / 2
    return Faces(x, np.concatenate([[0], bottoms[:-1], [float(case.column.depth)]]))


class Start(NamedTuple):
    theta: Vector
    is_mean: Mask  # or else the cell keeps the state at its centre, and with it the head as written
    resolved: bool


def initial_means(case: Case, faces: Faces, z: Vector, x: Vector | float) -> Start | None:
    """The mean θ of each cell, whose centre is at x and z.

    None if the centres serve: for a smooth state that they resolve, and for one at rest.
    """
    formula = case.initial.theta or case.initial.head
    assert formula
    if _is_plain(formula):
        return None
    written = CellMeans(formula, *faces)
    if not written.needs_means(z, x):
        return None
    start = np.zeros(1)
    if case.initial.head:
        # The potential is level within each cell, though it may jump on a face, as across a crack.
        aside = np.diff(faces.z).min() / 4
        potentials = [formula(z + shift, 0.0, x) - z - shift for shift in (-aside, 0, aside)]
        if np.ptp([*potentials, written(start)[0] - z], axis=0).max() <= _AT_REST * faces.z[-1]:
            return None
    interfaces = list(map(float, case.interfaces))
    water = partial(_water_content, case)
    means = CellMeans(formula, *faces, function=water, breaks=interfaces)
    theta = means(start)[0]
    is_mean = ~(np.abs(theta - water(z, start, np.asarray(x))) <= _SAME_THETA)
    for depth in interfaces:  # a cell has one soil, which may be unable to hold the mean of two
        if np.abs(faces.z - depth).min() > _ON_A_FACE * faces.z[-1]:
            is_mean.reshape(-1, case.across)[faces.z.searchsorted(depth) - 1] = False
    return Start(theta, is_mean, means.resolved)


def _is_plain(formula: Formula) -> bool:
    """Whether it is a constant, or is made of sums, products and constant divisors."""
    for node in subtrees(formula.tree):
        if isinstance(node, Apply) and node.operation not in ("+", "-", "*", "neg"):
            varying = node.arguments[1] if node.operation == "/" else node
            if any(each in ("x", "z") for each in subtrees(varying)):
                return False
    return True


def _water_content(case: Case, z: Vector, t: Vector, x: Vector) -> Vector:
    if case.initial.head:
        return soil_curves(case, z).water_content(case.initial.head(z, t, x))
    assert case.initial.theta
    theta = case.initial.theta(z, t, x)
    driest = min(float(layer.soil.theta_r) for layer in case.strata)
    wettest = max(float(layer.soil.theta_s) for layer in case.strata)
    # A mean would hide a thin band that no soil can hold.
    if (outside := (theta < driest - _SAME_THETA) | (theta > wettest + _SAME_THETA)).any():
        depth = np.broadcast_to(z, theta.shape)[outside][0]
        raise InputError(
            f"initial: the water content at z = {depth:.6g} is {theta[outside][0]:.6g}. "
            f"Keep it above theta_r = {driest:.6g}, up to theta_s = {wettest:.6g}."
        )
    return theta


def source_means(case: Case, faces: Faces) -> CellMeans | None:
    """None if the source is the same everywhere."""
    rate = case.source and case.source.rate
    if isinstance(rate, Formula) and (rate.uses("z") or rate.uses("x")):
        return CellMeans(rate, *faces, float(case.time.end))
    return None


def unresolved_warnings(resolved: Mapping[str, bool]) -> list[str]:
    """Given, for each key of the case, whether its means were found."""
    return [
        f"{key} changes too fast to be integrated over the cells, so its water may be wrong. "
        "Remove its poles and its fastest waves."
        for key, is_resolved in resolved.items()
        if not is_resolved
    ]
