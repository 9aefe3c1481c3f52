"""Celia's Haverkamp problem as others would solve it. Each gives θ in equal cells, from the top down."""

from importlib import import_module

import numpy as np
from scipy.integrate import odeint

DEPTH, END, WET, DRY = 40.0, 360.0, -20.7, -61.5
THETA_R, SPAN, ALPHA, BETA, K_S, A, GAMMA = 0.075, 0.212, 1.611e6, 3.96, 0.00944, 1.175e6, 4.74
FORMS = ("θ", "h")


def water_content(head: np.ndarray | float) -> np.ndarray:
    return THETA_R + SPAN * ALPHA / (ALPHA + np.abs(head) ** BETA)


def by_lsoda(count: int, form: str, tolerance: float) -> np.ndarray:
    """Arithmetic means of K, and ends half a cell away. `odeint` keeps LSODA's loop out of Python."""
    width = DEPTH / count
    suction = np.full(count + 2, -DRY)
    suction[0] = -WET
    inner, per_gap = suction[1:-1], 1 / np.r_[width / 2, np.full(count - 1, width), width / 2]

    def gain() -> np.ndarray:
        half_k = (K_S * A / 2 / width) / (A + suction**GAMMA)
        flux = (half_k[:-1] + half_k[1:]) * ((suction[1:] - suction[:-1]) * per_gap + 1)
        return flux[:-1] - flux[1:]

    def theta_rate(theta: np.ndarray, _: float) -> np.ndarray:
        np.power(SPAN * ALPHA / (theta - THETA_R) - ALPHA, 1 / BETA, out=inner)
        return gain()

    def suction_rate(now: np.ndarray, _: float) -> np.ndarray:
        inner[:] = now
        power = now ** (BETA - 1)
        return gain() * (ALPHA + power * now) ** 2 / (-SPAN * ALPHA * BETA * power)

    rate, start = (theta_rate, water_content(inner)) if form == "θ" else (suction_rate, inner.copy())
    last = odeint(rate, start, [0, END], ml=1, mu=1, rtol=tolerance, atol=0, mxstep=100_000)[-1]
    return last if form == "θ" else water_content(last)


def by_simpeg(count: int, steps: int) -> np.ndarray:
    """Its defaults: the mixed form and Picard's iteration. Its Newton's method diverges on this front."""
    discretize, solvers, richards = map(import_module, ("discretize", "pymatsolver", "simpeg.flow.richards"))
    mesh = discretize.TensorMesh([np.full(count, DEPTH / count)])  # its axis points up
    mesh.set_cell_gradient_BC("dirichlet")
    conductivity, retention = richards.empirical.haverkamp(
        mesh, theta_r=THETA_R, theta_s=THETA_R + SPAN, alpha=ALPHA, beta=BETA, Ks=K_S, A=A, gamma=GAMMA
    )
    simulation = richards.SimulationNDCellCentered(
        mesh,
        hydraulic_conductivity=conductivity,
        water_retention=retention,
        boundary_conditions=np.array([DRY, WET]),
        initial_conditions=np.full(count, DRY),
        time_steps=[(END / steps, steps)],
        solver=solvers.SolverLU,
    )
    return retention(simulation.fields()[-1])[::-1]
