"""Negative controls for the claims about seasons, and about cells that meet a tolerance."""

from dataclasses import replace

import pytest
from peririchards.solver.cells import grid, network, refinement
from peririchards.solver.stepping import problem
from peririchards.verify.claims import CLAIMS
from peririchards.verify.running.examine import examine


def scaled_field(owner, name, *path):
    """A function of the solver whose records have one field 1% too large."""

    def fault(patch):
        right = getattr(owner, name)

        def wrong(*arguments):
            part = result = right(*arguments)
            for step in path[:-1]:
                part = part[step]
            part[path[-1]] *= 1.01
            return result

        patch.setattr(owner, name, wrong)

    return fault


def thick_interface_cells(patch):
    patch.setattr(grid, "_INTERFACE_CELL", 0.5)


def bold_estimates(patch):
    right = refinement._change
    patch.setattr(
        refinement, "_change", lambda *runs: refinement.Change(*(each / 20 for each in right(*runs)))
    )


CONTROLS = [
    (
        "season",
        [("feddes", 0, "backward-euler")],
        [
            *(scaled_field(problem, "given_on", name) for name in ("demand", "storage", "drain_decay")),
            scaled_field(problem, "given_on", "lowest", "k"),
            *(scaled_field(network, "parameters_of", name) for name in ("compensation", "h2", "h3_low")),
        ],
    ),
    (
        "limited-ends",
        [("the greatest evaporation", "adaptive")],
        [scaled_field(problem, "given_on", "lowest", "potential")],
    ),
    ("integral-mean", [100, 200, 400], [thick_interface_cells]),
    ("cells-tolerance", [(1, 1e-3, False), (1, 1e-4, True)], [bold_estimates]),
]


@pytest.mark.parametrize(("name", "levels", "faults"), CONTROLS, ids=[name for name, *_ in CONTROLS])
def test_a_wrong_solver_is_refuted(name, levels, faults):
    (claim,) = (replace(claim, levels=levels) for claim in CLAIMS if claim.id == name)
    assert examine(claim).passed
    for number, fault in enumerate(faults):
        with pytest.MonkeyPatch.context() as patch:
            fault(patch)
            assert examine(claim).verdict == "refuted", number
