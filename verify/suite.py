"""Verify: select the claims, examine them, and hold the results against a baseline."""

import os
from collections import Counter
from collections.abc import Iterable, Sequence
from concurrent.futures import Executor
from pathlib import Path
from traceback import extract_tb
from typing import Any

from ..model.errors import InputError, excerpt, suggestion
from .claim import Claim
from .discovery import claims_of
from .python_files import compiled_file, import_file
from .results import Report
from .running.baseline import gate, read_baseline
from .running.environment import environment
from .running.tasks import Progress, examine_in_processes, examine_on

_MOST_JOBS = 256


def _ours() -> Sequence[Claim]:
    from .claims import CLAIMS  # loads the solver and the oracle

    return CLAIMS


def _checked(claims: object) -> Sequence[Claim]:
    claims = [claims] if isinstance(claims, Claim | str) or not isinstance(claims, Iterable) else list(claims)
    if not claims:
        raise InputError("there is no claim, so nothing would be tested. Make one with converges or bounded.")
    for claim in claims:
        if not isinstance(claim, Claim):
            raise InputError(
                f"{excerpt(claim)} is not a Claim. Make one with converges, bounded or holds_for_all."
            )
    checked = [claim for claim in claims if isinstance(claim, Claim)]
    for name, count in Counter(claim.id for claim in checked).items():
        if count > 1:
            copied = any(claim.id == name and claim._original for claim in checked)
            mend = "Give a copy its own, with replace(claim, id=…)" if copied else "Give each its own"
            raise InputError(f"{count} claims have the id {excerpt(name)}. {mend}.")
    return checked


def claims_in_file(path: str | os.PathLike[str]) -> Sequence[Claim]:
    """Those that a Python file makes or names when it is imported."""
    path = Path(path).absolute()
    compiled_file(path)  # its errors name the file already
    try:
        return _checked([found.claim for found in claims_of(import_file(path))])
    except InputError as error:
        raise InputError(f"{path.name}: {error}") from None
    except (Exception, SystemExit) as error:
        lines = [frame.lineno for frame in extract_tb(error.__traceback__) if frame.filename == str(path)]
        place = f"{path.name}, line {lines[-1]}" if lines else path.name
        raise InputError(f"{place}: {type(error).__name__}: {error}. Make the file run.") from None


def select(claims: Sequence[Claim], only: Sequence[str] | None) -> tuple[Claim, ...]:
    if only is None:
        return tuple(claims)
    if not only:
        raise InputError("no claim is selected, so nothing would be tested. Name one, such as time-order.")
    known = [claim.id for claim in claims]
    for name in only:
        if name not in known:
            raise InputError(f"there is no claim {excerpt(name)}. {suggestion(str(name), known)}")
    return tuple(claim for claim in claims if claim.id in only)


def verify(
    only: Iterable[Any] | Claim | None = None,
    *,
    full: bool = False,
    baseline: str | os.PathLike[str] | None = None,
    jobs: int | None = None,
    executor: Executor | None = None,
    progress: Progress | None = None,
    claims: Iterable[Claim] | None = None,
) -> Report:
    """Test every claim, or those whose ids are in `only`, and gate on the report.json at `baseline`.

    `claims` are your own, which are then tested in place of ours. They may also be given first.
    Levels run in a pool of `jobs` processes, or on your `executor`, which is left open.
    `progress` is told the share that is done.
    """
    if jobs is not None and not 1 <= jobs <= _MOST_JOBS:
        raise InputError(f"jobs is {jobs}. Use from 1 to {_MOST_JOBS} processes.")
    if jobs and executor:
        raise InputError("an executor has its own workers. Give jobs or executor, not both.")
    wanted = None if only is None else [only] if isinstance(only, str | Claim) else list(only)
    if claims is None and any(isinstance(each, Claim) for each in wanted or ()):
        every, wanted = _checked(wanted), None
    else:
        every = _ours() if claims is None else _checked(claims)
    claims = select(every, wanted)  # pyright: ignore[reportArgumentType]
    ids = [claim.id for claim in claims]
    earlier = None if baseline is None else read_baseline(baseline, ids, full)
    versions = environment(*(claim._file for claim in claims))  # the code may be edited while they run
    if executor:
        results = examine_on(executor, claims, full, progress)
    else:
        results = examine_in_processes(jobs, claims, full, progress)
    changes = ()
    if earlier:
        results, changes = gate(earlier, results, [claim.id for claim in every])
    return Report(
        title="peririchards verify",
        claims=results,
        environment=versions,
        settings={
            "full": full,
            "only": None if wanted is None else ids,
            "baseline": None if baseline is None else Path(baseline).name,
        },
        changes=changes,
    )
