"""Case files of planes, with the results that they gave. Add to them; never change or remove one."""

from pathlib import Path

import numpy as np
import pytest
from peririchards.model import load_case
from peririchards.solver import solve


@pytest.mark.parametrize(
    "path", sorted(Path(__file__).parent.glob("format-*/planes/*.toml")), ids=lambda path: path.stem
)
def test_a_stored_plane_keeps_its_meaning(path):
    stored = np.genfromtxt(path.with_name(f"{path.stem}-profiles.csv"), delimiter=",", names=True)
    # The weights' quadrature is good to 1e-4, and θ moves by 0.1. A better one may be taken.
    assert solve(load_case(path)).theta.ravel() == pytest.approx(stored["theta"], abs=1e-5)
