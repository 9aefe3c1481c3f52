"""The error estimate of cells that meet a tolerance."""

import numpy as np
import pytest
from columns import FREE, column
from peririchards.model import InputError
from peririchards.solver import solve
from peririchards.solver.cells import refinement
from peririchards.solver.cells.estimate import Change, estimate_errors
from storms import estimates_over_errors, finer_run, random_storm


def ponded_clay(space):
    return column(
        units={"time": "h"},
        column={"depth": 80},
        soil={"name": "clay"},
        initial={"head": -500},
        top={"flux": 0.6, "max_head": 0},
        bottom=FREE,
        space={"method": "cells", **space},
        time={"end": 0.5, "method": "adaptive"},
        output={"depths": [72]},
    )


@pytest.mark.parametrize("tolerance", [0.1, 0.03, pytest.param(0.005, marks=pytest.mark.slow)])
def test_a_ponded_clay_is_within_its_estimate(tolerance):
    """Up to 128 cells it seems to converge, to 0.146. Then it turns back, to 0.1408."""
    run = solve(ponded_clay({"tolerance": tolerance}))
    assert abs(run.water.top - 0.1408) <= run.water_error_estimate.top <= tolerance * run.water.runoff
    assert not run.warnings


def test_an_estimate_that_the_limit_on_work_cuts_short_is_doubted(monkeypatch):
    monkeypatch.setattr(refinement, "_MOST_WORK", 0)
    (warning,) = solve(ponded_clay({"tolerance": 0.1})).warnings
    assert "do not yet converge" in warning


@pytest.mark.parametrize(
    ("changes", "converges"),
    [
        ([16, 4, 1], True),
        ([-4, -2, -1], True),
        ([16, 4, -1], False),
        ([16, -4, -1], False),
        ([16, 4, 3], False),
        ([3, 4, 1], False),
        ([4, 1], False),
    ],
)
def test_only_changes_that_fall_and_keep_their_sign_give_a_narrow_estimate(changes, converges):
    errors = estimate_errors([Change(0, np.array([[each, 0]])) for each in changes], depth=1)
    assert errors.water_converges == converges
    assert (errors.water[0] < 2 * np.abs(changes).max()) == converges


def test_a_sharp_front_does_not_drive_the_refinement_for_the_totals():
    soil = {"theta_r": 0, "theta_s": 0.35, "alpha": 0.015, "n": 1.5, "k_s": 3}
    space = {"method": "cells", "tolerance": 0.002, "totals_only": True}
    settings = {"column.depth": 500, "initial.head": "max(-800, -160*z)", "time.end": 30}
    run = solve(column(settings, soil=soil, top={"head": 0}, bottom=FREE, space=space))
    assert (run.unknowns, run.warnings) == (256, ()) and run.steps < 1500 and run.error_estimate > 0.002
    assert abs(run.water.top - 92.29) < run.water_error_estimate.top  # the converged value


def test_totals_only_goes_with_a_tolerance():
    with pytest.raises(InputError, match="totals_only: it needs"):
        ponded_clay({"count": 50, "totals_only": True})
    case = ponded_clay({"tolerance": 0.1, "totals_only": True})
    assert case.with_settings({"space.tolerance": 0.01}).space.totals_only
    assert not case.with_settings({"space.count": 50}).space.totals_only


@pytest.mark.slow
def test_the_estimates_hold_on_random_storms(monkeypatch):
    """The rule was chosen on seeds 0 to 71. A lower limit on work keeps the finer runs affordable."""
    monkeypatch.setattr(refinement, "_MOST_WORK", 2e6)
    ratios = []
    for seed in range(1000, 1100):
        run = solve(random_storm(seed))
        ratios.append(estimates_over_errors(run, finer_run(run, 8 if run.unknowns < 1000 else 4)))
        print(seed, run.unknowns, len(run.warnings), *np.round(ratios[-1], 2), flush=True)
    least = np.array([min(each, default=np.inf) for each in ratios])
    assert (least >= 1).sum() >= 98 and least.min() >= 0.5
    assert np.median(np.concatenate(ratios)) < 10
