"""Run one claim's experiment, and judge it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from math import isfinite
from numbers import Real
from time import perf_counter
from typing import Any

from ...model.errors import InputError
from ..claim import Claim, Finding, Row, Verdict
from ..results import Result
from ..snapshot import Snapshot


@dataclass(frozen=True)
class Timed:
    """A level's rows, and the time that they took where they were measured."""

    rows: Sequence[Row]
    seconds: float


def timed(measurement: Callable[[], Any]) -> Timed:
    start = perf_counter()
    rows = measurement()
    if isinstance(rows, Timed):  # by a worker
        return rows
    return Timed([rows] if isinstance(rows, Mapping) else list(rows), perf_counter() - start)


def levels_of(claim: Claim, full: bool) -> Sequence[Any]:
    return claim.full_levels if full and claim.full_levels else claim.levels


def conclude(claim: Claim, measurements: Sequence[Callable[[], Sequence[Row] | Timed]]) -> Result:
    """Collect each level's rows and judge them. A crash, or a measurement that is NaN, decides nothing."""
    rows: list[Row] = []
    seconds = 0.0
    try:
        for measured in map(timed, measurements):
            seconds += measured.seconds
            rows += map(_finite, measured.rows)
        start = perf_counter()
        finding = claim.judge(rows) if rows else Finding(Verdict.INCONCLUSIVE, "Nothing was measured.")
        seconds += perf_counter() - start
        finding = _in_plain_types(finding)
    except KeyboardInterrupt:
        raise
    except BaseException as error:  # pytest's failures are no Exception
        finding = _crash(error)
    return Result(
        id=claim.id,
        part=claim.part,
        statement=claim.statement,
        criterion=claim.criterion,
        recorded=claim.recorded,
        finding=finding,
        rows=tuple({key: value for key, value in row.items() if type(value) is not Snapshot} for row in rows),
        plots=claim.plots,
        cites=claim.cites,
        revision=claim.revision,
        readings=claim.readings,
        seconds=seconds,
    )


def _crash(error: BaseException) -> Finding:
    if isinstance(error, InputError):  # its message is a cause and a mend
        return Finding(Verdict.INCONCLUSIVE, f"The experiment crashed on bad input: {error}")
    evidence = f"The experiment crashed with {type(error).__name__}."
    return Finding(Verdict.INCONCLUSIVE, evidence, remarks=(str(error),))


def _in_plain_types(finding: Finding) -> Finding:
    """A user's judge may return NumPy's numbers, or a verdict as text."""
    values = _finite({name: float(figure.value) for name, figure in finding.figures.items()})
    return replace(
        finding,
        verdict=Verdict(finding.verdict),
        evidence=str(finding.evidence),
        figures={
            str(name): replace(figure, value=values[str(name)]) for name, figure in finding.figures.items()
        },
        remarks=tuple(map(str, [finding.remarks] if isinstance(finding.remarks, str) else finding.remarks)),
    )


def _plain(value: Any) -> Any:
    if value is None or type(value) in (bool, int, float, str, Snapshot):
        return value
    if getattr(value, "shape", None) == ():
        return _plain(value.item())
    return float(value) if isinstance(value, Real | Decimal) else str(value)


def _finite(row: Row) -> Row:
    """The row in plain Python types. max() and comparisons would pass over a NaN in silence."""
    plain = {str(heading): _plain(value) for heading, value in row.items()}
    for heading, value in plain.items():
        if isinstance(value, float) and not isfinite(value):
            raise FloatingPointError(f"The measured {heading} is not finite.")
    return plain


def examine(claim: Claim, full: bool = False) -> Result:
    """One claim, in this process."""
    return conclude(claim, [lambda level=level: claim.measure(level) for level in levels_of(claim, full)])
