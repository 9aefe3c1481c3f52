"""Srivastava and Yeh's solution against published values, and against the problem that defines it."""

import numpy as np
import pytest
from peririchards.manufactured import srivastava_yeh
from peririchards.model import InputError

# Layers, hours, depth and head, from the arrays in ToshiyukiBandai/DD-PINNs-RRE
# (MIT licence, © 2022 Toshiyuki Bandai), rounded to 12 decimals.
PUBLISHED = [
    (1, 1, 0, -0.191290312273),
    (1, 1, 5, -1.419012812707),
    (1, 5, 8, -0.143540918662),
    (2, 1, 0, -2.407755847158),
    (2, 1, 10, -0.460507640013),
    (2, 1, 16, -2.076525579544),
    (2, 5, 5, -2.349411147689),
    (2, 5, 12, -0.120159142717),
]


@pytest.mark.parametrize(("layers", "time", "depth", "head"), PUBLISHED)
def test_published_heads(layers, time, depth, head):
    # Half is the rounding of the table, and half that of the contour's sum.
    assert srivastava_yeh(depth, time, layers=layers) == pytest.approx(head, abs=1e-12, rel=0)


def steady(z, layers, rain):
    lower = rain + (1 - rain) * np.exp(np.maximum(z - 10 * layers, -10))
    return np.log(np.where(z < 10 * layers - 10, rain / 10 + (lower - rain / 10) * np.exp(z - 10), lower))


@pytest.mark.parametrize("layers", [1, 2])
@pytest.mark.parametrize(("time", "rain"), [(0, 0.1), (1e-100, 0.1), (200, 0.9), (1e100, 0.9)])
def test_it_goes_from_one_steady_state_to_the_other(layers, time, rain):
    z = np.linspace(0, 10 * layers, 41)
    assert np.abs(srivastava_yeh(z, time, layers=layers) - steady(z, layers, rain)).max() < 1e-12


@pytest.mark.parametrize("layers", [1, 2])
@pytest.mark.parametrize("time", [0.01, 0.1])
def test_before_the_front_reaches_the_table_all_extra_rain_is_stored(layers, time):
    x, weights = np.polynomial.legendre.leggauss(60)
    z = 5 * (x + 1) + 10 * np.arange(layers)[:, None]
    before, after = (0.34 * np.exp(srivastava_yeh(z, each, layers=layers)) for each in (0, time))
    assert (5 * (after - before) @ weights).sum() == pytest.approx(0.8 * time, abs=1e-11)  # 1e-12 over 10 cm


@pytest.mark.parametrize(
    ("depth", "time", "layers", "message"),
    [
        (11, 1, 1, "0 to 10 cm"),
        (np.nan, 1, 2, "0 to 20 cm"),
        (1, -1, 1, "time"),
        (1, np.inf, 1, "time"),
        (1, 1, 3, "1 or 2"),
    ],
)
def test_bad_input_is_refused(depth, time, layers, message):
    with pytest.raises(InputError, match=message):
        srivastava_yeh(depth, time, layers=layers)
