"""The states and depths at which L does not exist. Both oracles refuse them alike."""

from fractions import Fraction

from ...model import Case, InputError
from ...model.numbers import show
from ...model.physics.kernels import Centred
from ...model.physics.soils import Soil


def _needs(kernel: Centred) -> str:
    if not kernel.horizon:
        return "At horizon 0, L needs K and H to be smooth"
    power = show(kernel.power)
    if kernel.power < 2:
        return f"With power {power}, L needs H to be continuous"
    return f"With power {power}, L is a principal value that needs K to be continuous and H to be smooth"


def too_rough(kernel: Centred, z: Fraction) -> InputError:
    return InputError(
        f"{_needs(kernel)}. At depth {show(z)} the state or the soil changes abruptly, and that does not "
        "hold or cannot be shown. Take a depth to one side."
    )


def check_not_an_end(case: Case, z: Fraction) -> None:
    if z in (0, case.column.depth):
        raise InputError(
            f"L pairs the soil on both sides of a depth here, and depth {show(z)} is an end of the column. "
            "Take a depth inside it, or a kernel with a power under 2 and a positive horizon."
        )


def out_of_range(soil: Soil, what: str) -> InputError:
    return InputError(
        f"{what} is outside the soil's range. Keep it above theta_r = {float(soil.theta_r):g} "
        f"and at most theta_s = {float(soil.theta_s):g}."
    )
