"""`check` in a plane: plain solvers pass, and each with one fault fails."""

from functools import cache

import numpy as np
import pytest
from command import peririchards
from in_process import check_here
from peririchards.model import InputError, load_case
from scipy import sparse
from scipy.sparse.linalg import splu

VAUCLIN = load_case("vauclin")


def five_points(problem, resolution, steps, in_x=1.0, lag=0.0, along=1.0, top=1.0):
    """Backward Euler in mixed form. The arguments after `steps` are faults."""
    across, dt, dz = (
        round(resolution * problem.width / problem.depth),
        problem.end / steps,
        problem.depth / resolution,
    )
    dx = problem.width / across
    x, z = np.meshgrid((np.arange(across) + 0.5) * dx, (np.arange(resolution) + 0.5) * dz)

    @cache
    def given(wall, t):
        return wall.value(along * x[0], t)

    def gain(head, t):
        k, potential = problem.conductivity_at_head(head), head - z
        inflows = []
        for wall, row, depth in ((problem.top, 0, 0), (problem.bottom, -1, problem.depth)):
            value = given(wall, t) * (top if row == 0 else 1)
            if wall.kind == "head":
                value = (k[row] + problem.conductivity_at_head(value)) * (value - depth - potential[row]) / dz
            inflows.append(-k[row] if wall.kind == "free" else value)
        down = np.vstack([inflows[0], (k[1:] + k[:-1]) / 2 * -np.diff(potential, axis=0) / dz, -inflows[1]])
        right = in_x * (k[:, 1:] + k[:, :-1]) / 2 * -np.diff(potential) / dx
        return -np.diff(down, axis=0) / dz - np.diff(right, prepend=0, append=0) / dx

    def second(n, h):
        return sparse.diags([-1.0, 2.0, -1.0], [-1, 0, 1], (n, n)) / h**2

    laplacian = sparse.kronsum(second(across, dx), second(resolution, dz))
    head = problem.initial_head(x, z)
    for t in dt * np.arange(1, steps + 1):
        known = problem.water_content(head) + dt * problem.source(x, z, t - lag * problem.end)

        def residual(head, known=known, t=t):
            return (problem.water_content(head) - known - dt * gain(head, t)).ravel()

        inverse = splu(jacobian(residual, head, laplacian.tocoo()))
        for _ in range(40):
            head = head - (change := inverse.solve(residual(head))).reshape(head.shape)
            if np.abs(change).max() < 1e-10:
                break
    return x.ravel(), z.ravel(), problem.water_content(head).ravel()


def jacobian(residual, head, pattern):
    """By differences, in five colours."""
    rows, columns = np.indices(head.shape)
    colours, base = (rows + 2 * columns) % 5, residual(head)
    slopes = np.array([(residual(head + 1e-6 * (colours == each)) - base) / 1e-6 for each in range(5)])
    return sparse.csc_array((slopes[colours.ravel()[pattern.col], pattern.row], (pattern.row, pattern.col)))


@pytest.mark.parametrize(
    ("ends", "source"),
    [
        (("flux", "head"), True),
        pytest.param(("head", "flux"), False, marks=pytest.mark.slow),
        pytest.param(("closed", "closed"), True, marks=pytest.mark.slow),
        pytest.param(("head", "free"), False, marks=pytest.mark.slow),
    ],
)
def test_a_right_solver_passes(ends, source):
    report = check_here(five_points, 2, 1, VAUCLIN, ends, source)
    assert report.passed, report.summary


@pytest.mark.parametrize(
    ("fault", "source"),
    [
        pytest.param({"in_x": 1.01}, False, marks=pytest.mark.slow),
        pytest.param({"lag": 0.01}, True, marks=pytest.mark.slow),
        ({"along": 0.99}, True),
    ],
)
def test_a_fault_of_one_percent_is_a_different_equation(fault, source):
    report = check_here(lambda *given: five_points(*given, **fault), 2, 1, VAUCLIN, ("flux", "head"), source)
    assert "joint-limit" in report.failed and "different equation" in report.summary, report.summary


@pytest.mark.slow
@pytest.mark.parametrize(
    ("fault", "named"), [("top", ("top", pytest.approx(1.02, abs=0.004))), ("in_x", None)]
)
def test_only_a_whole_term_is_named(fault, named):
    def solve(*given):
        return five_points(*given, **{fault: 1.02})

    report = check_here(solve, 2, 1, VAUCLIN, ("flux", "head"), states=["moist"])
    assert not report.passed and report.diagnosis == named, report.summary


def on_cells(problem, resolution, steps, strength=1.0):
    """Forward Euler. A bond's weight is the kernel's second moment over some points of its cell."""
    dz, reach = problem.depth / resolution, int(np.ceil(problem.horizon / problem.depth * resolution))
    x, z = np.meshgrid((np.arange(round(problem.width / dz)) + 0.5) * dz, (np.arange(resolution) + 0.5) * dz)
    steps_apart, within = np.arange(-reach, reach + 1), np.linspace(-0.45, 0.45, 10)
    xi = np.hypot.outer(*[(steps_apart[:, None] + within) * dz] * 2)
    weights = (problem.kernel(xi) * xi**2).sum(axis=(1, 3))
    weights[reach, reach] = 0
    squares = np.maximum(np.add.outer(steps_apart**2, steps_apart**2), 1) * dz**2
    weights *= 4 * strength / weights.sum() / squares

    def summed(values):
        from scipy.signal import fftconvolve

        return fftconvolve(np.pad(values, ((0, 0), (reach, reach)), "symmetric"), weights, "same")[
            :, reach:-reach
        ]

    theta, dt = problem.initial(x, z), problem.end / steps
    for t in dt * np.arange(steps):
        k, h = problem.conductivity(theta), problem.head(theta) - z
        flow = (k * summed(h) + summed(k * h) - h * summed(k) - k * h * summed(0 * k + 1)) / 2
        theta = theta + dt * (flow + problem.source(x, z, t))
    return x.ravel(), z.ravel(), theta.ravel()


@pytest.mark.slow
@pytest.mark.parametrize("strength", [1, 1.05])
def test_with_a_kernel(strength):
    case = load_case("berino", {"column.width": 20, "kernel": {"horizon": 3, "power": 0}})
    report = check_here(lambda *given: on_cells(*given, strength), 1.5, 1, case)
    assert report.passed == (strength == 1), report.summary
    assert report.passed or report.diagnosis == ("kernel", pytest.approx(strength, abs=0.01)), report.summary


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda x, z, theta: (z, theta), "not the triple (x, z, theta)"),
        (lambda x, z, theta: (x[1:], z, theta), "three flat arrays"),
        (lambda x, z, theta: (2 * x, z, theta), "outside the plane"),
        (lambda x, z, theta: (x / 3, z, theta), "of the width in one gap"),
    ],
)
def test_an_unusable_answer_is_named(spoil, message):
    assert message in check_here(lambda *given: spoil(*five_points(*given)), 2, 1, VAUCLIN).summary


def test_what_a_plane_does_not_take_is_refused():
    with pytest.raises(InputError, match="takes only a column"):
        check_here(five_points, 2, 1, VAUCLIN, promises=["conservative"])
    outcome = peririchards(
        "check", "--command", "true", "--space-order", 2, "--time-order", 1, "--case", "vauclin"
    )
    assert (outcome.status, "--command" in outcome.err) == (2, True)
