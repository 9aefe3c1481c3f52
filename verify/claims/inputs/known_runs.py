"""Case files whose whole result can be worked out by hand."""

from typing import NamedTuple

import numpy as np
from numpy.polynomial import Polynomial

from ...references.from_oracle import Array
from .impermeable_soil import ImpermeableSoil, cell_centres


class KnownRun(NamedTuple):
    """Its title, units and time method are the constants below."""

    case_file: str
    space: str
    times: Array
    depths: Array
    theta: Array
    head: Array
    water: dict[str, Array]  # the columns of water.csv, with a row for each step


TITLE, LENGTH, TIME, STEPPER = "Known run", "mm", "h", "forward-euler"
_SOIL = ImpermeableSoil(alpha=0.002)  # per mm
_COMMON = f"""
title = "{TITLE}"
units = {{ length = "{LENGTH}", time = "{TIME}" }}
column.depth = 400
initial.theta = "0.21 + z/5000"
soil.model = "gardner"
soil.theta_r = {_SOIL.theta_r}
soil.theta_s = {_SOIL.theta_s}
soil.alpha = {_SOIL.alpha}
time.method = "{STEPPER}"
"""


def shower() -> KnownRun:
    """Rain runs off a soil that passes no water. Then the top cell dries, while the others gain water."""
    case_file = f"""{_COMMON}
soil.k_s = 1e-40
kernel.horizon = 0
top = {{ flux = "where(t < 2, 3.7, -0.9)", max_head = 0 }}
bottom.flux = 0.35
source.rate = "z/250000"
space = {{ method = "cells", count = 5 }}
time.end = 6
time.step = 0.5
output.times = [0, 1.5, 4]
"""
    t = np.linspace(0, 6, 13)
    z = cell_centres(400, 5)
    width = 80
    outputs = [0, 3, 8, 12]
    top, bottom = -0.9 * np.maximum(t - 2, 0), 0.35 * t
    theta = 0.21 + z / 5000 + np.outer(t, z / 250000)
    theta[:, 0] += top / width
    theta[:, -1] += bottom / width
    water = {
        "time": t,
        "storage": width * theta.sum(axis=1),
        "top": top,
        "bottom": bottom,
        "source": 400**2 / 2 / 250000 * t,
        "runoff": 3.7 * np.minimum(t, 2),
        "imbalance": 0 * t,
    }
    return KnownRun(case_file, "cells", t[outputs], z, theta[outputs], _SOIL.head(theta[outputs]), water)


def leak() -> KnownRun:
    """Cells have no imbalance. One step of collocation on three nodes has a large one."""
    case_file = f"""{_COMMON}
soil.k_s = 200
kernel = {{ horizon = 300, power = 0 }}
space.degree = 2
time.end = 0.1
time.step = 0.1
"""
    t = np.array([0, 0.1])
    z = np.array([0.0, 200, 400])
    simpson = np.array([1, 4, 1]) * 400 / 6
    start = 0.21 + z / 5000
    potential, k = _SOIL.head(start) - z, 200 * np.exp(_SOIL.alpha * _SOIL.head(start))
    rate = np.empty(3)
    for node, depth in enumerate(z):
        exchange = Polynomial.fit(z, (k + k[node]) / 2 * (potential - potential[node]), 2).integ()
        rate[node] = 3 / 300**3 * (exchange(min(depth + 300, 400)) - exchange(max(depth - 300, 0)))
    theta = start + np.outer(t, rate)
    flows = dict.fromkeys(("top", "bottom", "source", "runoff"), 0 * t)
    water = {"time": t, "storage": theta @ simpson, **flows, "imbalance": t * (rate @ simpson)}
    return KnownRun(case_file, "chebyshev", t, z, theta, _SOIL.head(theta), water)
