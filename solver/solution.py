"""What a run returns."""

from dataclasses import dataclass

from .numerics.arrays import Matrix, Vector


@dataclass(frozen=True, kw_only=True)
class Water:
    """Depths of water, positive into the column. The flows are integrated, never inferred from storage."""

    initial: float
    final: float
    top: float
    bottom: float
    source: float
    runoff: float = 0.0  # rain that did not enter

    @property
    def imbalance(self) -> float:
        """The change of storage that the flows leave unexplained."""
        return self.final - self.initial - self.top - self.bottom - self.source


@dataclass(frozen=True, kw_only=True, eq=False)
class History:
    """The run at its start, its output times and its snapshots: θ at the nodes, and the water so far."""

    times: Vector
    depths: Vector
    theta: Matrix
    storage: Vector
    top: Vector
    bottom: Vector
    source: Vector
    runoff: Vector

    @property
    def imbalance(self) -> Vector:
        return self.storage - self.storage[0] - self.top - self.bottom - self.source


@dataclass(frozen=True, kw_only=True, eq=False)
class Solution:
    """Profiles in the case's units: theta[time, depth] and head[time, depth]."""

    times: Vector
    depths: Vector
    theta: Matrix
    head: Matrix
    water: Water
    history: History
    unknowns: int
    steps: int
    warnings: tuple[str, ...] = ()
    error_estimate: float | None = None  # of θ, at any depth and output time; elements only
    status: str = "complete"  # or "stopped"


class RunStopped(RuntimeError):
    """The run could not go on. `solution` holds the results up to the last good state."""

    def __init__(self, message: str, solution: Solution) -> None:
        super().__init__(message, solution)
        self.solution = solution

    def __str__(self) -> str:
        return self.args[0]
