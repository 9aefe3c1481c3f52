from dataclasses import replace
from math import log1p

import numpy as np
import pytest
from peririchards import oracle, solver
from peririchards.model import load_case
from peririchards.solver.collocation import printed
from peririchards.verify.claim import Verdict
from peririchards.verify.claims.paper import kernel_beta, transform_inverse
from peririchards.verify.running.examine import examine


def test_a_wrong_last_normaliser_refutes_the_inverse(monkeypatch):
    monkeypatch.setattr(transform_inverse, "normalisers", lambda n: np.array([np.pi, *[np.pi / 2] * n]))
    assert examine(transform_inverse.CLAIM).verdict == Verdict.REFUTED


@pytest.mark.parametrize("name", ["to_coefficients", "to_values"])
def test_a_slightly_wrong_fast_transform_refutes_the_inverse(monkeypatch, name):
    right = getattr(solver.chebyshev, name)
    monkeypatch.setattr(solver.chebyshev, name, lambda data: right(data) * (1 + 1e-11))
    assert examine(replace(transform_inverse.CLAIM, levels=(100,))).verdict == Verdict.REFUTED


@pytest.mark.parametrize("factor", [-1, 1 + 1e-13])
def test_a_wrong_closed_form_refutes_beta(monkeypatch, factor):
    monkeypatch.setattr(printed, "beta", lambda d: 2 * (1 + factor * (1 - d) / d * log1p(-d)))
    assert examine(kernel_beta.CLAIM).verdict == Verdict.REFUTED


def test_beta_is_the_integral_of_the_oracles_kernel():
    whole_line = float(oracle.kernel_integral(load_case("sand")))
    assert kernel_beta.integral(0.15) == pytest.approx(whole_line, rel=1e-15, abs=0)  # a few ε
