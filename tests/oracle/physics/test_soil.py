import pedon
import pytest
from columns import GARDNER, HAVERKAMP, column
from mpmath import mp
from peririchards.model import InputError, load_case
from peririchards.oracle import conductivity, head, water_content

BERINO = load_case("berino")
CLAY = {"theta_r": 0.068, "theta_s": 0.38, "alpha": 0.008, "n": 1.09, "k_s": 5, "air_entry": -2}


@pytest.mark.parametrize("h", ["-1e-9", "-30", "-1e7"])
def test_the_curves_are_the_textbook_ones(h):
    with mp.workdps(150):  # the textbook's form cancels up to 25 digits here
        theta_r, theta_s, alpha, n, k_s = map(mp.mpf, ("0.0286", "0.3658", "0.028", "2.239", "0.0063"))
        m = 1 - 1 / n
        se = (1 + abs(alpha * mp.mpf(h)) ** n) ** -m
        theta, k = theta_r + (theta_s - theta_r) * se, k_s * mp.sqrt(se) * (1 - (1 - se ** (1 / m)) ** m) ** 2
        pairs = [
            (water_content(BERINO, h, digits=40), theta),
            (head(BERINO, theta, digits=40), mp.mpf(h)),
            (conductivity(BERINO, theta, digits=40), k),
            (conductivity(BERINO, head=h, digits=40), k),
        ]
        assert all(abs(value / expected - 1) < 1e-40 for value, expected in pairs)


def test_a_positive_head_is_saturated():
    assert float(water_content(BERINO, 5)) == 0.3658
    assert float(conductivity(BERINO, head=5)) == float(conductivity(BERINO, "0.3658")) == 0.0063
    assert head(BERINO, "0.3658") == 0


@pytest.mark.parametrize("theta", ["0.0286", "0.36580000000000000001"])
def test_a_water_content_out_of_range_is_refused(theta):
    with pytest.raises(InputError, match="soil's range"):
        head(BERINO, theta)


def textbook(soil, h):
    """Se and K/k_s."""
    p = {key: mp.mpf(str(value)) for key, value in soil.items() if key != "model"}
    if soil is GARDNER:
        return mp.exp(p["alpha"] * h), mp.exp(p["alpha"] * h)
    if soil is HAVERKAMP:
        return p["alpha"] / (p["alpha"] + (-h) ** p["beta"]), p["a"] / (p["a"] + (-h) ** p["gamma"])
    m = 1 - 1 / p["n"]
    x, entry = (1 / (1 + (-p["alpha"] * each) ** p["n"]) for each in (h, p["air_entry"]))
    return (x / entry) ** m, (x / entry) ** (m / 2) * ((1 - (1 - x) ** m) / (1 - (1 - entry) ** m)) ** 2


@pytest.mark.parametrize("h", ["-2.000000001", "-30", "-3000"])
@pytest.mark.parametrize("soil", [GARDNER, HAVERKAMP, CLAY])
def test_the_other_soils_are_the_textbook_ones(soil, h):
    case = column(soil=soil)
    with mp.workdps(150):  # θ − θr cancels up to 66 digits here
        theta_r, theta_s, k_s = (mp.mpf(str(soil[key])) for key in ("theta_r", "theta_s", "k_s"))
        se, relative = textbook(soil, mp.mpf(h))
        theta = theta_r + (theta_s - theta_r) * se
        pairs = [
            (water_content(case, h, digits=40), theta),
            (head(case, theta, digits=40), mp.mpf(h)),
            (conductivity(case, theta, digits=40), k_s * relative),
            (conductivity(case, head=h, digits=40), k_s * relative),
        ]
        assert all(abs(value / expected - 1) < 1e-40 for value, expected in pairs)


@pytest.mark.parametrize(
    ("soil", "theirs"),
    [  # pedon's Gardner has no θr, and its Haverkamp has γ = β
        (GARDNER | {"theta_r": 0}, pedon.Gardner(k_s=24, theta_s=0.4, m=0.05, c=0.05)),
        (HAVERKAMP | {"gamma": 3.96}, pedon.Haverkamp(800, 0.075, 0.287, 1.611e6, 3.96, 1.175e6)),
        (CLAY | {"air_entry": 0}, pedon.Genuchten(k_s=5, theta_r=0.068, theta_s=0.38, alpha=0.008, n=1.09)),
    ],
)
def test_against_pedon(soil, theirs):
    case = column(soil=soil)
    for suction in (10.0, 60.0, 300.0):
        # Their floats: a rounding of 1e-16, magnified up to 500 times by the plain form of Mualem's K.
        assert float(water_content(case, -suction)) == pytest.approx(theirs.theta(suction), rel=1e-13, abs=0)
        assert float(conductivity(case, head=-suction)) == pytest.approx(theirs.k(suction), rel=1e-13, abs=0)


def test_soil_above_its_air_entry_is_saturated():
    case = column(soil=CLAY)
    assert (float(water_content(case, -1)), conductivity(case, head=-1), head(case, "0.38")) == (0.38, 5, -2)


def test_a_depth_picks_the_layer():
    case = column(layers=[{"bottom": 40, **GARDNER}, {"bottom": 100, **CLAY}])
    assert [conductivity(case, head=0, depth=z) for z in (0, "39.999", 40, 100)] == [24, 24, 5, 5]
    with pytest.raises(InputError, match="Give a depth"):
        head(case, "0.2")
    with pytest.raises(InputError, match="outside the column"):
        water_content(case, -1, depth=101)
