"""The depths at which a kernel that is singular at ξ = 0 gives no L. Both oracles refuse them alike."""

from fractions import Fraction

from ...model import Case, InputError
from ...model.numbers import show
from ...model.physics.kernels import Centred


def _needs(kernel: Centred) -> str:
    if not kernel.horizon:
        return "At horizon 0, L needs K and H to be smooth"
    if kernel.power == 1:
        return "With power 1, L needs H to be continuous"
    return "With power 2, L is a principal value that needs K to be continuous and H to be smooth"


def too_rough(kernel: Centred, z: Fraction) -> InputError:
    return InputError(
        f"{_needs(kernel)}. At depth {show(z)} the state or the soil changes abruptly, and that does not "
        "hold or cannot be shown. Take a depth to one side."
    )


def check_not_an_end(case: Case, z: Fraction) -> None:
    if z in (0, case.column.depth):
        raise InputError(
            f"L pairs the soil on both sides of a depth here, and depth {show(z)} is an end of the column. "
            "Take a depth inside it, or a kernel of power 0 or 1 with a positive horizon."
        )
