"""What a method in space must provide."""

from collections.abc import Callable
from typing import NamedTuple

from ..model import Case
from .numerics.arrays import Field, Profile, Vector
from .stepping.discretisation import Discretisation
from .stepping.log import Log
from .stepping.march import Progress


class Request(NamedTuple):
    """The arguments of `solve`."""

    case: Case
    initial: Profile | None
    source: Field | None
    pause: float  # between snapshots
    progress: Progress | None


class Outcome(NamedTuple):
    log: Log
    warnings: list[str]
    error_estimate: float | None = None
    water_errors: Vector | None = None  # of the storage, and then of each total


class SpaceMethod(NamedTuple):
    """Each function refuses, with a combination that works, a case for which it would be wrong."""

    discretise: Callable[[Case, Profile | None], Discretisation]  # fit for that initial state
    operator: Callable[[Case, Vector, Profile | None], Vector]  # L of a state, at any depths, or [x, depths]
    check_run: Callable[[Case, Profile | None], None]
    run: Callable[[Request], Outcome]
