"""The uniform and triangular kernels, in both oracles."""

import json
import random
from fractions import Fraction
from unittest import mock

import pytest
from columns import GARDNER, HAVERKAMP, column
from command import peririchards
from mpmath import mp
from peririchards import solver
from peririchards.model import InputError
from peririchards.oracle import certify, kernel, kernel_integral, operator
from peririchards.oracle.arithmetic.numbers import exact, precision
from peririchards.oracle.certified import singular_part as certified_part
from peririchards.oracle.certified.numbers import arb
from peririchards.oracle.quadrature import singular_part
from peririchards.oracle.quadrature.integral import Integral
from peririchards.oracle.quadrature.panels import PanelledState
from peririchards.oracle.quadrature.pieces import FormulaState

KERNELS = [(shape, power) for shape in ("uniform", "triangular") for power in (0, 1, 2)]
ORACLES = [operator, certify]
CLAY = {"name": "clay", "air_entry": "-2.1"}
LAYERS = [{"bottom": 40, **GARDNER}, {"bottom": 100, **HAVERKAMP}]


def centred(shape="uniform", power=1, horizon=5, head="-60 + 20*sin(z/9)", **tables):
    soil = {} if "layers" in tables else {"soil": GARDNER}
    given = {"shape": shape, "power": power, "horizon": horizon}
    return column(kernel=given, initial={"head": head}, **soil | tables)


@pytest.fixture
def assert_both(assert_honest):
    """Each oracle reaches the digits, and holds the truth."""

    def check(case, depth, truth, digits=25):
        (value,), (bounds,) = (oracle(case, [depth], digits=digits) for oracle in ORACLES)
        assert value.digits == digits and bounds.certified
        assert_honest(value, truth)
        slack = abs(exact(truth, "truth")) / 10**80  # the truth is itself rounded, to 100 digits
        assert bounds.lower - slack <= exact(truth, "truth") <= bounds.upper + slack

    with mp.workdps(100):
        yield check


def assert_oracles_agree(case, depths, digits=12, **state):
    values, enclosures = (oracle(case, depths, digits=digits, **state) for oracle in ORACLES)
    for value, bounds in zip(values, enclosures, strict=True):
        assert value.reached and bounds.certified
        assert bounds.meets(value), "the oracles disagree"


@pytest.mark.parametrize(("shape", "power"), KERNELS)
def test_the_second_moment_is_two(shape, power):
    case = centred(shape, power)
    with mp.workdps(30):  # γξ² is a polynomial, so only rounding is left
        moment = mp.quad(lambda xi: kernel(case, -xi) * xi**2, [0, 5], method="gauss-legendre")
        assert abs(moment - 1) < 1e-28
    assert kernel(case, "5.001") == 0


def test_the_kernels_integral():
    assert kernel_integral(centred("uniform", 0, 2)) == 1.5
    assert kernel_integral(centred("triangular", 0, 2), 1) == 1.5 * (1 + 0.75)
    for refused in (lambda: kernel_integral(centred()), lambda: kernel(centred(), 0)):
        with pytest.raises(InputError, match="infinite"):
            refused()
    with pytest.raises(InputError, match="no kernel"):
        kernel(centred(horizon=0), 1)


@pytest.mark.parametrize("horizon", ["0", "1e-7", "20"])
@pytest.mark.parametrize("power", [0, 1, 2])
def test_the_fourier_multiplier(power, horizon, assert_both):
    """Saturated soil has a constant K, so L = K·D(H)."""
    k, p = mp.mpf(1) / 3, mp.mpf(power)
    factor = -(k**2) * mp.hyper([1, (3 - p) / 2], [2, 1.5, (5 - p) / 2], -((k * mp.mpf(horizon)) ** 2) / 4)
    case = centred("uniform", power, horizon, "z + 2 + sin(z/3)")
    assert_both(case, "41.3", 24 * factor * mp.sin(k * mp.mpf("41.3")), digits=40)


