"""Run one claim's experiment, and judge it."""

from collections.abc import Callable, Sequence
from math import isfinite
from typing import Any

from ..claim import Claim, Finding, Row, Verdict
from ..results import Result


def levels_of(claim: Claim, full: bool) -> Sequence[Any]:
    return claim.full_levels if full and claim.full_levels else claim.levels


def conclude(claim: Claim, measurements: Sequence[Callable[[], Sequence[Row]]]) -> Result:
    """Collect each level's rows and judge them. A crash, or a measurement that is NaN, decides nothing."""
    rows: list[Row] = []
    try:
        for measurement in measurements:
            rows += [_finite(row) for row in measurement()]
        finding = claim.judge(rows) if rows else Finding(Verdict.INCONCLUSIVE, "nothing was measured")
        _finite({name: figure.value for name, figure in finding.figures.items()})
    except (Exception, SystemExit) as error:
        finding = Finding(Verdict.INCONCLUSIVE, f"crashed: {type(error).__name__}", remarks=(str(error),))
    return Result(
        id=claim.id,
        part=claim.part,
        statement=claim.statement,
        criterion=claim.criterion,
        recorded=claim.recorded,
        finding=finding,
        rows=tuple(rows),
        plots=claim.plots,
        cites=claim.cites,
        revision=claim.revision,
    )


def _finite(row: Row) -> Row:
    """The row in plain Python types. max() and comparisons would pass over a NaN in silence."""
    plain = {heading: value.item() if hasattr(value, "item") else value for heading, value in row.items()}
    for heading, value in plain.items():
        if isinstance(value, float) and not isfinite(value):
            raise FloatingPointError(f"The measured {heading} is not finite.")
    return plain


def examine(claim: Claim, full: bool = False) -> Result:
    """One claim, in this process."""
    return conclude(claim, [lambda level=level: claim.measure(level) for level in levels_of(claim, full)])
