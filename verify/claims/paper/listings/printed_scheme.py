# Formula (2.8) and the integral (2.2) for Example 4.2 at the surface, x = 1. The depth is z = 15(1 - x) cm.
import numpy as np
from numpy.polynomial.chebyshev import chebfit
from scipy.integrate import quad


def curves(x: np.ndarray, gravity: tuple[int, int]) -> tuple[np.ndarray, np.ndarray]:
    se = (0.1972 - 0.0674 * np.cos((x + 1) * np.pi / 2) - 0.0286) / (0.3658 - 0.0286)
    m = 1 - 1 / 2.239
    k = 0.0063 * se**0.5 * (1 - (1 - se ** (1 / m)) ** m) ** 2
    return k, -((se ** (-1 / m) - 1) ** (1 - m)) / 0.028 + gravity[0] + gravity[1] * x


def flow(distance: float, gravity: tuple[int, int]) -> float:
    k, H = curves(np.array([1, 1 - distance]), gravity)
    return (distance - 0.85) / 0.15 / distance * k.mean() * (H[1] - H[0])


beta = 2 * (1 + 0.85 / 0.15 * np.log(0.85))
for potential, gravity in [("h - z", (-15, 15)), ("h + z", (15, -15)), ("h + x", (0, 1))]:
    integral = quad(flow, 0.85, 1, args=(gravity,))[0]
    for N in (16, 40, 100, 256):
        x = np.cos(np.arange(N + 1) * np.pi / N)
        k, H = curves(x, gravity)
        kernel = chebfit(x, (1 - 0.85 / np.maximum(abs(x), 0.85)) / 0.15, N)
        c_kH, c_H, c_k = (kernel @ chebfit(x, f, N) for f in (k * H, H, k))  # every T_k is 1 at x = 1
        printed = (c_kH + k[0] * c_H - H[0] * c_k - beta * k[0] * H[0]) / 2
        print(f"H = {potential}, N = {N}: formula {printed:.9e}, integral {integral:.9e}")
