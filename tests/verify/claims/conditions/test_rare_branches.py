"""Negative controls: a small fault in the source of one branch refutes the level that reaches it."""

import inspect
import os
import subprocess
import sys
from dataclasses import replace
from importlib import import_module
from textwrap import dedent

import pytest
from peririchards.solver.cells import threads
from peririchards.verify.claims.conditions import KIRCHHOFF, RARE_CASES
from peririchards.verify.running.examine import examine

# The level, the function, a part of its source, and what replaces that.
IN_PYTHON = [
    ("a surface that is nearly dry", "physics.means:head_at_kirchhoff", "np.expm1(u)", "np.expm1(u + 0.01)"),
    ("a pond without evaporation", "inputs.conditions:given_on", " or condition.storage)", ")"),
    ("a crack along a mirror", "plane.cracks:_length_of_faces", "1 if on_edge", "1.001 if on_edge"),
    ("a smooth flux on cosines", "plane.walls:_face_means", '== "cells"', '!= ""'),
    ("curves down to dry soil", "physics.soil:SoilCurves.conductivity", "[1]", "[1] * 1.001"),
    ("curves down to dry soil", "physics.soil:SoilCurves._at_head", "inf] = 0", "inf] = 1e-6"),
    ("curves down to dry soil", "physics.soil:_with_addresses", 'int(stratum["model"])', "0"),
]
IN_COMPILED_CODE = [
    ("drainage above its level", "compiled.boundaries:add_inflows", "abs(above)", "-above"),
    ("roots under a low demand", "compiled.roots:draw", "else roots.h3_low", "else 1.001 * roots.h3_low"),
    ("under a pond", "compiled.means:kirchhoff", " - soil.k_s * suction", ""),
    ("a surface past the driest head of the table", "compiled.means:kirchhoff", "else (0.0,", "else (1.0,"),
]


def verdict_at(level):
    claim = KIRCHHOFF if level in KIRCHHOFF.levels else RARE_CASES
    return examine(replace(claim, levels=[level])).verdict


def check_refuted(level, place, right, wrong):
    module, name = place.split(":")
    function = import_module(f"peririchards.solver.{module}")
    for part in name.split("."):
        function = getattr(function, part)
    source = dedent(inspect.getsource(function))
    assert source.count(right) == 1
    names = {}
    exec(source[source.index("def ") :].replace(right, wrong), function.__globals__, names)
    assert verdict_at(level) == "supported"
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(function, "__code__", names[function.__name__].__code__)
        assert verdict_at(level) == "refuted", place


@pytest.mark.parametrize("fault", IN_PYTHON, ids=lambda fault: fault[1])
def test_a_fault_in_python_is_refuted(fault):
    check_refuted(*fault)


@pytest.mark.slow
def test_a_fault_in_compiled_code_is_refuted():
    subprocess.run([sys.executable, __file__], env=os.environ | {"NUMBA_DISABLE_JIT": "1"}, check=True)


def test_a_thread_whose_flow_is_a_millionth_too_strong_is_refuted(monkeypatch):
    assert verdict_at("bonds in two threads") == "supported"
    right = threads.exchange_in_blocks

    def wrong(network, iterate, start, stop, gain):
        right(network, iterate, start, stop, gain)
        gain *= 1.000001 if start else 1

    monkeypatch.setattr(threads, "exchange_in_blocks", wrong)
    assert verdict_at("bonds in two threads") == "refuted"


if __name__ == "__main__":
    for each in IN_COMPILED_CODE:
        check_refuted(*each)
