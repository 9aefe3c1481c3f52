"""Every part knows every kernel, soil, boundary condition and method that a case may name, and no other."""

from itertools import product

import numpy as np
import pytest
from columns import column
from peririchards import oracle, solver
from peririchards.model import InputError, methods
from peririchards.model.physics import conditions, kernels, soils
from peririchards.oracle.certified import curves as certified_curves
from peririchards.oracle.certified import kernel as certified_kernel
from peririchards.oracle.physics import curves as oracle_curves
from peririchards.oracle.physics import weights as oracle_weights
from peririchards.solver.inputs.conditions import CONDITIONS
from peririchards.solver.methods import SPACE_METHODS
from peririchards.solver.physics import curves, weights
from peririchards.solver.stepping.march import TIME_METHODS
from peririchards.verify.references import kernels as plain_kernels
from peririchards.verify.references import soils as plain_soils


def test_every_table_is_complete():
    for part in (curves, oracle_curves, certified_curves, plain_soils):
        assert part.SOIL_MODELS.keys() == soils.SOILS.keys(), part.__name__
    for table in (oracle_weights.WEIGHTS, certified_kernel.WEIGHTS, plain_kernels.SHAPES):
        assert table.keys() == set(kernels.CENTRED_SHAPES)
    assert weights.WEIGHTS.keys() == {"distributed", *kernels.CENTRED_SHAPES}
    assert CONDITIONS.keys() == {*conditions.Top.alternatives, *conditions.Bottom.alternatives}
    assert SPACE_METHODS.keys() == methods.SPACE_METHODS.keys()
    assert TIME_METHODS.keys() == methods.TIME_KEYS.keys()


PARTS = {
    "the solver": solver.solve,
    "the oracle": lambda case: oracle.operator(case, [10], digits=5),
    "certify": lambda case: oracle.certify(case, [10], digits=5),
}


@pytest.mark.parametrize("part", PARTS)
@pytest.mark.parametrize("kind", ["kernel", "soil"])
def test_what_only_the_model_knows_is_refused(monkeypatch, part, kind):
    monkeypatch.setitem(kernels.SHAPES, "new", kernels.Centred)
    monkeypatch.setitem(soils.SOILS, "new", soils.Gardner)
    new = {"kernel": {"shape": "new", "horizon": 5}, "soil": {"model": "new", **soils.Gardner.example}}
    with pytest.raises(InputError, match=f"{part} does not know the {kind} 'new'"):
        PARTS[part](column(**{"kernel": {"horizon": 5}, kind: new[kind]}))


def example(model, **tables):
    return column(soil={"model": model, **soils.SOILS[model].example}, **tables)


@pytest.mark.parametrize(("model", "shape"), list(product(soils.SOILS, kernels.CENTRED_SHAPES)))
def test_solver_oracle_and_bounds_agree(model, shape):
    power = (list(soils.SOILS).index(model) + kernels.CENTRED_SHAPES.index(shape)) % 3
    kernel, space = {"shape": shape, "horizon": 20, "power": power}, {"degree": 48}
    case = example(model, kernel=kernel, space=space, initial={"head": "-70 + 15*sin(z/30)"})
    values, enclosures = (each(case, [7, 52], digits=20) for each in (oracle.operator, oracle.certify))
    for value, bounds in zip(values, enclosures, strict=True):
        assert value.reached and bounds.certified and bounds.meets(value)
    # Power 2 differentiates the polynomial, which magnifies rounding by up to degree² and H by 1e3.
    assert solver.operator(case, [7, 52]) == pytest.approx(list(map(float, values)), rel=1e-9)


@pytest.mark.parametrize("model", soils.SOILS)
def test_the_curves_agree(model):
    case, heads = example(model), np.array([-3000, -200, -40, -3, 0, 5.0])
    theta = [float(oracle.water_content(case, head)) for head in heads]
    k = [float(oracle.conductivity(case, head=head)) for head in heads]
    plain = plain_soils.plain_soil(case.soil)
    for soil in (solver.soil_curves(case), plain):
        assert soil.water_content(heads) == pytest.approx(theta, rel=1e-13, abs=0)
        assert soil.conductivity_at_head(heads) == pytest.approx(k, rel=1e-12, abs=0)
        assert soil.head(theta[1:3]) == pytest.approx(heads[1:3], rel=1e-12)
        assert soil.conductivity(theta[1:3]) == pytest.approx(k[1:3], rel=1e-11, abs=0)
    by_complex_step = plain.water_content(heads[:3] + 1e-20j).imag / 1e-20
    assert plain.capacity(heads[[0, 1, 2, 5]]) == pytest.approx([*by_complex_step, 0], rel=1e-12, abs=0)
    assert solver.soil_curves(case).conductivity(float(case.soil.theta_r)) == 0


@pytest.mark.parametrize("model", soils.SOILS)
def test_ponded_water_saturates_each_soil_and_drains_at_k_s(model):
    case = example(
        model,
        top={"head": 0},
        bottom={"drainage": "free"},
    )
    run = solver.solve(case.with_settings({"time.end": 20, "output.times": [19], "space.count": 40}))
    assert run.history.bottom[-1] - run.history.bottom[-2] == pytest.approx(-float(case.soil.k_s), rel=1e-3)
    assert abs(run.water.imbalance) < 1e-10 * run.water.top


@pytest.mark.parametrize("model", soils.SOILS)
def test_each_soils_slopes_are_those_of_its_curves(model):
    space = solver.discretise(case := example(model).with_settings({"space.count": 6}))
    theta = solver.soil_curves(case).water_content(-np.linspace(40, 90, 6))
    slopes = np.array([space.rate(theta + e) - space.rate(theta - e) for e in 1e-7 * np.eye(6)]).T / 2e-7
    assert np.abs(space.jacobian(theta) - slopes).max() < 1e-7 * np.abs(slopes).max()  # ε/1e-7, magnified
