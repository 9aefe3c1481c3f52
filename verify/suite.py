"""Verify: select the claims, examine them, and hold the results against a baseline."""

import os
from collections.abc import Iterable
from concurrent.futures import Executor
from pathlib import Path

from ..model.errors import InputError, excerpt, suggestion
from .claim import Claim
from .results import Report
from .running.baseline import compare, read_baseline
from .running.environment import environment
from .running.tasks import Progress, examine_in_processes, examine_on

_MOST_JOBS = 256


def select(only: Iterable[str] | None) -> tuple[Claim, ...]:
    from .claims import CLAIMS  # loads the solver and the oracle

    if only is None:
        return tuple(CLAIMS)
    wanted, known = [only] if isinstance(only, str) else list(only), [claim.id for claim in CLAIMS]
    if not wanted:
        raise InputError("no claim is selected, so nothing would be tested. Name one, such as time-order.")
    for name in wanted:
        if name not in known:
            raise InputError(f"there is no claim {excerpt(name)}. {suggestion(name, known)}")
    return tuple(claim for claim in CLAIMS if claim.id in wanted)


def verify(
    only: Iterable[str] | None = None,
    *,
    full: bool = False,
    baseline: str | os.PathLike[str] | None = None,
    jobs: int | None = None,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Report:
    """Test every claim, or those whose ids are in `only`, and gate on the report.json at `baseline`.

    Levels run in a pool of `jobs` processes, or on your `executor`, which is left open.
    `progress` is told the share that is done.
    """
    if jobs is not None and not 1 <= jobs <= _MOST_JOBS:
        raise InputError(f"jobs is {jobs}. Use from 1 to {_MOST_JOBS} processes.")
    if jobs and executor:
        raise InputError("an executor has its own workers. Give jobs or executor, not both.")
    claims = select(only)
    ids = [claim.id for claim in claims]
    earlier = None if baseline is None else read_baseline(baseline, ids, full)
    if executor:
        results = examine_on(executor, claims, full, progress)
    else:
        results = examine_in_processes(jobs, claims, full, progress)
    return Report(
        title="peririchards verify",
        claims=results,
        environment=environment(),
        settings={
            "full": full,
            "only": None if only is None else ids,
            "baseline": None if baseline is None else Path(baseline).name,
        },
        changes=compare(earlier, results, [claim.id for claim in select(None)]) if earlier else (),
    )
