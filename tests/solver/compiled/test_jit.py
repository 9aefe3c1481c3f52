"""Compiled code calls back into Python, and also runs without compilation."""

import json
import os
import subprocess
import sys

import numba
import numpy as np
import pytest
from peririchards.solver.compiled.pointers import call
from peririchards.solver.numerics.callback import Callback

RUNS = """
import json, tomllib
from peririchards.model import Case
from peririchards.solver import solve

soil = {"model": "van-genuchten", "theta_r": 0.05, "theta_s": 0.4, "alpha": 0.03, "n": 1.6, "k_s": 10}
base = {
    "soil": soil,
    "units": {"length": "cm", "time": "d"}, "column": {"depth": 8}, "initial": {"head": -80},
    "kernel": {"shape": "uniform", "horizon": 2}, "space": {"method": "cells", "count": 8},
    "time": {"end": 0.01, "method": "adaptive", "tolerance": 1e-3}, "top": {"flux": 2},
}
euler = {"end": 2e-4, "step": 1e-4}
roots = {"transpiration": 0.5, "density": "1", "stress": "s-shaped", "h50": -100, "p": 3}
changes = [
    {"top": {"flux": 200, "max_head": 0, "storage": 1}, "roots": roots},
    {"kernel": {"shape": "uniform", "horizon": 0}, "space": base["space"] | {"mean": "integral"},
     "time": euler | {"method": "backward-euler"}},
    {"space": {"method": "chebyshev", "degree": 6}, "time": euler | {"method": "forward-euler"},
     "output": {"depths": [1, 3]}},
    {"column": {"depth": 8, "width": 4}, "cracks": [{"points": [(2, 0), (2, 5)], "opens": 0.005}]},
    {"column": {"depth": 8, "width": 4}, "space": {"method": "chebyshev", "degree": 6},
     "time": euler | {"method": "forward-euler"}},
]
results = [solve(Case(**base | change)).theta.ravel().tolist() for change in changes]
"""


def test_columns_and_planes_give_the_same_without_compilation():
    script = RUNS + "import numba; print(json.dumps([numba.config.DISABLE_JIT, results]))"
    environment = os.environ | {"NUMBA_DISABLE_JIT": "1"}
    output = subprocess.check_output(
        [sys.executable, "-W", "error::RuntimeWarning", "-c", script], env=environment
    )
    is_disabled, interpreted = json.loads(output)
    exec(RUNS, compiled := {})
    assert is_disabled
    for one, other in zip(interpreted, compiled["results"], strict=True):
        # They differ by fused multiply-adds and the order of sums: round-off, over some tens of steps.
        assert one == pytest.approx(other, rel=1e-10)
        assert np.ptp(one) > 1e-5  # water has moved


def test_an_interrupt_in_a_callback_is_raised_afterwards():
    def interrupted():
        raise KeyboardInterrupt

    callback = Callback(interrupted)
    numba.njit(lambda address: call(address, ()))(callback.address)
    with pytest.raises(KeyboardInterrupt):
        callback.reraise()
