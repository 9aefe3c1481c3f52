"""Negative controls: each claim about the plane is refuted by a solver that is wrong in a small way."""

from dataclasses import replace

import numpy as np
import pytest
from peririchards.solver import run
from peririchards.solver.inputs import emitters
from peririchards.solver.plane import cells, cracks, grid, spectral, spectral_space, transform
from peririchards.verify.claims.plane import CLAIMS
from peririchards.verify.references.plane.exact import Tracy
from peririchards.verify.running.examine import examine


def changed(owner, name, change):
    def fault(patch):
        right = getattr(owner, name)
        patch.setattr(owner, name, lambda *given: change(right(*given)))

    return fault


def weights_times(factor):
    return changed(
        cells, "stencil_of", lambda stencil: stencil._replace(weights=stencil.weights * factor(stencil))
    )


def bonds_stop_at_mirrors(patch):
    patch.setattr(
        grid.Grid, "folded", lambda self, columns: (columns % self.across, columns // self.across == 0)
    )


cracks_leak = changed(cracks, "_first_met", lambda cut: 0.9 * cut)
long_faces = changed(cracks, "_length_of_faces", lambda length: 1.001 * length)
strong_kernel = changed(spectral_space, "from_above", lambda moments: 1.001 * moments)
strong_across = weights_times(lambda stencil: np.where(stencil.rows == 0, 1.05, 1))
CONTROLS = {
    "plane-transform": ([(7, 12)], [changed(transform, "to_cosines", lambda series: series * (1 + 1e-9))]),
    "plane-operator": (["uniform"], [strong_kernel]),
    "plane-cells-operator": (["cracks"], [cracks_leak]),
    "plane-orders": (["cosines"], [strong_kernel]),
    "plane-step-limit": (["cosines"], [changed(run, "sharp_limit", lambda limit: 0.95 * limit)]),
    "plane-filter": ([None, 4], [changed(spectral, "damping", np.sqrt)]),
    "plane-conditions": ([0], [strong_across, cracks_leak, long_faces]),
    "plane-outputs": (
        [("chebyshev", "forward-euler")],
        [changed(spectral, "_series_at", lambda theta: theta[:, ::-1])],
    ),
    "plane-invariants": ([0], [long_faces]),
    "plane-reductions": (["a crack right through", "a mirror"], [cracks_leak, bonds_stop_at_mirrors]),
    "tracy": ([("mirrors, steady, horizon", count) for count in (48, 96, 192)], [bonds_stop_at_mirrors]),
    "crack-row": ([(0, 16), (0, 32), (0, 64)], [cracks_leak]),
    "emitter": (
        [("a plane", count) for count in (16, 32, 64)],
        [changed(emitters, "_neighbours", lambda found: (found[0], np.array([1.0, 0])))],
    ),
    "vauclin": ([20, 40], [weights_times(lambda _: 1.3)]),
}


@pytest.mark.parametrize("claim", CLAIMS, ids=lambda claim: claim.id)
def test_a_wrong_solver_is_refuted(claim):
    levels, faults = CONTROLS[claim.id]
    for number, fault in enumerate(faults):
        with pytest.MonkeyPatch.context() as patch:
            fault(patch)
            assert examine(replace(claim, levels=levels)).verdict == "refuted", number
    if claim.id in ("tracy", "crack-row", "emitter", "vauclin"):  # where fewer levels alone could refute it
        assert examine(replace(claim, levels=levels)).passed


@pytest.mark.parametrize(
    ("has_mirrors", "time", "head"),
    [
        (True, 1e5, -5.23414966086174),
        (True, np.inf, -1.96712694232353),
        (False, 1e5, -4.88199228750507),
        (False, np.inf, -2.34024184544808),
    ],
)
def test_tracys_formula_gives_the_known_heads_at_the_centre(has_mirrors, time, head):
    found = np.log(Tracy(0.328, has_mirrors).saturation(7.62, 7.62, time)) / 0.328
    assert found == pytest.approx(head, abs=1e-12)
