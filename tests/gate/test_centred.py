"""The gate under a centred kernel. Run as a script, this file tries every shape and power."""

import pytest
from in_process import check_here
from peririchards.examples import cell_solver
from peririchards.model import load_case
from zoo import Solver, centred


def berino(shape, power):
    return load_case("berino", {"kernel": {"shape": shape, "horizon": 3, "power": power}})


def solvers(shape, power):
    example = {"the example": Solver(cell_solver.solve, 2, 2)}
    return centred.right(power) | example, centred.faulty(shape, power)


KERNEL = "uniform", 1  # the others cost a table each
RIGHT, FAULTY = solvers(*KERNEL)


@pytest.mark.parametrize("name", RIGHT)
def test_a_right_solver_passes(name):
    report = check_here(*RIGHT[name], berino(*KERNEL))
    assert report.passed, report.summary


@pytest.mark.parametrize("name", FAULTY)
def test_a_fault_is_caught_by_the_study_that_it_belongs_to(name):
    report = check_here(*FAULTY[name], berino(*KERNEL))
    study = centred.STUDIES.get(name, "space-order")
    assert study in report.failed and (study == "space-order" or report.failed == (study,)), report.summary


if __name__ == "__main__":
    wrong = []
    for kernel in ((shape, power) for shape in ("uniform", "triangular") for power in (0, 1, 2)):
        for due, group in zip((True, False), solvers(*kernel), strict=True):
            missed = [name for name in group if check_here(*group[name], berino(*kernel)).passed != due]
            print(
                *kernel,
                f"{len(group) - len(missed)} of {len(group)}",
                "pass" if due else "fail",
                *missed,
                flush=True,
            )
            wrong += missed
    raise SystemExit(bool(wrong))
