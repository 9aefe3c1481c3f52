"""What a run returns."""

from dataclasses import dataclass, field
from html import escape
from importlib import import_module
from typing import TYPE_CHECKING, Any

from ..model import Case
from .compiled.totals import Total
from .numerics.arrays import Matrix, Vector

if TYPE_CHECKING:
    from matplotlib.figure import Figure

TOTAL_NAMES = tuple(total.name.lower() for total in Total)


@dataclass(frozen=True, kw_only=True)
class Water:
    """Depths of water, or areas in a plane, positive into the soil.

    The flows are integrated, never inferred from storage.
    """

    initial: float
    final: float
    top: float
    bottom: float
    source: float
    runoff: float = 0.0  # rain that did not enter
    evaporation: float = 0.0  # the part of the demand that was met. It is positive, and already within `top`
    uptake: float = 0.0  # by roots
    pond: float = 0.0  # what stands on the surface
    left: float = 0.0
    right: float = 0.0
    cracks: float = 0.0

    @property
    def imbalance(self) -> float:
        """The change of storage that the flows leave unexplained."""
        return _unexplained(self.final - self.initial, self)


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class History:
    """The run at its start, its output times and its snapshots: the water so far, and θ at the nodes.

    The rows of `theta` belong to `theta_times`. Those are all the `times`, unless the output times and the
    nodes together pass ten million values. In a plane it is theta[time, x, depth], with `head` beside it.
    """

    times: Vector
    depths: Vector
    theta: Matrix
    storage: Vector
    top: Vector
    bottom: Vector
    source: Vector
    runoff: Vector
    theta_times: Vector = field(default=None)  # pyright: ignore[reportAssignmentType]
    evaporation: Vector = field(default=None)  # pyright: ignore[reportAssignmentType]
    uptake: Vector = field(default=None)  # pyright: ignore[reportAssignmentType]
    pond: Vector = field(default=None)  # pyright: ignore[reportAssignmentType]
    left: Vector = field(default=None)  # pyright: ignore[reportAssignmentType]
    right: Vector = field(default=None)  # pyright: ignore[reportAssignmentType]
    cracks: Vector = field(default=None)  # pyright: ignore[reportAssignmentType]
    x: Vector | None = None
    head: Matrix | None = None

    def __post_init__(self) -> None:
        for name in TOTAL_NAMES:
            if getattr(self, name) is None:
                object.__setattr__(self, name, 0 * self.storage)
        if self.theta_times is None:
            object.__setattr__(self, "theta_times", self.times)

    @property
    def imbalance(self) -> Vector:
        """The change of storage that the flows leave unexplained."""
        return _unexplained(self.storage - self.storage[0], self)

    def __repr__(self) -> str:
        return f"<History: {self.times.size} times, {self.theta[0].size} nodes>"


def _unexplained(gain: Any, flows: Water | History) -> Any:
    return (
        gain
        - flows.top
        - flows.bottom
        - flows.source
        - flows.uptake
        - flows.left
        - flows.right
        - flows.cracks
    )


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Solution:
    """Profiles in the case's units: theta[time, depth] and the head. A plane has [time, x, depth]."""

    times: Vector
    depths: Vector
    theta: Matrix
    head: Matrix
    water: Water
    history: History
    unknowns: int
    steps: int
    warnings: tuple[str, ...] = ()
    error_estimate: float | None = None  # of θ, at any depth and output time; with space.tolerance
    status: str = "complete"  # or "stopped", or "partial" if it was interrupted
    case: Case = field(default=None)  # pyright: ignore[reportAssignmentType]  # `solve` always gives it
    water_error_estimate: Water | None = None  # of each total; on cells with space.tolerance
    x: Vector | None = None  # of a plane

    def plot(self) -> "Figure":
        """A Matplotlib figure of the profiles, or of a plane's maps."""
        return _report("files").figure_of(self.case, self)

    def to_xarray(self) -> Any:
        """The profiles and the totals as an `xarray.Dataset`. It needs the extra `netcdf`."""
        return _report("netcdf").dataset(self.case, self)

    def __repr__(self) -> str:
        title = f" {self.case.title!r}" if self.case and self.case.title else ""
        return (
            f"<Solution{title}: {self.status} at t = {self.times[-1]:.6g}, theta{list(self.theta.shape)}, "
            f"{self.steps} steps, imbalance {self.water.imbalance:.1e}>"
        )

    def _repr_html_(self) -> str:
        text = _report("summary").describe_run(self.case, self) if self.case else repr(self)
        lines = [*text.splitlines(), *(f"Warning: {each}" for each in self.warnings)]
        return f"<p>{'<br>'.join(map(escape, lines))}</p>"


def _report(name: str) -> Any:
    """The solver's one use of the layer above it, so that a result can show itself."""
    return import_module(f"peririchards.report.run.{name}")


class RunStopped(RuntimeError):
    """The run could not go on. `solution` holds the results up to the last good state."""

    def __init__(self, message: str, solution: Solution) -> None:
        super().__init__(message, solution)
        self.solution = solution

    def __str__(self) -> str:
        return self.args[0]
