"""A season on a few equal cells, by backward Euler, with the ponds as unknowns of their own."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from .soils import Array, Soil

InTime = Callable[[float], float]


class Season(NamedTuple):
    soil: Soil
    depth: float
    cells: int
    horizon: float  # of the uniform kernel with power 0
    head: float  # at the start
    rain: InTime
    evaporation: InTime
    transpiration: InTime
    min_head: InTime
    max_head: float
    storage: float
    outflow: Callable[[float], float]  # at the bottom's head
    roots_above: Callable[[Array], Array]  # the share of the roots above a depth
    stress: Callable[[Array, float], Array]  # of the head and the demand
    compensation: float


def _bonds(season: Season, dz: float) -> Array:
    """For cells 1, 2, … apart: the kernel's second moment under each hat, over the distance squared."""
    from scipy.integrate import quad

    if not season.horizon:
        return np.array([dz**-2])
    k = np.arange(np.ceil(season.horizon / dz) + 1)
    hats = [lambda xi, n=n: 3 * xi**2 / season.horizon**3 * max(0, 1 - abs(xi / dz - n)) for n in k]
    moments = np.array([quad(hat, 0, season.horizon, points=k[1:-1] * dz)[0] for hat in hats])
    moments[1] += moments[0]
    return moments[1:] / (k[1:] * dz) ** 2


def march(season: Season, end: float, steps: int) -> dict[str, Array]:
    """θ and each total, at the start and after each step."""
    from scipy.optimize import root

    soil = season.soil
    n = season.cells
    dt = end / steps
    dz = season.depth / season.cells
    z = (np.arange(n) + 0.5) * dz
    bonds = _bonds(season, dz)
    weights = np.concatenate([[0], bonds, np.zeros(n)])[np.abs(np.subtract.outer(range(n), range(n)))]
    cut = np.cumsum((bonds * np.arange(1, bonds.size + 1))[::-1])[::-1]
    shares = cut / cut.sum()
    m = bonds.size
    roots = np.diff(season.roots_above(np.arange(n + 1) * dz))

    def step(unknowns: Array, theta: Array, ponds: Array, t: float) -> tuple[Array, list[float]]:
        head, pond = unknowns[:n], unknowns[n:]
        limits = (season.min_head(t), season.max_head)
        conductivities = soil.conductivity_at_head(np.concatenate([head, limits]))
        k = conductivities[:n]
        k_dry, k_wet = conductivities[n:]
        potential = head - z
        gain = dz * (weights * np.add.outer(k, k) / 2 * (potential - potential[:, None])).sum(axis=1)

        def darcy(k_surface: float, surface_head: Array | float) -> Array:
            return (k[:m] + k_surface) / 2 * (surface_head - potential[:m]) / z[:m]

        offered = ponds / dt + season.rain(t) - season.evaporation(t)
        unmet = np.maximum(np.minimum(darcy(k_dry, season.min_head(t)), 0) - offered, 0)
        top = np.minimum(offered + unmet, darcy(k_wet, season.max_head + pond))
        left = dt * (offered + unmet - top)
        bottom = -season.outflow(potential[-1] + season.depth)
        demand = season.transpiration(t)
        drawn = season.stress(head, demand) * roots
        uptake = -demand * drawn / max(drawn.sum(), season.compensation)
        gain += uptake
        gain[:m] += shares * top
        gain[-m:] += shares[::-1] * bottom
        kept = np.minimum(left, season.storage)
        flows = [shares @ top, bottom, uptake.sum(), season.evaporation(t) - shares @ unmet]
        residual = np.concatenate([soil.water_content(head) - theta - dt * gain / dz, (pond - kept) / dz])
        return residual, [*flows, shares @ (left - kept) / dt, shares @ (kept - ponds) / dt]

    state = np.append(np.full(n, float(season.head)), np.zeros(m))
    thetas, totals = [soil.water_content(state[:n])], [np.zeros(6)]
    for t in dt * (np.arange(1, steps + 1) - 1e-12):  # a step's end belongs to the data before it
        known = (thetas[-1], state[n:], t)
        state = root(lambda x, known=known: step(x, *known)[0], state, tol=1e-13).x
        residual, flows = step(state, *known)
        if np.abs(residual).max() > 1e-11:
            raise ArithmeticError(f"The reference's step to t = {t:g} did not converge.")
        thetas.append(soil.water_content(state[:n]))
        totals.append(totals[-1] + dt * np.array(flows))
    names = ("top", "bottom", "uptake", "evaporation", "runoff", "pond")
    return {"theta": np.array(thetas), **dict(zip(names, np.transpose(totals), strict=True))}
