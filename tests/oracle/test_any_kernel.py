"""Weights as formulas, and fractional powers."""

from decimal import Decimal

import mpmath
import numpy as np
import pytest
from peririchards import manufactured, oracle, solver
from peririchards.model import InputError, load_case
from peririchards.solver.cells import grid
from peririchards.solver.collocation import pointwise, space
from peririchards.verify.claims.operator.any_kernel import ANY_KERNEL, ANY_KERNEL_CELLS
from peririchards.verify.running.examine import examine


def berino(space=None, **kernel):
    return load_case(
        "berino", {"kernel": {"horizon": 3, **kernel}, "top": None, "bottom": None, "space": space}
    )


# From mpmath at 140 digits, after a substitution that removes the pole, by a separate program.
@pytest.mark.parametrize(
    ("kernel", "values"),
    [
        ({"shape": "gaussian", "power": 0}, ("-3.98351235249599515e-4", "3.08264083761396039e-5")),
        ({"power": 1.5}, ("-3.49744063683005597e-4", "3.02592811508279292e-5")),
        ({"weight": "(1 - r**2)**2", "power": 2.5}, ("-1.95338944745954405e-4", "3.19050439013517158e-5")),
    ],
)
def test_every_digit_of_the_reference(kernel, values):
    found = oracle.operator(berino(**kernel), [1, "7.5"], digits=18)
    assert [Decimal(each.text) for each in found] == list(map(Decimal, values))


@pytest.mark.parametrize(
    ("weight", "function", "kinks"),
    [
        ("sqrt(1 - r**2)", lambda r: mpmath.sqrt(1 - r**2), []),
        ("where(r < 0.3, 0, 2)", lambda r: 2 * (r >= mpmath.mpf("0.3")), ["0.3"]),
        ("max(0, 0.5 - r**2)", lambda r: max(0, 0.5 - r**2), ["0.70710678118654752440084436"]),
    ],
)
def test_a_rough_weight_is_normalised_and_integrated(weight, function, kinks):
    """In saturated soil with H = z⁴, L at z is K·(12z² + 2·∫γξ⁴/∫γξ²)."""
    case = berino({"degree": 8}, weight=weight, power=0.5).with_settings({"initial": {"head": "z + z**4"}})
    with mpmath.workdps(30):
        fourth, second = (
            mpmath.quad(lambda r, p=p: function(r) * r**p, [0, *map(mpmath.mpf, kinks), 1])
            for p in (3.5, 1.5)
        )
        expected = mpmath.mpf("0.0063") * (12 * 100 + 2 * 9 * fourth / second)
        (value,) = oracle.operator(case, [10], digits=15)
        assert value.reached and abs(value.value - expected) <= value.error
    assert solver.operator(case, [10]) == pytest.approx(float(expected), rel=1e-10)  # heads of 1e6, rounded


def test_a_manufactured_solution_is_met_at_a_fractional_power():
    case = berino({"degree": 24}, weight="1 - r**2", power=1.5).with_settings(
        {"time": {"end": 2, "step": 0.05}, "output": None}
    )
    exact = manufactured.steady(case)
    run = solver.solve(case, initial=exact.initial, source=manufactured.source(case, exact, 1e-10))
    assert np.abs(run.theta[-1] - exact.initial(run.depths)).max() < 1e-8  # interpolation; L moves θ by 1e-3


@pytest.mark.parametrize(
    ("act", "reason"),
    [
        (lambda: berino(weight="1 - 2*r"), "negative at r = 1"),
        (lambda: berino(weight="1/r"), "not finite"),
        (lambda: berino(weight="0*r"), "cannot be normalised"),
        (lambda: berino(weight="z"), "unknown name"),
        (lambda: berino(power=3), "under 3"),
        (lambda: solver.solve(berino(power=2.5)), "kernel.power"),
        (lambda: oracle.certify(berino(power=1.5), [5]), "certify takes 0, 1 or 2"),
        (lambda: oracle.certify(berino(weight="1"), [5]), "certify does not know"),
        (lambda: oracle.operator(berino(weight="sqrt(r)"), [5], digits=5), "analytic at r = 0"),
    ],
)
def test_refusals_give_their_reason(act, reason):
    with pytest.raises(InputError, match=reason):
        act()


@pytest.mark.parametrize(
    ("claim", "module"), [(ANY_KERNEL, space), (ANY_KERNEL_CELLS, grid)], ids=["collocation", "cells"]
)
def test_a_power_that_is_rounded_down_fails_the_claims(monkeypatch, claim, module):
    right = module.kernel_of
    for owner in (module, pointwise):
        monkeypatch.setattr(
            owner,
            "kernel_of",
            lambda case: right(case.with_settings({"kernel.power": int(case.kernel.power)})),
        )
    assert not examine(claim).passed
