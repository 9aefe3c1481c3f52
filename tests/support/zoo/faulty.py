"""Solvers with one mistake each, and the orders that their authors would declare."""

from . import equations, grids, matrices, steppers
from .assembly import second_order, spectral

_EULER = {"step": steppers.forward_euler, "time_order": 1}

# A missed step costs O(dt), so Euler's method still converges to the right answer at its declared order.
# Orders cannot show this. Only an exactness test can: θ linear in time, or a run of one step.
INVISIBLE = {"one step short, Euler": spectral(steps_missed=1, **_EULER)}

FAULTY = {
    # The physics
    "geometric mean": second_order(change=equations.geometric_mean),
    "harmonic mean": spectral(change=equations.harmonic_mean),
    "conductivity of one end of the bond": second_order(grids.cells, change=equations.own_conductivity),
    "mean not halved": spectral(grids.legendre, change=equations.unhalved_mean),
    "gravity dropped": second_order(change=equations.no_gravity, **_EULER),
    "gravity flipped": spectral(change=equations.gravity_up),
    "suction taken for head": second_order(change=equations.suction_for_head),
    "wrong Mualem exponent": second_order(grids.stretched, change=equations.mualem_exponent_one),
    "frozen conductivity": second_order(change=equations.frozen_conductivity),
    "conductivity from a coarse table": spectral(change=equations.tabulated_conductivity),
    "source dropped": second_order(grids.cells, change=equations.no_source),
    "source taken for a sink": spectral(change=equations.source_as_sink),
    "source frozen at the start": spectral(change=equations.frozen_source, **_EULER),
    "pinned ends": spectral(change=equations.pinned_ends),
    "ends copied from their neighbours": second_order(change=equations.copied_ends),
    # The integral
    "constant beta": spectral(matrix=matrices.constant_beta),
    "uncut kernel": second_order(matrix=matrices.uncut),
    "periodic column": second_order(grids.cells, matrix=matrices.periodic),
    "kernel off by 0.1%, hats": second_order(matrix=matrices.slightly_strong),
    "kernel off by 0.1%, cells, Euler": second_order(grids.cells, matrix=matrices.slightly_strong, **_EULER),
    "kernel off by 0.1%, Chebyshev": spectral(matrix=matrices.slightly_strong),
    "kernel off by 0.1%, Chebyshev, Euler": spectral(matrix=matrices.slightly_strong, **_EULER),
    "missing map factor": spectral(matrix=matrices.without_map_factor),
    "reversed nodes": spectral(reverse_values=True),
    "wrong end weights": second_order(matrix=matrices.whole_end_weights),
    "last node left out of the sum": second_order(grids.cells, matrix=matrices.last_node_skipped),
    "bonds downward only": second_order(matrix=matrices.one_sided),
    "transposed matrix": spectral(matrix=matrices.transposed),
    "printed formula": spectral(matrix=matrices.printed, **_EULER),
    # An even count puts a node on the jump at half the column. An odd one would be second order by luck.
    "nodal kernel sums": second_order(grids.even_vertices, matrix=matrices.nodal_sums),
    "nodal kernel sums, Chebyshev": spectral(matrix=matrices.nodal_sums),
    "quadrature across the kernel's kinks": spectral(grids.legendre, matrix=matrices.unsplit),
    "cell values at the cells' edges": second_order(grids.left_edges),
    "single precision": spectral(change=equations.single_precision),
    # The time steps
    "stale source time, Heun": second_order(step=steppers.stale_heun),
    "stale source time, Crank-Nicolson": spectral(step=steppers.stale_crank_nicolson),
    "off-centre Crank-Nicolson": spectral(step=steppers.off_centre_crank_nicolson),
    "Heun without its predictor": second_order(step=steppers.heun_without_predictor),
    "BDF2 without a starting step": spectral(step=steppers.bdf2_without_start),
    "one step short, Heun": second_order(steps_missed=1),
    "wrong Jacobian, Rosenbrock": spectral(
        step=steppers.rosenbrock, change=equations.jacobian_without_slope_of_k
    ),
    # The declaration
    "hats declared spectral": spectral(grids.vertices),
    "forward Euler declared second order": spectral(step=steppers.forward_euler),
    "backward Euler declared second order": second_order(grids.cells, steppers.backward_euler),
    **INVISIBLE,
}
