"""Combinations of method, kernel and data that would give wrong results, and what to use instead."""

from itertools import pairwise
from math import ceil

from ...model import Case, InputError, limits
from ...model.methods import USE_CELLS
from ...model.physics.kernels import Centred
from ..inputs.data import jump_depths
from ..numerics.arrays import Profile
from ..physics.kernel import kernel_of


def check_operator(case: Case) -> None:
    """What L itself needs."""
    kernel, method = case.kernel, case.space.method
    if method == "printed" and isinstance(kernel, Centred):
        raise InputError(
            'space.method: the printed formula is for the distributed kernel. Use "cells" or "elements".'
        )
    if method != "cells" and isinstance(kernel, Centred) and not kernel.horizon:
        raise InputError(f"kernel.horizon: at 0 there is no integral for {method} to collocate. {USE_CELLS}")
    if method == "cells" and case.space.count**2 * kernel_of(case).outer / case.column.depth > limits.BONDS:
        raise InputError(
            f"space.count: cells times cells per horizon is past the limit of {limits.BONDS:,}. "
            "Use fewer cells or a shorter horizon."
        )


def check_space(case: Case) -> None:
    """What L needs at every node."""
    check_operator(case)
    kernel, method = case.kernel, case.space.method
    if method == "cells":
        thinnest = min(lower - upper for upper, lower in pairwise((0, *case.interfaces, case.column.depth)))
        if thinnest * case.space.count < case.column.depth:
            raise InputError(
                f"space.count: a layer is thinner than a cell. "
                f"Use {ceil(case.column.depth / thinnest)} cells or more."
            )
        return
    if isinstance(kernel, Centred) and kernel.power == 2:
        raise InputError(f"kernel.power: with 2, L is infinite at the end nodes of {method}. {USE_CELLS}")
    if len(case.strata) > 1 and (method != "elements" or kernel_of(case).singular):
        cause = (
            "this kernel needs a continuous head" if method == "elements" else "one polynomial cannot jump"
        )
        raise InputError(f"layers: θ jumps at an interface, and {cause}. {USE_CELLS}")


def check_run(case: Case, initial: Profile | None) -> None:
    """What a run needs."""
    check_space(case)
    kernel, method = case.kernel, case.space.method
    if method == "cells" and not isinstance(kernel, Centred) and (case.top or case.bottom):
        name = "top" if case.top else "bottom"
        raise InputError(
            f"{name}: the distributed kernel can only pin an end node, and cells have none. Close the ends "
            '(leave [top] and [bottom] out), or use space.method = "elements" or kernel.shape = "uniform".'
        )
    if method != "cells" and case.top and case.top.max_head is not None:
        raise InputError(
            f"top.max_head: ponding saturates the soil, which {method} cannot follow. {USE_CELLS}"
        )
    if method != "cells" and isinstance(kernel, Centred) and kernel.power:
        jumps = jump_depths(case, initial)
        if jumps:
            raise InputError(
                f"initial: it jumps at z = {jumps[0]:.6g}, where this kernel's L is infinite. {USE_CELLS}"
            )
