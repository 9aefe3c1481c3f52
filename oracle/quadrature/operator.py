"""The operator at given depths, at a precision raised until the digits are certain."""

import math
from collections.abc import Callable, Iterable
from fractions import Fraction
from typing import Any

from ...model import Case, Formula, InputError
from ...model.geometry import NEEDS_A_WIDTH
from ...model.physics.kernels import Centred
from ..arithmetic.formulas import as_formula
from ..arithmetic.numbers import Exact, Real, checked_digits, exact, in_column, mp, precision
from ..plane.operator import operator_in_plane
from ..value import OracleValue, report
from .integral import Integral, classical
from .panels import PanelledState, State
from .pieces import FormulaState
from .sampled_state import FunctionState

_MARGIN = 5  # digits aimed at beyond those asked for: H′ − H cancels one or two
_GUARD = 12  # working digits beyond the aim: the thinnest sliver takes seven
_ZERO = 40  # L is zero if its terms cancel to this many digits more than were asked for
_PASSES = 4


def operator(
    case: Case,
    depths: Iterable[Exact],
    *,
    digits: int = 30,
    state: str | Formula | Callable[[Real], Any] | None = None,
    time: Exact = 0,
    breaks: Iterable[Exact] = (),
    x: Iterable[Exact] | None = None,
) -> tuple[OracleValue, ...]:
    """L at each depth, of the case's initial state or of the water content `state`.

    `state` is a formula in z and t, read at `time`, or a function of z written with mpmath. `breaks` are
    depths where a function has a kink, a jump or a narrow feature; a formula needs none.
    A plane takes one `x` for each depth, and a state that is a formula.
    """
    digits = checked_digits(digits)
    points = in_column(case, depths, "depth")
    if case.column.width:
        return operator_in_plane(case, x, points, digits, state, exact(time, "time"))
    if x is not None:
        raise InputError(f"x: {NEEDS_A_WIDTH}")
    edges = in_column(case, breaks, "break")
    given = _state(case, state, exact(time, "time"))
    results: dict[Fraction, OracleValue] = {}
    pending, target = list(dict.fromkeys(points)), digits + _MARGIN + _cancelled(case)
    kernel = case.kernel
    local = kernel if isinstance(kernel, Centred) and not kernel.horizon else None
    for _ in range(_PASSES):
        if not pending:
            break
        aim = (3 if isinstance(given, FunctionState) else 2) * target if local else target
        with precision(aim + _GUARD):
            panelled = PanelledState(case, given, edges, aim)
            estimates = classical(panelled, local, pending) if local else Integral(panelled, aim)(pending)
            shortfalls = {}
            for z, (value, error, size) in zip(pending, estimates, strict=True):
                before = results.get(z)
                result = report(z, value, error, size * mp.mpf(10) ** (-digits - _ZERO), digits)
                if before is None or result.reached or error < before.error:
                    results[z] = result
                # More precision cannot mend a function in floats, or a state too wild for the budget.
                if (
                    not result.reached
                    and not panelled.exhausted
                    and (not before or 100 * error < before.error)
                ):
                    shortfalls[z] = _shortfall(value, error, digits)
        pending, target = list(shortfalls), target + max(shortfalls.values(), default=0)
    return tuple(results[z] for z in points)


def _cancelled(case: Case) -> int:
    """The digits that a short horizon costs: L is a second difference across it."""
    if not isinstance(case.kernel, Centred) or not case.kernel.horizon:
        return 0
    return math.ceil(2 * math.log10(case.column.depth / case.kernel.horizon))


def _shortfall(value: Real, error: Real, digits: int) -> int:
    """How many digits higher the next pass should aim."""
    if abs(value) <= error:
        return _ZERO + _MARGIN
    return max(0, digits + int(mp.log10(error / abs(value)))) + 2 * _MARGIN


def _state(case: Case, state: str | Formula | Callable[[Real], Any] | None, time: Fraction) -> State:
    if state is None:
        formula = case.initial.theta or case.initial.head
        assert formula is not None
        return FormulaState(case, formula.tree, time, is_head=case.initial.theta is None)
    if isinstance(state, str | Formula):
        return FormulaState(case, as_formula(state).tree, time)
    if not callable(state):
        raise InputError(f'state must be a formula such as "0.2" or a function of z, not {state!r:.40}.')
    return FunctionState(state)
