"""Lay out the cells, and work arrays, as the compiled steps take them."""

import numpy as np

from ...model import Case
from ..compiled.boundaries import SLOPES
from ..compiled.means import ARITHMETIC
from ..compiled.soil import at_head
from ..compiled.system import LINEAR_SYSTEM, Iterate, Network
from ..compiled.totals import TOTALS
from ..numerics.arrays import Indices, Records, Vector
from ..physics.means import compiled_kirchhoff, kirchhoff_table, takes_integral_mean
from ..physics.roots import parameters_of
from ..stepping.discretisation import Discretisation
from .chord import chords
from .grid import Cells, root_density


def network_of(case: Case, space: Discretisation) -> Network:
    cells = space.mesh
    contacts = space.boundary.contacts
    assert isinstance(cells, Cells)
    entries = np.searchsorted(band_offsets(cells.offsets), contacts["wall_node"] - contacts["node"])
    ponds = contacts.size * any(vars(each).get("storage") for each in case.conditions.values())
    tables = np.zeros((0, 2, 1))
    squares = np.zeros(0)
    interpolate = 0
    if takes_integral_mean(case):
        interpolate = compiled_kirchhoff().address
        tables = np.array([kirchhoff_table(layer.soil) for layer in case.strata])
        squares = np.diff(cells.nodes) ** 2
        squares[space.soil.strata["stop"][:-1] - 1] = ARITHMETIC  # two soils share no Φ
    roots = parameters_of(case.roots, float(case.column.width or 1), case.units.length)
    return Network(
        space.soil, chords(space.soil, cells.height), cells.nodes, cells.weights, 1 / cells.weights,
        cells.height, cells.offsets, cells.bonds, contacts, entries, ponds, tables, interpolate, squares,
        roots, root_density(case, cells), _wilting_water(space, roots),
    )  # fmt: skip


def _wilting_water(space: Discretisation, roots: Records) -> Vector:
    if not roots.size:
        return np.zeros(0)
    head, water, *unused = np.full((5, space.mesh.size), roots["h4"][0])
    at_head(space.soil, head, water, *unused)
    return water


def band_offsets(offsets: Indices) -> Indices:
    return np.concatenate([-offsets[::-1], [0], offsets])


def new_iterate(network: Network, head: Vector) -> Iterate:
    water, capacity, k, k_slope, potential, own_slope, residual, change, spare, response = np.zeros(
        (10, head.size)
    )
    return Iterate(
        head.copy(), water, capacity, k, k_slope, potential,
        np.zeros((2, head.size if len(network.kirchhoff) else 0)),
        np.zeros((2, network.density.size)), np.zeros(head.size + network.ponds + TOTALS), own_slope,
        np.zeros(network.contacts.size, SLOPES), residual, change, spare, response, np.zeros((5, 1)),
        np.zeros((head.size, 2 * network.offsets.size + 1)), np.zeros(1, LINEAR_SYSTEM)[0],
    )  # fmt: skip
