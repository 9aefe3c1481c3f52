import numpy as np
import pytest
from peririchards import oracle, solver
from peririchards.model import InputError, load_case
from references import OPERATOR

PROMISED = 1e-13


def distance(found, expected):
    expected = np.array([float(value) for value in expected])
    return np.abs(found - expected).max() / np.abs(expected).max()


@pytest.mark.parametrize(
    ("degree", "close"), [(16, False), (32, True), (33, True), (100, True), (1500, True)]
)
def test_berino_meets_the_reference_from_degree_32(degree, close):
    found = solver.operator(load_case("berino", {"space.degree": degree}), list(OPERATOR["berino"]))
    assert (distance(found, OPERATOR["berino"].values()) < PROMISED) == close


@pytest.mark.parametrize("delta", [1e-3, 0.5, 0.9, 0.9999, 1])
@pytest.mark.parametrize("initial", [{"theta": "0.2 + 0.05*sin(z/9)"}, {"head": "-80 + 30*cos(z/7)"}])
def test_every_width_of_kernel(delta, initial):
    case = load_case("berino", {"kernel.delta": delta, "initial": initial, "space.degree": 48})
    depths = [0, 3.25, 14.5, 15, 21, 30]
    assert distance(solver.operator(case, depths), oracle.operator(case, depths, digits=18)) < PROMISED


def test_every_polynomial_is_integrated_to_round_off():
    """The highest mode, which smooth states never excite, against a rule exact for its degree."""
    degree = 700
    space = solver.discretise(load_case("berino", {"kernel.delta": 1, "space.degree": degree}))
    primitive = np.polynomial.Chebyshev.basis(degree, domain=[30, 0]).integ()
    expected = (primitive(np.minimum(space.nodes + 15, 30)) - primitive(np.maximum(space.nodes - 15, 0))) / 15
    found = space.bonds.weights @ (-1.0) ** np.arange(degree + 1)
    assert np.abs(found - expected).max() < degree * np.finfo(float).eps


@pytest.mark.parametrize("method", ["chebyshev", "printed"])
def test_the_jacobian_is_the_derivative(method):
    case = load_case("berino", {"space.degree": 12, "space.method": method})
    space, step = solver.discretise(case), 1e-6
    theta = case.initial.theta(space.nodes)
    columns = [(space.rate(theta + step * e) - space.rate(theta - step * e)) / (2 * step) for e in np.eye(13)]
    jacobian = space.jacobian(theta)
    # Central differences err by (step/0.03)², 0.03 being the scale on which K varies.
    assert np.abs(jacobian - np.transpose(columns)).max() < 1e-8 * np.abs(jacobian).max()


def test_the_printed_method_is_the_printed_formula():
    case = load_case("berino", {"space.method": "printed", "space.degree": 40})
    space, soil, chebyshev = solver.discretise(case), solver.soil_curves(case), solver.chebyshev
    theta, x = case.initial.theta(space.nodes), np.abs(chebyshev.nodes(40))
    k, h = soil.conductivity(theta), soil.head(theta) - space.nodes
    spectrum = chebyshev.to_coefficients(np.maximum(x - 0.85, 0) / 0.15 / np.maximum(x, 0.85))
    beta = 2 * (1 + 0.85 / 0.15 * np.log(0.85))

    def product(f):
        return chebyshev.to_values(spectrum * chebyshev.to_coefficients(f))

    expected = (product(k * h) + k * product(h) - h * product(k) - beta * k * h) / 2
    assert distance(space.rate(theta), expected) < PROMISED
    assert distance(solver.operator(case, space.nodes), expected) < PROMISED


def test_bad_arguments():
    case = load_case("berino")
    with pytest.raises(InputError, match="outside the column"):
        solver.operator(case, [31])
    with pytest.raises(InputError, match="soil's range"):
        solver.operator(case, [1], state=lambda z: z)
    with pytest.raises(ValueError, match="shape"):
        solver.discretise(case).rate([0.2, 0.2])
