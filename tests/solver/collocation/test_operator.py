from itertools import product

import numpy as np
import pytest
from columns import GARDNER, HAVERKAMP, column
from peririchards import oracle, solver
from peririchards.model import InputError, load_case
from references import OPERATOR

PROMISED = 1e-13
EPSILON = np.finfo(float).eps
SHAPES = ["uniform", "triangular"]
WAVE = {"head": "-60 + 15*sin(z/20 + 1)"}
LAYERS = [
    {"bottom": 40, **GARDNER},
    {"bottom": 70, "name": "clay", "air_entry": -2},
    {"bottom": 100, **HAVERKAMP},
]
DEGREE = 48
CHEBYSHEV, ELEMENTS = {"method": "chebyshev", "degree": DEGREE}, {"method": "elements", "tolerance": 1e-12}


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


def errors(case, depths, exact=None):
    """Relative to each value, or to the typical one where L happens to be small."""
    exact = np.array([float(value) for value in exact or oracle.operator(case, depths, digits=16)])
    return np.abs(solver.operator(case, depths) - exact) / np.maximum(np.abs(exact), np.median(np.abs(exact)))


def centred(shape, power, horizon, space):
    kernel = {"shape": shape, "power": power, "horizon": horizon}
    return column(soil=GARDNER, kernel=kernel, initial=WAVE, space=space)


def awkward_depths(power, horizon):
    """Between nodes, on and beside the node at 50, and within one horizon of each end."""
    inside = [3.3, 25, 41, 50, 50 + 1e-12, 50.00001, 77, 93]
    return inside + [horizon / 100, 100 - horizon / 3] + [0, 100] * (power < 2)


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize(
    ("power", "horizon"),
    [
        *product([0, 1, 2], [100, 7]),
        *product([1, 2], [1e-3, 1e-7]),
        (0, 1e-3),
    ],
)
def test_the_centred_kernels_on_one_polynomial(shape, power, horizon):
    # Each derivative magnifies a rounding by degree², and a float places the horizon to ε·Z.
    allowed = EPSILON * DEGREE**2 * (DEGREE**2 + 100 / horizon)
    assert errors(centred(shape, power, horizon, CHEBYSHEV), awkward_depths(power, horizon)).max() < allowed


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize(
    ("power", "horizon"),
    [
        *product([0, 1], [100, 7]),
        (2, 7),
        (2, 100),
        (1, 1e-3),
        (0, 1e-3),
    ],
)
def test_the_centred_kernels_on_elements(shape, power, horizon):
    # 1e-12 in θ is 1e-9 cm in h. Against H″ = 0.04 per cm, a second difference magnifies that by
    # 6/horizon², and at most by (degree²/width)², which is about 100 per cm².
    allowed = 1e-9 / 0.04 * (100 if power == 2 else min(100, max(0.1, 6 / horizon**2)))
    if power == 1 and horizon < 0.1:
        # On an edge the slopes' errors, degree²/width times as large, differ. L has that over the horizon.
        allowed = 1e-9 / 0.04 * 10 / horizon
    assert errors(centred(shape, power, horizon, ELEMENTS), awkward_depths(power, horizon)).max() < allowed


def test_a_wrong_kernel_would_be_seen():
    depths = awkward_depths(1, 7)
    exact = oracle.operator(centred("uniform", 1, 7, CHEBYSHEV), depths, digits=16)
    for other in [("triangular", 1, 7), ("uniform", 0, 7), ("uniform", 1, 7.01)]:
        assert errors(centred(*other, CHEBYSHEV), depths, exact).max() > 1e-4


@pytest.mark.parametrize(
    ("kernel", "initial"),
    [
        *product([{"delta": 0.5}, {"horizon": 7, "power": 0}], [WAVE, {"theta": "0.2 + z/2000"}]),
        ({"horizon": 7, "power": 1}, WAVE),
    ],
)
def test_layers_on_elements(kernel, initial):
    case = column(layers=LAYERS, kernel=kernel, initial=initial, space=ELEMENTS)
    interfaces = [] if kernel.get("power") else [40, 70]
    depths = [0, 20, 35, 39.999, 40.001, 45, 69, 71, 100, *interfaces]
    assert errors(case, depths).max() < 1e-9 / 0.04 * 6 / 7**2  # as above


@pytest.mark.parametrize(
    ("kernel", "soils"),
    [
        *(({"shape": s, "power": p, "horizon": 7.3}, {"soil": GARDNER}) for s in SHAPES for p in (0, 1, 2)),
        ({"horizon": 0}, {"soil": HAVERKAMP}),
        ({"horizon": 1e-3}, {"soil": {"name": "loam"}}),
        *((kernel, {"layers": LAYERS}) for kernel in ({"delta": 0.5}, {"horizon": 10}, {"horizon": 0})),
    ],
)
def test_cells_have_order_two(kernel, soils):
    case, depths = column(kernel=kernel, initial=WAVE, **soils), [2, 14, 36, 44, 56, 76, 98]
    exact = oracle.operator(case, depths, digits=12)
    coarse, fine = (errors(case.with_settings({"space.count": n}), depths, exact).max() for n in (400, 1600))
    assert abs(np.log2(coarse / fine) / 2 - 2) < 0.1  # the margin of every declared order


def test_every_polynomial_is_integrated_to_round_off():
    """The highest mode, which smooth states never excite, against a rule exact for its degree."""
    degree = 700
    space = solver.discretise(load_case("berino", {"kernel.delta": 1, "space.degree": degree}))
    primitive = np.polynomial.Chebyshev.basis(degree, domain=[30, 0]).integ()
    expected = (primitive(np.minimum(space.nodes + 15, 30)) - primitive(np.maximum(space.nodes - 15, 0))) / 15
    found = space.bonds.weights @ (-1.0) ** np.arange(degree + 1)
    assert np.abs(found - expected).max() < degree * EPSILON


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
    with pytest.raises(InputError, match="head jumps at z = 40"):
        solver.operator(
            column(layers=LAYERS, kernel={"horizon": 7}, initial={"theta": 0.2}, space=ELEMENTS), [1]
        )
    with pytest.raises(ValueError, match="shape"):
        solver.discretise(case).rate([0.2, 0.2])