@pytest.mark.parametrize("depth", ["50", "2", "1e-12"])
@pytest.mark.parametrize(("shape", "power"), KERNELS)
def test_a_polynomial_up_to_the_end_of_the_column(shape, power, depth, assert_both):
    def moment(j, a, b):
        """∫ φ·ξ^(j − power) from a to b."""
        terms = [(j - power + 1, 1)] + [(j - power + 2, -1 / mp.mpf(5))] * (shape == "triangular")
        return sum(c * ((b**e - a**e) / e if e else mp.log(b / a)) for e, c in terms)

    z, horizon = mp.mpf(depth), mp.mpf(5)
    cut, total = min(z, horizon), 0
    for j in range(1, 5):  # H = z⁴; the odd terms cancel as far as both sides reach
        both = 0 if j % 2 else 2 * moment(j, 0, cut)
        total += mp.binomial(4, j) * z ** (4 - j) * (both + moment(j, cut, horizon))
    assert_both(centred(shape, power, 5, "1 + z + z**4"), depth, 24 * total / moment(2, 0, horizon))


@pytest.mark.parametrize("depth", [0, 37, 100])
def test_horizon_0_is_the_classical_operator(depth, assert_both):
    x = mp.mpf(depth) / 9
    slope, curvature, k = 20 * mp.cos(x) / 9, -20 * mp.sin(x) / 81, 24 * mp.exp(mp.sin(x) - 3)
    assert_both(centred(horizon=0), depth, k * (curvature + slope * (slope - 1) / 20))


@pytest.mark.parametrize("depth", [38, 40])
def test_an_interface_belongs_to_the_layer_below(depth, assert_both):
    """Saturated, with H = 1 + z/2: a bond of power 1 carries ±c·(K + K′)/4 at any length."""
    case = centred(head="1 + 1.5*z", layers=LAYERS)
    lengths_in_the_lower_layer = 5 - (40 - depth)
    assert_both(case, depth, mp.mpf(2) / 25 * (800 - 24) * lengths_in_the_lower_layer / 4)


@pytest.mark.parametrize("seed", range(12))
def test_the_oracles_agree_on_random_columns(seed):
    draw = random.Random(seed)
    (shape, power), interface = KERNELS[seed % 6], draw.randint(200, 800) / 10
    upper, lower = draw.sample([GARDNER, HAVERKAMP, CLAY, {"name": "sand"}], 2)
    kink, horizon = draw.randint(1, 99), draw.choice(["0.01", "8", "100"])
    head = f"-50 + {draw.randint(5, 25)}*sin(z/{draw.randint(5, 30)}) + abs(z - {kink})/5"
    layers = [{"bottom": interface, **upper}, {"bottom": 100, **lower}]
    depths = [draw.uniform(0, 100), interface + 1e-3, kink - 1e-3]
    depths += [0, 100, kink, str(interface)] * (power < 2)
    assert_oracles_agree(centred(shape, power, horizon, head, layers=layers), depths)


@pytest.mark.parametrize("power", [0, 1, 2])
def test_the_oracles_agree_across_the_air_entry(power):
    """The head reaches it at depth 42.1, and K's kink there leaves even the principal value finite."""
    assert_oracles_agree(centred("triangular", power, 5, "40 - z", soil=CLAY), [40, "42.1", 44])
    wet = "min(0.38, 0.42 - z/1000)"
    assert_oracles_agree(centred("uniform", power, soil=CLAY), [38, 41], state=wet)


def test_without_the_cores_remainder_the_oracles_disagree(monkeypatch):
    right = certified_part._integral
    monkeypatch.setattr(certified_part, "_integral", lambda k, length, a, _: right(k, length, a[:8], arb(0)))
    with pytest.raises(AssertionError, match="disagree"):
        assert_oracles_agree(centred(power=2), [30])


def test_with_too_few_nodes_in_the_core_the_oracles_disagree(monkeypatch):
    right = singular_part.gauss.nodes_needed
    monkeypatch.setattr(singular_part.gauss, "nodes_needed", lambda *given: (2, right(*given)[1]))
    with pytest.raises(AssertionError, match="disagree"):
        assert_oracles_agree(centred(power=2, horizon=1), [30])


