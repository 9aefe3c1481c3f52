"""Examine the claims, with each level of each experiment as one task."""

from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import Executor, Future, as_completed
from typing import Any

from ..model.errors import InputError, excerpt, suggestion
from .claim import Claim, Row
from .environment import environment
from .examine import conclude, levels_of
from .pool import process_pool
from .results import Report, Result

Progress = Callable[[float], None]


def select(only: Iterable[str] | None) -> tuple[Claim, ...]:
    from .claims import CLAIMS  # loads the solver and the oracle

    if only is None:
        return CLAIMS
    wanted, known = [only] if isinstance(only, str) else list(only), [claim.id for claim in CLAIMS]
    if not wanted:
        raise InputError("no claim is selected, so nothing would be tested. Name one, such as time-order.")
    for name in wanted:
        if name not in known:
            raise InputError(f"there is no claim {excerpt(name)}. {suggestion(name, known)}")
    return tuple(claim for claim in CLAIMS if claim.id in wanted)


def verify(
    only: Iterable[str] | None = None, *, full: bool = False, progress: Progress | None = None
) -> Report:
    """Test every claim, or those whose ids are in `only`. `progress` is told the share that is done."""
    claims = select(only)
    with process_pool(None) as pool:
        results = examine_all(claims, full, pool, progress)
    settings = {"full": full, "only": None if only is None else [claim.id for claim in claims]}
    return Report(title="peririchards verify", claims=results, environment=environment(), settings=settings)


def examine_all(
    claims: Sequence[Claim], full: bool, executor: Executor, progress: Progress | None
) -> tuple[Result, ...]:
    tasks: list[list[Future[Sequence[Row]]]] = [
        [executor.submit(_measure, claim.measure, level) for level in levels_of(claim, full)]
        for claim in claims
    ]
    every = [task for levels in tasks for task in levels]
    for done, _ in enumerate(as_completed(every), start=1):
        if progress:
            progress(done / len(every))
    return tuple(
        conclude(claim, [task.result for task in levels]) for claim, levels in zip(claims, tasks, strict=True)
    )


def _measure(measure: Callable[[Any], Sequence[Row]], level: Any) -> Sequence[Row]:
    from threadpoolctl import threadpool_limits

    # A threaded BLAS would sum in an order that depends on the machine's cores.
    with threadpool_limits(limits=1):
        return list(measure(level))
