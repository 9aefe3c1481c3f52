"""A few cells of a plane at horizon 0, by backward Euler, face by face. Cracks run along the faces."""

from collections.abc import Callable, Sequence
from itertools import product
from typing import NamedTuple

import numpy as np

from ..soils import Array, Soil

Datum = Callable[[float, float, float], float]  # of x, z and t


class Surface(NamedTuple):
    """A stretch of wall or a crack, from (x, z) = a to b, with its condition."""

    total: str
    a: tuple[float, float]
    b: tuple[float, float]
    opens: float = 0
    head: Datum | None = None
    theta: Datum | None = None
    flux: Datum = lambda x, z, t: 0
    evaporation: Datum = lambda x, z, t: 0
    min_head: Datum | None = None
    max_head: float | None = None
    storage: float = 0


class Plane(NamedTuple):
    soil_at: Callable[[float], Soil]
    x: Array  # the centres
    z: Array
    head: Callable[[float, float], float]  # at the start
    surfaces: Sequence[Surface]
    gain: Callable[[Array, float], dict[str, Array]]  # each total's water for head[x, z] and a time


class _Face(NamedTuple):
    surface: Surface
    cell: tuple[int, int]
    length: float
    distance: float
    x: float
    z: float


def _faces(plane: Plane, sizes: tuple[float, float]) -> list[_Face]:
    faces = []
    for surface, (i, x), (j, z) in product(plane.surfaces, enumerate(plane.x), enumerate(plane.z)):
        centre = (x, z)
        along = int(surface.a[0] == surface.b[0])
        first = max(centre[along] - sizes[along] / 2, surface.a[along])
        last = min(centre[along] + sizes[along] / 2, surface.b[along])
        distance = abs(centre[1 - along] - surface.a[1 - along])
        place = list(surface.a)
        if last > first and distance < sizes[1 - along]:
            place[along] = (first + last) / 2
            faces.append(_Face(surface, (i, j), last - first, distance, *place))
    return faces


def _inflow(
    face: _Face, soil: Soil, k: float, potential: float, pond: float, t: float, dt: float
) -> list[float]:
    """The flux, the evaporation, what overflows, and the pond that is left. `pond` is the one before."""
    surface = face.surface
    where = (face.x, face.z, t)

    def darcy(head: float) -> tuple[float, float]:
        conductance = (k + soil.conductivity_at_head(head)) / 2 / face.distance
        return conductance * (head - face.z - potential), conductance

    if held := surface.head or surface.theta:
        return [darcy(held(*where) if surface.head else soil.head(held(*where)))[0], 0, 0, 0]
    offered = pond / dt + surface.flux(*where) - surface.evaporation(*where)
    unmet = max(min(darcy(surface.min_head(*where))[0], 0) - offered, 0) if surface.min_head else 0
    flux = offered + unmet
    depth = 0.0
    if surface.max_head is not None:
        most, conductance = darcy(surface.max_head)
        depth = float(np.clip(dt * (flux - most) / (1 + dt * conductance), 0, surface.storage))
        flux = min(flux, most + conductance * depth)
    return [flux, max(surface.evaporation(*where) - unmet, 0), offered + unmet - flux - depth / dt, depth]


def march(plane: Plane, times: Array) -> dict[str, Array]:
    """θ[x, z], the head and each total, at each of the times."""
    from scipy.optimize import root

    dx, dz = 2 * plane.x[0], 2 * plane.z[0]
    soils = [plane.soil_at(z) for z in plane.z]
    faces = _faces(plane, (dx, dz))

    def curve(name: str, head: Array) -> Array:
        return np.column_stack(
            [getattr(soil, name)(column) for soil, column in zip(soils, head.T, strict=True)]
        )

    def step(
        head: Array, theta: Array, ponds: Array, t: float, dt: float
    ) -> tuple[Array, dict[str, float], Array]:
        k = curve("conductivity_at_head", head)
        potential = head - plane.z
        rightwards = (k[1:] + k[:-1]) / 2 * -np.diff(potential, axis=0) * dz / dx
        downwards = (k[:, 1:] + k[:, :-1]) / 2 * -np.diff(potential, axis=1) * dx / dz
        gains = plane.gain(head, t)
        ponds = ponds.copy()
        gain = sum(gains.values()) + 0 * head
        flows = {name: each.sum() for name, each in gains.items()}
        flows |= dict.fromkeys(
            ("top", "bottom", "left", "right", "cracks", "evaporation", "runoff", "pond"), 0.0
        )
        for number, face in enumerate(faces):
            i, j = face.cell
            surface = face.surface
            before = ponds[number]
            if surface.opens > t:
                continue
            if surface.total == "cracks" and face.x > plane.x[i]:
                rightwards[i, j] = 0
            if surface.total == "cracks" and face.z > plane.z[j]:
                downwards[i, j] = 0
            flux, evaporated, spilt, ponds[number] = _inflow(
                face, plane.soil_at(face.z), k[i, j], potential[i, j], before, t, dt
            )
            gain[i, j] += face.length * flux
            added = {surface.total: flux, "evaporation": evaporated, "pond": (ponds[number] - before) / dt}
            for name, amount in (added | {"runoff": spilt * (surface.total == "top")}).items():
                flows[name] += face.length * amount
        gain -= np.diff(rightwards, axis=0, prepend=0, append=0) + np.diff(
            downwards, axis=1, prepend=0, append=0
        )
        return curve("water_content", head) - theta - dt * gain / (dx * dz), flows, ponds

    heads = [np.array([[plane.head(x, z) for z in plane.z] for x in plane.x])]
    ponds = np.zeros(len(faces))
    amounts = []
    for t, dt in zip(
        times[1:] * (1 - 1e-14), np.diff(times), strict=True
    ):  # a step's end has the data before it
        known = (curve("water_content", heads[-1]), ponds, t, dt)
        shape = heads[0].shape
        found = root(
            lambda h, known=known, shape=shape: step(h.reshape(shape), *known)[0].ravel(),
            heads[-1].ravel(),
            tol=1e-13,
        )
        heads.append(found.x.reshape(shape))
        residual, flows, ponds = step(heads[-1], *known)
        if np.abs(residual).max() > 1e-11:
            raise ArithmeticError(f"The reference's step to t = {t:g} did not converge.")
        amounts.append({name: dt * flow for name, flow in flows.items()})
    totals = {name: np.cumsum([0, *(each[name] for each in amounts)]) for name in amounts[0]}
    return {"head": np.array(heads), "theta": np.array([curve("water_content", h) for h in heads]), **totals}
