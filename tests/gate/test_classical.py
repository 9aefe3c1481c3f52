"""`check` at horizon 0, with and without a source."""

import pytest
from columns import column
from in_process import check_here, refuted
from peririchards.examples import classical_solver
from peririchards.model import InputError, load_case
from peririchards.model.physics.soils import SOILS
from peririchards.verify.checking.problems import classical
from zoo.classical import CENTRED, EXPLICIT, FAULTY, RIGHT, Design

LOAM, LAYERS = (
    column(),
    column(layers=[{"bottom": 40, "name": "loam"}, {"bottom": 100, "name": "sandy-loam"}]),
)
EULER = "dz**2/(2*D)"


def with_and_without_source(names, *quick):
    """Every run takes a second or more, so all but the `quick` pairs of name and source are slow."""
    return pytest.mark.parametrize(
        ("name", "source"),
        [
            pytest.param(name, source, marks=() if (name, source) in quick else pytest.mark.slow)
            for name in names
            for source in (True, False)
            if source or "source" not in name
        ],
    )


def checked(entry, source):
    limit = None if entry.design.implicitness else EULER
    return check_here(
        entry.design, *entry.orders, LAYERS if entry.layers else LOAM, entry.ends, source, step_limit=limit
    )


@with_and_without_source(RIGHT, ("mixed, arithmetic", False), ("layers in series", True))
def test_a_right_solver_passes(name, source):
    report = checked(RIGHT[name], source)
    assert report.passed, report.summary


@with_and_without_source(
    FAULTY, ("K 0.5% off", False), ("no flow across the interface", True), ("no evaporation", True)
)
def test_a_wrong_solver_fails_and_is_told_where(name, source):
    report = checked(FAULTY[name], source)
    assert refuted(report) and "runs" not in report.failed, report.summary
    assert not FAULTY[name].sits or f"The error sits {FAULTY[name].sits}" in report.summary, report.summary


@pytest.mark.slow
@pytest.mark.parametrize("bottom", ["free", "head"])
def test_a_steep_soil_needs_no_source(bottom):
    case = load_case("celia-haverkamp")
    report = check_here(Design("arithmetic"), 2, 1, case, ("flux", bottom), source=False)
    assert report.passed, report.summary
    for fault in ("K 0.5% off", "no evaporation"):
        assert not check_here(Design("arithmetic", fault=fault), 2, 1, case, ("flux", bottom), False).passed


@pytest.mark.slow
@pytest.mark.parametrize("model", SOILS)
def test_the_example_passes_in_every_soil(model):
    case = column(soil={"model": model, **SOILS[model].example})
    report = check_here(classical_solver.solve, 2, 1, case, ("head", "flux"), source=len(model) % 2)
    assert report.passed, report.summary


@pytest.mark.slow
@pytest.mark.parametrize(
    ("limit", "failed"),
    [(EULER, ()), ("dz**2/D", ("step-limit",)), ("none", ("step-limit",))],
)
def test_only_a_true_step_limit_is_safe(limit, failed):
    report = check_here(EXPLICIT, 2, 1, LOAM, step_limit=limit)
    assert report.failed == failed, report.summary
    if limit != "none":  # K/(dθ/dh) varies by 5% in that column, and the bisection is good to 2%
        share = report.claims[1].finding.figures["estimate over limit"].value
        assert share == pytest.approx(1 if limit == EULER else 2, rel=0.07)


def test_a_problem_without_a_reference_is_refused_before_the_solver_is_called(monkeypatch):
    monkeypatch.setattr(classical, "reference_without_source", lambda *_: None)
    calls = []
    with pytest.raises(InputError, match="Drop --no-source"):  # only the upward flux needs a reference here
        check_here(
            lambda *given: calls.append(given), 2, 1, column(soil={"name": "silt"}), ("flux", "head"), False
        )
    assert not calls


ALL = ("conservative", "water-at-rest", "maximum-principle", "energy-decay")


@pytest.mark.parametrize(
    ("design", "ends", "limit", "failed"),
    [
        (Design(), ("closed", "closed"), "none", ()),
        pytest.param(Design(nodes=True), ("head", "flux"), None, (), marks=pytest.mark.slow),
        pytest.param(EXPLICIT, ("flux", "flux"), EULER, (), marks=pytest.mark.slow),
        (Design(head_form=True), ("closed", "closed"), None, ("conservative",)),
        pytest.param(
            Design(head_form=True), ("head", "head"), None, ("conservative",), marks=pytest.mark.slow
        ),
        (CENTRED, ("closed", "closed"), None, ("maximum-principle",)),
    ],
    ids=str,
)
def test_promises(design, ends, limit, failed):
    report = check_here(design, 2, 1, LOAM, ends, promises=ALL, step_limit=limit)
    assert report.failed == failed, report.summary


def test_weak_gravity_moves_water_at_rest():
    assert (
        "water-at-rest" in check_here(Design(fault="gravity 1% weak"), 2, 1, LOAM, promises=ALL[1:2]).failed
    )


def test_a_solver_that_sharpens_gains_energy():
    def sharpening(problem, resolution, steps):
        z, theta = Design()(problem, resolution, steps)
        return z, 1.05 * problem.initial(z) - 0.05 * theta

    assert "energy-decay" in check_here(sharpening, 2, 1, LOAM, promises=ALL[3:]).failed
