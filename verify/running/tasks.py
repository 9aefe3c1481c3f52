"""Examine claims on an executor, with each level of each experiment as one task."""

import pickle
from collections.abc import Callable, Sequence
from concurrent.futures import BrokenExecutor, Executor, Future, as_completed
from contextlib import suppress
from functools import cache, partial
from threading import Lock
from typing import Any

from threadpoolctl import ThreadpoolController

from ...model.errors import InputError
from ..claim import Claim, Part, Row
from ..results import Result
from .examine import Timed, conclude, levels_of, timed
from .pool import process_pool
from .sending import packed

Progress = Callable[[float], None]
Tasks = list[Future[Timed]]


def examine_on(
    executor: Executor, claims: Sequence[Claim], full: bool, progress: Progress | None
) -> tuple[Result, ...]:
    return tuple(map(_conclude, claims, _run(executor, claims, full, progress)))


def examine_in_processes(
    jobs: int | None, claims: Sequence[Claim], full: bool, progress: Progress | None
) -> tuple[Result, ...]:
    """A worker that dies breaks its whole pool, so each claim that was cut short gets one of its own."""
    with process_pool(jobs) as pool:
        tasks = _run(pool, claims, full, progress)
    for index, claim in enumerate(claims):
        if len(claims) > 1 and any(isinstance(task.exception(), BrokenExecutor) for task in tasks[index]):
            with process_pool(jobs) as pool:
                (tasks[index],) = _run(pool, [claim], full, None)
    return tuple(map(_conclude, claims, tasks))


def _run(executor: Executor, claims: Sequence[Claim], full: bool, progress: Progress | None) -> list[Tasks]:
    tasks = [[_submit(executor, claim, level) for level in levels_of(claim, full)] for claim in claims]
    every = [task for levels in tasks for task in levels]
    for done, _ in enumerate(as_completed(every), start=1):
        if progress:
            progress(done / len(every))
    return tasks


def _submit(executor: Executor, claim: Claim, level: Any) -> Future[Timed]:
    done: Future[Timed] = Future()
    try:
        if claim.part != Part.OWN:
            return executor.submit(_measure, claim.measure, level)
        with suppress(InputError):
            return executor.submit(_unpack_and_measure, packed(partial(claim.measure, level)))
        done.set_result(_measure(claim.measure, level))  # what cannot travel is measured here
    except KeyboardInterrupt:
        raise
    except BaseException as error:
        done.set_exception(error)
    return done


def _conclude(claim: Claim, tasks: Tasks) -> Result:
    return conclude(claim, [task.result for task in tasks])


_thread_pools = cache(ThreadpoolController)
_one_at_a_time = Lock()  # the threads of a process share mpmath's precision


def _measure(measure: Callable[[Any], Sequence[Row]], level: Any) -> Timed:
    # A threaded BLAS would sum in an order that depends on the machine's cores.
    with _one_at_a_time, _thread_pools().limit(limits=1):
        return timed(partial(measure, level))


def _unpack_and_measure(payload: bytes) -> Timed:
    return _measure(lambda task: task(), pickle.loads(payload))
