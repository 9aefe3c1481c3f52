"""Enclosures of L, at a precision raised until they are as narrow as was asked."""

import math
from collections.abc import Iterable
from fractions import Fraction

from ...model import Case, Formula, InputError
from ...model.geometry import refuse_plane
from ..arithmetic.formulas import as_formula
from ..arithmetic.numbers import Exact, checked_digits, exact, in_column
from .enclosure import Enclosure
from .integral import flow
from .kernel import Kernel
from .numbers import Arb, Unbounded, arb, ball, bounds, rational, working_bits
from .panels import Cover
from .singular_part import core
from .soil import GivenState, Stretch

_MARGIN = 24  # bits aimed at beyond the digits: H′ − H cancels some, and the panels' errors add up
_GUARD = 64  # working bits beyond the aim
_ZERO = 40  # L counts as zero if its terms cancel to this many digits more than were asked for
_PASSES = 4


def certify(
    case: Case,
    depths: Iterable[Exact],
    *,
    digits: int = 30,
    state: str | Formula | None = None,
    time: Exact = 0,
) -> tuple[Enclosure, ...]:
    """Proven bounds on L at each depth, of the case's initial state or of the water content `state`.

    `state` is a formula in z and t, read at `time`.
    """
    digits, points = checked_digits(digits), in_column(case, depths, "depth")
    given, (inner, outer) = state_of(case, state, time), case.kernel_support
    results: dict[Fraction, Enclosure] = {}
    pending, bits = list(dict.fromkeys(points)), bits_for(digits)
    if not inner:  # L is a second difference across the kernel
        bits += 2 * int(case.column.depth / (outer or case.column.depth)).bit_length()
    for _ in range(_PASSES):
        if not pending:
            break
        shortfalls = {}
        with working_bits(bits + bits // 8 + _GUARD):
            kernel = Kernel(case)
            cover = Cover(given, kernel.width, bits)
            for z in pending:
                value, size = _at(given, kernel, cover, z, bits)
                negligible = bool(abs(value) < size * arb(10) ** (-digits - _ZERO))
                found, before = Enclosure.of(z, bounds(value), digits, negligible), results.get(z)
                if before is None or found.certified or found.width < before.width:
                    results[z] = found
                # More bits cannot mend a jump on the depth itself, or a state too rough for the budget.
                improving = before is None or 100 * found.width < before.width
                if not found.certified and improving and not cover.exhausted:
                    shortfalls[z] = _shortfall(value, digits)
        pending, bits = list(shortfalls), bits + max(shortfalls.values(), default=0)
    return tuple(results[z] for z in points)


def bits_for(digits: int) -> int:
    return math.ceil(digits * math.log2(10)) + _MARGIN


def _shortfall(value: Arb, digits: int) -> int:
    if not abs(value) > 0:
        return bits_for(_ZERO)
    return max(_MARGIN, bits_for(digits) - value.rel_accuracy_bits())


def _at(state: GivenState, kernel: Kernel, cover: Cover, z: Fraction, bits: int) -> tuple[Arb, Arb]:
    try:
        k, h = Stretch(state, z, z).ranges()
        if min(k.rel_accuracy_bits(), h.rel_accuracy_bits()) < bits:
            # Every term depends on this one point, and at saturation K and h magnify its rounding.
            with working_bits(8 * bits):
                k, h = Stretch(state, z, z).ranges()
        potential = h - ball(z)
        if not kernel.power:
            return flow(kernel, cover.panels, rational(z), k, potential, kernel.inner)
        near = core(state, kernel, z, k, potential, bits)
        value, size = flow(kernel, cover.panels, rational(z), k, potential, rational(near.length))
        return near.value + value, near.size + size
    except Unbounded:
        return arb.nan(), arb(0)


def state_of(case: Case, state: str | Formula | None = None, time: Exact = 0) -> GivenState:
    refuse_plane(case, "a certified bound")
    formula = (case.initial.theta or case.initial.head) if state is None else state
    if isinstance(formula, str | Formula):
        formula = as_formula(formula)
    if not isinstance(formula, Formula):
        raise InputError(f'Only a formula can be certified. Give one such as "0.2", not {state!r:.40}.')
    return GivenState(case, formula.tree, state is None and case.initial.theta is None, exact(time, "time"))
