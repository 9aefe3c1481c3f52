"""exp and log without branches or calls, so that the compiler can take several nodes at once.

The C library's versions are scalar, and took three quarters of a step. Each function here pairs a number
with that number less 1, and so also serves as expm1 or log1p. They are good to 4 units in the last place.
"""

from math import factorial, inf, nan

import numpy as np

from .jit import inlined

_LN2_HIGH = float.fromhex("0x1.62e42feep-1")  # short enough that its multiples are exact
_LN2_LOW = float.fromhex("0x1.a39ef35793c76p-33")
_ROUNDER = 1.5 * 2**52  # adding this leaves the nearest integer in the low bits
_ROOT_HALF_BITS = int(np.float64(0.5**0.5).view(np.int64))
_TINY = float(np.finfo(float).tiny)
# Taylor series, cut where the next term is under 2⁻⁵⁵ of the sum.
_EXP = tuple(1 / factorial(k) for k in range(2, 14))  # (eʳ − 1 − r)/r² for |r| ≤ ln 2/2
_ATANH = tuple(2 / (2 * k + 1) for k in range(1, 13))  # (2 atanh s − 2s)/s³ in s², for |s| ≤ 0.172


@inlined
def _polynomial(c: tuple[float, ...], x: float) -> float:
    """Twelve terms by Estrin's scheme, whose chain of dependent operations is short."""
    square = x * x
    low = (c[0] + c[1] * x) + (c[2] + c[3] * x) * square
    middle = (c[4] + c[5] * x) + (c[6] + c[7] * x) * square
    high = (c[8] + c[9] * x) + (c[10] + c[11] * x) * square
    return low + (middle + high * (square * square)) * (square * square)


@inlined
def exponential(x: float) -> tuple[float, float]:
    """eˣ and eˣ − 1. Beyond |x| = 708, where floats end, eˣ is 0 or inf."""
    shifted = x * (1 / (_LN2_HIGH + _LN2_LOW)) + _ROUNDER
    doublings = shifted - _ROUNDER
    r = (x - doublings * _LN2_HIGH) - doublings * _LN2_LOW
    scale = np.int64((np.float64(shifted).view(np.int64) + 1023) << 52).view(np.float64)
    excess = scale * (r + r * r * _polynomial(_EXP, r))
    beyond = inf if x > 0 else 0.0
    return (
        beyond if abs(x) > 708 else scale + excess,
        beyond - 1 if abs(x) > 708 else (scale - 1) + excess,
    )


@inlined
def logarithm(x: float, less_one: float) -> float:
    """log x, given also x − 1 to its own full precision. A subnormal x counts as 0."""
    bits = np.float64(x).view(np.int64)
    doublings = (bits - _ROOT_HALF_BITS) >> 52
    near_one = np.int64(bits - (doublings << 52)).view(np.float64)
    excess = less_one if doublings == 0 else near_one - 1
    s = excess / (2 + excess)
    whole = np.float64(np.int32(doublings))
    series = 2 * s + s * (s * s) * _polynomial(_ATANH, s * s)
    value = whole * _LN2_HIGH + (series + whole * _LN2_LOW)
    special = x if x > 1 else (-inf if x >= 0 else nan)
    return value if (x >= _TINY) & (x < inf) else special