@pytest.mark.parametrize("oracle", ORACLES)
@pytest.mark.parametrize(
    ("case", "depth", "state"),
    [
        (centred(power=2), 0, None),
        (centred(power=2), 100, None),
        (centred(power=2), 40, "0.2 + abs(z - 40)/1e60"),
        (centred(power=2, layers=LAYERS), 40, None),
        (centred(layers=LAYERS), 40, "0.2"),
        (centred(), 40, "0.2 + (z < 40)/1e60"),
        (centred(), 40, "where(z == 40, 0.3, 0.2)"),
        (centred(), 0, "where(z > 0, 0.3, 0.2)"),
        (centred(horizon=0), 40, "0.2 + abs(z - 40)/1000"),
        (centred(horizon=0, head="40 - z"), 40, None),
    ],
)
def test_where_there_is_no_l_the_depth_is_refused(oracle, case, depth, state):
    with pytest.raises(InputError, match="Take a depth"):
        oracle(case, [depth], digits=5, state=state)


def test_a_kink_that_only_rounding_locates_gets_no_digit():
    case, state = centred(power=2), "0.2 + abs(sin(pi*z/60))/100"
    (value,), (bounds,) = (oracle(case, [60], digits=3, state=state) for oracle in ORACLES)
    assert (value.text, value.reached, bounds.lower, bounds.certified) == ("unknown", False, None, False)


def test_what_counts_as_zero_does_not_grow_towards_the_pole():
    case = centred(power=2)
    with precision(30):
        panelled = PanelledState(
            case, FormulaState(case, case.initial.head.tree, Fraction(0), is_head=True), [], 10
        )
        close, apart = Integral(panelled, 10)([Fraction(1, 10**12), Fraction(1)])
    assert close.size < 10 * apart.size  # by ∫γ it would be 1e12 times as large


@pytest.mark.parametrize(("power", "horizon"), [(1, 5), (2, 5), (2, 0)])
def test_a_function_is_as_good_as_its_formula(power, horizon):
    case = centred(power=power, horizon=horizon)
    sampled = operator(case, [50, 31], digits=12, state=lambda z: (4 + mp.sin(z / 9)) / 20)
    written = operator(case, [50, 31], digits=12, state="(4 + sin(z/9))/20")
    assert [value.text for value in sampled] == [value.text for value in written]


@pytest.mark.parametrize(("power", "rough"), [(1, lambda z: int(z < 50)), (2, lambda z: abs(z - 50))])
def test_a_rough_function_is_refused(power, rough):
    with pytest.raises(InputError, match="changes abruptly"):
        operator(centred(power=power), [50], digits=8, state=lambda z: mp.mpf(200 + rough(z)) / 1000)


def test_a_functions_unmarked_kink_gets_no_principal_value():
    (value,) = operator(centred(power=2), [31], digits=5, state=lambda z: (200 + abs(z - 31) / 1000) / 1000)
    assert value.text == "unknown"


@pytest.mark.parametrize("oracle", ORACLES)
def test_a_state_beyond_saturation_is_refused_though_the_curves_go_on(oracle):
    with pytest.raises(InputError, match="soil's range"):
        oracle(centred(), [10], digits=8, state="0.400001 - ((z - 71)/1000)**2")
    with pytest.raises(InputError, match=r"theta_s = 0\.287"):
        oracle(centred(layers=LAYERS), [10], digits=8, state="0.3")


def command(*depths, **kernel):
    settings = ["kernel.shape=uniform", *(f"kernel.{key}={value}" for key, value in kernel.items())]
    at = [f"--depth={depth}" for depth in depths]
    return peririchards("operator", "berino", *at, "--digits=12", "--certify", "--json", "--set", *settings)


def test_the_command_prints_all_three():
    status, out, _ = command(7.5, horizon=2, power=2)
    (row,) = json.loads(out)["values"]
    assert status == 0 and row["certified"]
    assert row["solver"] == pytest.approx(float(row["oracle"]), rel=1e-8)  # degree⁴ roundings


def test_the_command_prints_the_oracle_if_the_solver_refuses(monkeypatch):
    monkeypatch.setattr(solver, "operator", mock.Mock(side_effect=InputError("Use cells.")))
    status, out, err = command(7.5, horizon=0)
    (row,) = json.loads(out)["values"]
    assert (status, row["solver"], row["certified"]) == (2, None, True) and "Use cells." in err


def test_the_command_prints_no_number_where_there_is_no_l():
    status, out, err = command(7.5, 30, horizon=2, power=2)
    assert (status, out) == (2, "") and "depth 30 is an end of the column" in err
