# The initial state of Example 4.1. At order 2, N**2 times the relative error would stay bounded.
import numpy as np
from scipy.fft import dct

points = 2**18
x = np.cos((np.arange(points) + 0.5) * np.pi / points)
theta = np.where(x < 0, 0.1386 + 0.0594 * (x + 1), 0.2234 + 0.0254 * (x - 1))
coefficients = np.asarray(dct(theta, norm="ortho"))  # in the orthonormal basis of L2_w
for N in (16, 32, 64, 128, 256):
    error = np.linalg.norm(coefficients[N + 1 :]) / np.linalg.norm(coefficients)
    print(f"N = {N}: N**2 times the relative error is {N**2 * error:.6e}")
