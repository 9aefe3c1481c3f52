"""What a claim is: a statement, an experiment, a criterion and a recorded verdict."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any, Literal

from ..model.errors import InputError, excerpt
from .origins import calling_file, record
from .snapshot import Snapshot

Row = Mapping[str, Any]  # one line of a claim's table: its headings, to numbers or short text


class Verdict(StrEnum):
    SUPPORTED = "supported"
    REFUTED = "refuted"
    INCONCLUSIVE = "inconclusive"


class Part(StrEnum):
    SOLVER = "this solver"
    PLANE = "the plane"
    PAPER = "the paper"
    PUBLISHED = "published solutions"
    CHECKED = "the checked solver"
    OWN = "your claims"


def verdict(*conditions: bool | None) -> Verdict:
    """Supported if all hold, refuted if one fails. None is a condition that could not be decided."""
    if any(condition is not None and not condition for condition in conditions):
        return Verdict.REFUTED
    if not conditions or any(condition is None for condition in conditions):
        return Verdict.INCONCLUSIVE
    return Verdict.SUPPORTED


@dataclass(frozen=True)
class Figure:
    """A measured number, which way is better, and how far it may move without meaning anything."""

    value: float
    better: Literal["lower", "higher", "same"]
    absolute: float = 0.0
    relative: float = 0.0
    noise: float = 0.0  # a number under this may be all round-off, and may then grow tenfold
    of_all_levels: bool = False  # such as an order, which cannot be compared once levels are added

    def tolerance(self, before: float) -> float:
        return self.round_off(before) + self.relative * abs(before)

    def round_off(self, before: float) -> float:
        return self.absolute + min(self.noise, 9 * (abs(before) + self.absolute))


def error_figure(value: float, round_off: float) -> Figure:
    """Truncation errors repeat to many digits on any machine, so above round-off 5% is a real change."""
    return Figure(float(value), "lower", absolute=round_off, relative=0.05)


def order_figure(value: float) -> Figure:
    """Half of the 0.1 within which an order must meet theory."""
    return Figure(float(value), "higher", absolute=0.05)


def fixed_figure(value: float, round_off: float = 0.0) -> Figure:
    """A property of the problem, such as a counterexample's size: a move either way is a change."""
    return Figure(float(value), "same", absolute=round_off, relative=0.01)


@dataclass(frozen=True)
class Plot:
    """Which columns of a claim's table to draw. Rows that lack them are left out."""

    x: str
    y: tuple[str, ...]
    by: tuple[str, ...] = ()  # one line for each combination of these columns
    scale: Literal["loglog", "semilogx", "semilogy", "linear"] = "loglog"
    slopes: tuple[float, ...] = ()  # expected, on log-log axes
    bound: str | None = None  # a column drawn as a limit
    quantity: str | None = None  # what several columns have in common, for the y axis


@dataclass(frozen=True)
class Finding:
    """What an experiment showed."""

    verdict: Verdict
    evidence: str  # what was tried and what was found, in a plain sentence
    figures: Mapping[str, Figure] = field(default_factory=dict)
    remarks: tuple[str, ...] = ()
    reproduce: tuple[str, ...] = ()  # commands that repeat a certified result
    hypotheses: tuple[str, ...] = ()  # of a refuted statement, each with how the counterexample meets it
    counterexample: str = ""  # a case file, or the text of any other value
    snapshot: Snapshot | None = None  # a result for the baseline to store, and for the gate to compare


@dataclass(frozen=True, kw_only=True)
class Claim:
    """`measure` runs once for each level, perhaps in another process. `judge` sees all rows, in order."""

    id: str
    part: Part = Part.OWN
    statement: str = ""
    criterion: str = ""
    recorded: Verdict = Verdict.SUPPORTED  # the verdict with which it passes
    levels: Sequence[Any]
    full_levels: Sequence[Any] | None = None  # in place of `levels` under --full
    measure: Callable[[Any], Sequence[Row]]
    judge: Callable[[Sequence[Row]], Finding]
    plots: tuple[Plot, ...] = ()
    cites: str = ""  # the lemma or equation that is tested
    revision: int = 1  # raised when the experiment changes, so that older baselines' figures do not apply
    readings: tuple[str, ...] = ()  # of the paper, on which the verdict depends
    # Set when it is made. A copy by dataclasses.replace is handed the identity of its original.
    _identity: object = field(default=None, repr=False, compare=False)
    _original: object = field(default=None, init=False, repr=False, compare=False)
    _file: str | None = field(default=None, init=False, repr=False, compare=False)

    def __post_init__(self) -> None:
        if not isinstance(self.id, str) or not self.id.strip():
            raise InputError(f"a claim's id is {excerpt(self.id)}. Give a name, such as my-order.")
        if self.recorded not in tuple(Verdict):
            raise InputError(f"{self.id}: recorded is {excerpt(self.recorded)}. Use supported or refuted.")
        object.__setattr__(self, "recorded", Verdict(self.recorded))
        object.__setattr__(self, "levels", list(self.levels))
        object.__setattr__(self, "_original", self._identity)
        object.__setattr__(self, "_identity", object())
        object.__setattr__(self, "_file", calling_file())
        record(self)

    def __hash__(self) -> int:
        return hash(self.id)


def column(rows: Sequence[Row], heading: str, **where: object) -> list[Any]:
    """One column of the rows that have it, and that have the given values in other columns."""
    return [row[heading] for row in rows if heading in row and all(row.get(k) == v for k, v in where.items())]
