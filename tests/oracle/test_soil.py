import pytest
from mpmath import mp
from peririchards.model import InputError, load_case
from peririchards.oracle import conductivity, head, water_content

BERINO = load_case("berino")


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
