import sys

import numpy as np
import pytest
from in_process import check_here
from peririchards.examples import cell_solver


def returning(make):
    return lambda problem, n, steps: make(np.linspace(0, problem.depth, n), np.full(n, 0.2))


def moving_nodes(problem, n, steps):
    z = np.linspace(0, problem.depth, n + steps)
    return z, problem.initial(z)


def overwrites_breaks(problem, n, steps):
    problem.kernel_breaks[0] = 0


UNUSABLE = {
    "raised ZeroDivisionError: division by zero (test_answers.py, line": lambda *_: 1 / 0,
    "exited with status 0": lambda *_: sys.exit(0),
    "returned NoneType": lambda *_: None,
    "not the pair": returning(lambda z, theta: theta),
    "of real arrays": returning(lambda z, theta: (z, theta + 1j)),
    "wrong shape": returning(lambda z, theta: (z, theta[1:])),
    "end time alone": returning(lambda z, theta: (z, [theta, theta])),
    "NaN": returning(lambda z, theta: (z, np.where(z > 9, np.nan, theta))),
    "blew up": returning(lambda z, theta: (z, theta * 1e308)),
    "depth -1, outside": returning(lambda z, theta: (z - 1, theta)),
    "depth nan": returning(lambda z, theta: (z * np.nan, theta)),
    "0 distinct": returning(lambda z, theta: ([], [])),
    "1 distinct": returning(lambda z, theta: (0 * z, theta)),
    "in one gap": returning(lambda z, theta: (z / 30, theta)),
    "different nodes": moving_nodes,
    "cannot assign": lambda problem, *_: setattr(problem, "end", 1),
    "read-only": overwrites_breaks,
}


@pytest.mark.parametrize("message", UNUSABLE)
def test_an_unusable_answer_fails_and_says_why(message):
    report = check_here(UNUSABLE[message], 2, 1)
    assert report.failed == ("runs",)
    assert message in report.summary


def test_a_solver_that_cannot_read_a_disturbance_is_not_called_unstable():
    def solve(problem, n, steps):
        if problem.roughness:
            sys.exit(1)  # as a program that knows only format 1 does
        return cell_solver.solve(problem, n, steps)

    report = check_here(solve, 2, 2, step_limit="0.5/(D*beta)")
    assert report.failed == ("runs",) and "exited with status 1" in report.summary
