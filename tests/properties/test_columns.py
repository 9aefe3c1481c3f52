"""The solver on random soils, kernels, degrees and states."""

from fractions import Fraction
from math import ceil
from typing import NamedTuple

import numpy as np
import pytest
from hypothesis import assume, example, given, settings
from hypothesis import strategies as st
from peririchards import manufactured, oracle, solver
from peririchards.model import Case, load_case
from peririchards.verify.claims.columns import fixed_step_orders
from peririchards.verify.references import from_oracle
from peririchards.verify.references.from_oracle import EPSILON


def decimals(low, high):
    return st.integers(round(1000 * low), round(1000 * high)).map(lambda thousandths: thousandths / 1000)


def magnitudes(low, high):
    return decimals(np.log10(low), np.log10(high)).map(lambda power: float(f"{10**power:.3g}"))


class Wave(NamedTuple):
    """Se = mean + amplitude·cos(number·z/Z + phase)."""

    mean: float
    amplitude: float
    number: float
    phase: float

    def formula(self, case):
        soil = case.soil
        wave = f"{self.mean} + {self.amplitude}*cos({self.number}*z/({case.column.depth}) + {self.phase})"
        return f"{soil.theta_r} + {soil.theta_s - soil.theta_r}*({wave})"

    def bernstein_radius(self):
        """Of the ellipse on which Se, continued to complex depths, first reaches 0 or 1."""
        angles = np.arccos((np.array([0, 1]) - self.mean) / self.amplitude + 0j)
        angles = np.r_[angles, -angles] + 2 * np.pi * np.arange(-2, 4)[:, None]
        return np.exp(np.arccosh(2 * (angles - self.phase) / self.number - 1).real.min())


# In cm and s. The soils span the textures from clay to sand.
soils = st.fixed_dictionaries({
    "theta_r": decimals(0, 0.1), "theta_s": decimals(0.3, 0.55), "alpha": magnitudes(0.005, 0.15),
    "n": decimals(1.09, 4), "k_s": magnitudes(1e-6, 1e-2), "l": decimals(-1, 2),
})  # fmt: skip
waves = st.builds(Wave, decimals(0.4, 0.7), decimals(0.01, 0.2), decimals(0.5, 4), decimals(0, 6.283))
degrees = st.integers(2, 128)
methods = st.sampled_from(sorted(fixed_step_orders()))
shares = magnitudes(0.01, 100)  # of forward Euler's limit
suctions = magnitudes(1, 1000)  # at the bottom of a column at rest


@st.composite
def columns(draw, narrowest=0.001):
    kernels = st.fixed_dictionaries({"delta": magnitudes(narrowest, 1), "scale": magnitudes(0.1, 10)})
    depth, time = draw(magnitudes(5, 200)), {"end": 1, "step": 1}
    return Case(
        column={"depth": depth}, soil=draw(soils), kernel=draw(kernels), initial={"head": -1}, time=time
    )


def with_state(case, wave, degree):
    return case.with_settings({"initial.theta": wave.formula(case), "space.degree": degree})


def stepped(case, method, step, steps):
    """Every step is saved."""
    step = six_digits(step)
    times = [n * step for n in range(steps + 1)]
    return case.with_settings(
        {"time": {"method": method, "step": step, "end": times[-1]}, "output.times": times}
    )


def six_digits(value):
    return Fraction(f"{value:.6g}")


def everywhere(case):
    return float(case.column.depth) * (1 - np.cos(np.linspace(0, np.pi, 211))) / 2


def curves(case, z):
    """K and H of the initial state."""
    theta = case.initial.theta(z)
    return from_oracle.conductivity(case, theta), from_oracle.head(case, theta) - z


def rest(case, suction):
    return from_oracle.at_rest(case, -suction - float(case.column.depth))


@settings(max_examples=40)
@given(columns(), waves, degrees)
def test_the_operator_errs_only_by_interpolation(case, wave, degree):
    """L = ½[D(KH) + K·D(H) − H·D(K)], and D takes each interpolant exactly."""
    case = with_state(case, wave, degree)
    space, z = solver.discretise(case), everywhere(case)
    (k, h), (k_nodes, h_nodes) = curves(case, z), curves(case, space.nodes)
    k_error, h_error, kh_error = (
        from_oracle.distance(from_oracle.interpolant(space.nodes, nodal)(z), exact)
        for nodal, exact in [(k_nodes, k), (h_nodes, h), (k_nodes * h_nodes, k * h)]
    )
    k_max, h_max = k.max(), np.abs(h).max()
    # Twice the bound, since the errors are sampled. K goes as Se^(2/m), which magnifies ε up to 25 times.
    bound = float(oracle.kernel_integral(case)) * (
        kh_error + k_max * h_error + h_max * k_error + 100 * EPSILON * k_max * h_max
    )
    some = np.linspace(0, degree, 7).astype(int)
    rate = space.rate(case.initial.theta(space.nodes))
    assert from_oracle.distance(rate[some], from_oracle.flow(case, space.nodes[some])) <= bound


@settings(max_examples=60)
@given(columns(), suctions, degrees, methods)
def test_water_at_rest_stays_there(case, suction, degree, method):
    case, calm, steps = case.with_settings({"space.degree": degree}), rest(case, suction), 20
    # The run lasts one limit, so that no growing mode of a coarse grid (see below) makes much of round-off.
    step = solver.step_limit(case, initial=calm) / steps
    run = solver.solve(stepped(case, method, step, steps), initial=calm)
    assert from_oracle.distance(run.theta, calm(run.depths)) <= steps * EPSILON  # one rounding a step


