# One step (3.2) for the sand of Example 4.1, with N = 4, dt = 6 s and S = 0, at depths z = 15(1 - x) cm.
# A state is the list of Chebyshev coefficients of theta_s - theta. H = h + slope*x, up to a constant.
import numpy as np
from numpy.polynomial.chebyshev import chebval
from scipy.optimize import root

nodes, weights = np.polynomial.legendre.leggauss(200)
nodes, weights = (nodes + 1) / 2, weights / 2
edges = np.arccos([1, 0.15, 0, -0.15, -1])  # L has kinks there
angles = (edges[:-1, None] + np.outer(np.diff(edges), nodes)).ravel()
projection = np.cos(np.outer(range(5), angles)) * np.outer(np.diff(edges), weights).ravel() * 2 / np.pi
projection[0] /= 2


def curves(state: np.ndarray, x: np.ndarray, slope: float) -> tuple[np.ndarray, np.ndarray]:
    m = 1 - 1 / 1.56
    log_se = np.log1p(-chebval(x, state) / (0.287 - 0.075))
    k = 0.00094 * np.exp(log_se / 2) * (1 - (-np.expm1(log_se / m)) ** m) ** 2
    return k, -(np.expm1(-log_se / m) ** (1 - m)) / 0.036 + slope * x


def before(state: np.ndarray, slope: float, minus: np.ndarray | float = 0.0) -> np.ndarray:
    x = np.cos(angles)[:, None]
    k, H = curves(state, x, slope)
    L = 0
    for side in (-1, 1):
        width = np.clip(1 - side * x, 0.85, 1) - 0.85  # of the bonds that end within the column
        distance = 0.85 + width * nodes
        k_far, H_far = curves(state, np.clip(x + side * distance, -1, 1), slope)
        L += (width * (distance - 0.85) / 0.15 / distance * (k + k_far) / 2 * (H_far - H)) @ weights
    return state + 6 * projection @ L - minus


for potential, slope in [("h - z", 15), ("h + z", -15)]:
    first = np.array([0.0050005, 0.0049995 * np.sign(slope), 0, 0, 0])
    previous = before(first, slope)
    second = root(before, previous, args=(slope, previous), tol=1e-13).x
    apart = abs(chebval(np.cos(np.arange(5) * np.pi / 4), first - second)).max()
    residual = abs(before(second, slope, previous)).max()
    print(f"H = {potential}: the step from {previous}\nhas the solutions {first}\nand {second},")
    print(f"which are {apart:.6e} apart, with a residual of {residual:.1e}")
