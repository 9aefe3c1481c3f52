import pytest
from columns import column
from peririchards import oracle
from peririchards.model import InputError
from peririchards.model.physics.soils import SOILS
from peririchards.oracle.physics.in_floats import FloatCurves

LAYERS = [
    {"model": name, **soil.example, "bottom": 10 * n} for n, (name, soil) in enumerate(SOILS.items(), 1)
]
CASE = column(layers=LAYERS, column={"depth": 10 * len(LAYERS)})


@pytest.mark.parametrize("depth", range(0, 10 * len(LAYERS), 10))
@pytest.mark.parametrize("head", [-300.0, -45.0])
def test_each_value_is_the_exact_one_rounded(depth, head):
    curves = FloatCurves(CASE)
    theta = curves.water_content(head, depth)
    assert theta == float(oracle.water_content(CASE, head, depth=depth))
    assert curves.conductivity(head, depth) == float(oracle.conductivity(CASE, head=head, depth=depth))
    exact = [float(curve(CASE, theta, depth=depth)) for curve in (oracle.conductivity, oracle.head)]
    assert list(curves.at_theta(theta, depth)) == exact


def test_saturated_soil_and_a_water_content_out_of_range():
    curves, soil = FloatCurves(CASE), CASE.strata[0].soil
    assert (curves.conductivity(3), curves.water_content(3)) == (float(soil.k_s), float(soil.theta_s))
    with pytest.raises(InputError, match="outside the soil's range"):
        curves.at_theta(0.99)