def check_forward_euler(case, suction):
    """It is stable up to its limit, and no further."""
    z = solver.discretise(case).nodes
    calm = rest(case, suction)(z)
    limit = solver.step_limit(case, initial=lambda _: calm)
    room = np.minimum(calm - float(case.soil.theta_r), float(case.soil.theta_s) - calm)
    disturbed = calm + 1e-6 * room * np.cos(np.arange(z.size) ** 2.0)

    def growth(share):
        """Of the largest disturbance of the head, which the equation itself never lets grow."""
        trial = stepped(case, "forward-euler", share * limit, 100).with_settings(
            {"time.allow_unstable": True}
        )
        try:
            run = solver.solve(trial, initial=lambda _: disturbed)
        except solver.RunStopped:
            return np.inf
        size = np.abs(run.head - from_oracle.head(case, calm)).max(axis=1)
        return size[-1] / size[0]

    # The fastest mode changes by 0.8¹⁰⁰ = 2e-10 or by 1.2¹⁰⁰ = 8e7. The slowest may all but stand still.
    assert growth(0.9) < 2 < growth(1.1)


def check_backward_euler(case, share):
    """H keeps to its first range. So |L| ≤ ∫γ · max K · (range of H), which bounds each step's change."""
    z = everywhere(case)
    _, h = curves(case, z)
    # Water that gathers at the bottom could saturate it, which this method does not model.
    assume(h.max() + z[-1] < 0)
    wettest = float(oracle.conductivity(case, head=h.max() + z[-1]))
    case = stepped(case, "backward-euler", share * solver.step_limit(case), 10)
    run = solver.solve(case)
    potential = from_oracle.head(case, run.theta[-1]) - run.depths
    slack = 1e-3 * np.ptp(h)  # the extremes of H are sampled, 1/130 of the column apart or closer
    assert h.min() - slack <= potential.min() and potential.max() <= h.max() + slack
    largest_rate = float(oracle.kernel_integral(case)) * wettest * np.ptp(h)
    assert np.abs(np.diff(run.theta, axis=0)).max() <= float(case.time.step) * largest_rate


def resolving(case, degree, state):
    """The case on a grid with a node in every band of the kernel, and on which K changes gradually."""
    case = case.with_settings({"space.degree": max(degree, ceil(np.pi / case.kernel.delta))})
    conductivity = from_oracle.conductivity(case, state(solver.discretise(case).nodes))
    assume(np.abs(np.diff(np.log(conductivity))).max() <= 0.5)
    return case


@settings(max_examples=40)
@given(columns(narrowest=0.025), suctions, degrees)
def test_forward_euler_is_stable_on_a_resolving_grid(case, suction, degree):
    check_forward_euler(resolving(case, degree, rest(case, suction)), suction)


@settings(max_examples=30)
@given(columns(narrowest=0.025), waves, degrees, shares)
def test_backward_euler_is_stable_on_a_resolving_grid(case, wave, degree, share):
    case = with_state(case, wave, degree)
    check_backward_euler(resolving(case, degree, case.initial.theta), share)


growing_modes = pytest.mark.xfail(
    reason="Some weights are negative. On a grid too coarse for the kernel or for K, they make modes grow.",
    raises=(AssertionError, solver.RunStopped),
    strict=True,
)
NARROW = manufactured.closed(load_case("berino", {"kernel.delta": 0.01}))


@growing_modes
@settings(max_examples=40)
@given(columns(), suctions, degrees)
@example(NARROW, 40, 73)
def test_forward_euler_is_stable_on_any_grid(case, suction, degree):
    check_forward_euler(case.with_settings({"space.degree": degree}), suction)


@growing_modes
@settings(max_examples=30)
@given(columns(), waves, degrees, shares)
@example(NARROW, Wave(0.5, 0.2, 3.142, 0), 73, 10)
def test_backward_euler_is_stable_on_any_grid(case, wave, degree, share):
    check_backward_euler(with_state(case, wave, degree), share)


def error(case, exact, source, changes):
    run = solver.solve(case.with_settings(changes), initial=exact.initial, source=source)
    return from_oracle.distance(run.theta[-1], exact.theta(run.depths, float(case.time.end)))


def lasting_one_limit(case, initial=None):
    """Long enough for L to act, and too short for the flow to magnify an error by more than e²."""
    end = six_digits(solver.step_limit(case, initial=initial))
    return case.with_settings({"time.end": end, "time.step": end})


@settings(max_examples=12)
@given(columns(), waves, methods)
def test_the_error_in_space_falls_exponentially(case, wave, method):
    case = lasting_one_limit(with_state(case, wave, 64))
    case = case.with_settings({"time.method": method, "time.step": case.time.end / 16})
    exact = manufactured.Manufactured(wave.formula(case))  # steady, so there is no error in time
    source = manufactured.source(case, exact)
    coarse, fine = (error(case, exact, source, {"space.degree": degree}) for degree in (16, 64))
    # Theory gives ρ^−48 times a power of the degree, which half of that exponent is left to absorb.
    assert fine <= coarse * wave.bernstein_radius() ** -24 + 1e-13  # the source's tolerance, times e²


@settings(max_examples=8)
@given(columns())
def test_each_time_method_has_its_order(case):
    case = lasting_one_limit(case.with_settings({"space.degree": 16}), manufactured.polynomial(case).initial)
    exact = manufactured.polynomial(case)
    source = manufactured.source(case, exact, 1e-9)
    for method, order in fixed_step_orders().items():
        coarse, fine = (
            error(case, exact, source, {"time.method": method, "time.step": case.time.end / steps})
            for steps in (64, 128)
        )
        assert abs(np.log2(coarse / fine) - order) <= 0.1
