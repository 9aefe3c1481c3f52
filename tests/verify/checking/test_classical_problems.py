"""The problems at horizon 0 are what they are said to be."""

import sys

import numpy as np
import pytest
from columns import column
from in_process import check_here
from numpy.polynomial import Chebyshev
from peririchards import oracle
from peririchards.examples import classical_solver
from peririchards.model import InputError, load_case
from peririchards.verify.checking import Program
from peririchards.verify.checking.problems.classical import classical_trials
from peririchards.verify.checking.problems.trial import Conditions
from peririchards.verify.references.spectral_elements import Condition, heads, lobatto

LAYERS = column(
    layers=[{"bottom": 37, "name": "loam"}, {"bottom": 100, "name": "silt-loam", "air_entry": -2}]
)


def test_the_spectral_reference_follows_an_exact_front():
    trial = classical_trials(column(), Conditions("flux", "head", False)).linear
    problem = trial.problem
    ends = tuple(Condition(end.kind, end.series) for end in (problem.top, problem.bottom))
    found = heads(
        [problem.soil], np.array([0, problem.depth]), ends, problem.initial_head, np.array([problem.end]), 30
    )
    z = problem.depth * (1 + lobatto(30)[0]) / 2
    assert np.abs(problem.water_content(found[0, :, 0]) - trial.exact(z, problem.end)).max() < 1e-10


def test_the_source_is_that_of_the_oracles_curves():
    problem = (trial := classical_trials(column(), Conditions()).linear).problem
    case, t = column(column={"depth": problem.depth}), 0.3 * problem.end
    theta = Chebyshev.interpolate(lambda z: trial.exact(z, t), 30, [0, problem.depth])

    def state(z):
        polynomials = _chebyshevs(2 * z / problem.depth - 1)
        return sum(float(c) * T for c, T in zip(theta.coef, polynomials, strict=False))

    (flow,) = oracle.operator(case, [11], digits=6, state=state)
    rate = (trial.exact(11, t * 1.001) - trial.exact(11, t * 0.999)) / (0.002 * t)
    assert problem.source(11, t) == pytest.approx(rate - float(flow), rel=1e-5)  # the oracle's six digits


def _chebyshevs(x):
    before, now = x, 1
    while True:
        yield now
        before, now = now, 2 * x * now - before


def test_layers_need_a_depth_and_keep_their_order():
    problem = classical_trials(LAYERS, Conditions()).linear.problem
    assert problem.horizon == 0 and problem.kernel is None and problem.width is None
    assert problem.interfaces == (0.35 * problem.depth,) and problem.soils[1]["air_entry"] == -2
    assert problem.water_content(0, [0, problem.interfaces[0]]).tolist() == [0.43, 0.45]
    with pytest.raises(TypeError, match="second argument"):
        problem.head(0.3)


READER = """
import sys
import numpy as np
from numpy.polynomial.chebyshev import chebval

numbers = iter(map(float, open(sys.argv[1]).read().split()))
take = lambda count: [next(numbers) for _ in range(int(count))]
coded = lambda: (next(numbers), take(next(numbers)))
form, resolution, steps, depth, end = take(5)
bottoms = take(next(numbers))
soils, kernel, breaks = [coded() for _ in bottoms], coded(), take(next(numbers))
top, bottom = coded(), coded()
pieces, terms = take(2)
edges, initial, roughness = take(pieces + 1), [take(terms) for _ in range(int(pieces))], next(numbers)
pieces, rows, columns, span = take(4)
take(pieces + 1 + pieces * rows * columns)
assert not list(numbers)
values = [form, soils[1][0], kernel[0], top[0], bottom[0], chebval(0.2, top[1]), chebval(0, initial[1]), span]
np.savetxt(sys.argv[2], np.c_[values, values])
"""


def test_a_program_gets_all_of_it_in_the_second_format(tmp_path):
    problem = classical_trials(LAYERS, Conditions("head", "free")).linear.problem
    (tmp_path / "reader.py").write_text(READER)
    values, _ = Program([sys.executable, str(tmp_path / "reader.py")])(problem, 20, 4)
    middle = (problem.interfaces[0] + problem.depth) / 2
    expected = [2, 4, 0, 2, 3, problem.top.value(0.6 * problem.end), problem.initial(middle), problem.end]
    assert values == pytest.approx(expected, rel=1e-13)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"ends": ("free", "closed")}, "top 'free' is not known"),
        ({"promises": ["conservativ"]}, "Did you mean conservative"),
        ({"step_limit": "dx**2"}, "unknown name 'dx'"),
        ({"step_limit": "-dz"}, "Make it positive"),
        ({"step_limit": "1/beta"}, "has no kernel"),
        ({"case": load_case("berino"), "source": False}, "Drop --no-source"),
    ],
)
def test_bad_options(options, cause):
    with pytest.raises(InputError, match=cause):
        check_here(classical_solver.solve, 2, 1, **{"case": column()} | options)
