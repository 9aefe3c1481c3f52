# u = T_{N+1}/(N+1) - T_{N-1}/(N-1). The lemma bounds the printed ratio by a constant.
import numpy as np
from numpy.polynomial import Chebyshev


def h1_norm(u: Chebyshev) -> float:
    return np.sqrt(sum(np.pi / 2 * (f.coef[0] ** 2 + np.dot(f.coef, f.coef)) for f in (u, u.deriv())))


for N in (16, 64, 256, 1024):
    u = Chebyshev.basis(N + 1) / (N + 1) - Chebyshev.basis(N - 1) / (N - 1)
    print(f"N = {N}: |u - P_N u|/|u| in H1_w is {h1_norm(u - u.cutdeg(N)) / h1_norm(u):.9e}")
