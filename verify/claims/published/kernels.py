"""The centred kernels, and saturated soil in which L is linear in the potential."""

from collections.abc import Mapping

from ....model import Case
from ....model.physics.kernels import CENTRED_SHAPES

KERNELS = tuple((shape, power) for shape in CENTRED_SHAPES for power in (0, 1, 2))
DEPTH = 10


def kernel_name(shape: str, power: int) -> str:
    return f"{shape}, power {power}"


def saturated(potential: str, kernel: Mapping[str, object], space: Mapping[str, object]) -> Case:
    """A column with K = 1 everywhere, so that L = ∫γ·(H′ − H). The potential H must not be negative."""
    return Case(
        column={"depth": DEPTH},
        soil={"model": "gardner", "theta_r": 0, "theta_s": 0.4, "alpha": 1, "k_s": 1},
        kernel=kernel,
        initial={"head": f"z + {potential}"},
        space=space,
        time={"end": 1, "method": "adaptive"},
    )
