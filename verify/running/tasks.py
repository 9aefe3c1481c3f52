"""Examine claims on an executor, with a level of an experiment, or a group of levels, as one task."""

import os
import pickle
import sys
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import BrokenExecutor, Executor, Future, as_completed
from contextlib import contextmanager, suppress
from functools import lru_cache, partial
from threading import Lock
from typing import Any

from threadpoolctl import ThreadpoolController

from ...model.errors import InputError
from ..claim import Claim, Part, Row
from ..results import Result
from .examine import Timed, conclude, timed
from .pool import ONE_THREAD, process_pool
from .schedule import levels_by_task, longest_first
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
    tasks = {
        claim.id: [_submit(executor, claim, levels) for levels in levels_by_task(claim, full)]
        for claim in longest_first(claims)
    }
    every = [task for of_claim in tasks.values() for task in of_claim]
    for done, _ in enumerate(as_completed(every), start=1):
        if progress:
            progress(done / len(every))
    return [tasks[claim.id] for claim in claims]


def _submit(executor: Executor, claim: Claim, levels: Sequence[Any]) -> Future[Timed]:
    done: Future[Timed] = Future()
    try:
        if claim.part != Part.OWN:
            return executor.submit(_measure, claim.measure, levels)
        with suppress(InputError):
            payloads = [packed(partial(claim.measure, level)) for level in levels]
            return executor.submit(_unpack_and_measure, payloads)
        done.set_result(_measure(claim.measure, levels))  # what cannot travel is measured here
    except KeyboardInterrupt:
        raise
    except BaseException as error:
        done.set_exception(error)
    return done


def _conclude(claim: Claim, tasks: Tasks) -> Result:
    return conclude(claim, [task.result for task in tasks])


@lru_cache(maxsize=1)
def _thread_pools(modules: int) -> ThreadpoolController:
    """The search for libraries is slow, so it is repeated only when the number of modules has changed."""
    return ThreadpoolController()


@contextmanager
def _one_blas_thread() -> Iterator[None]:
    """A threaded BLAS would sum in an order that depends on the machine's cores.

    A library that is first loaded within the task reads its limit from the environment.
    """
    loaded = _thread_pools(len(sys.modules))
    threads = {pool["filepath"]: pool["num_threads"] for pool in loaded.info()}
    variables = {name: os.environ[name] for name in ONE_THREAD if name in os.environ}
    os.environ.update(ONE_THREAD)
    try:
        with loaded.limit(limits=1):
            yield
    finally:
        for name in ONE_THREAD:
            os.environ.pop(name, None)
        os.environ.update(variables)
        for pool in _thread_pools(len(sys.modules)).lib_controllers:
            if pool.filepath not in threads:  # the caller's later work gets as many as in its other libraries
                pool.set_num_threads(max(threads.values(), default=1))


_one_at_a_time = Lock()  # the threads of a process share mpmath's precision


def _measure(measure: Callable[[Any], Sequence[Row]], levels: Sequence[Any]) -> Timed:
    with _one_at_a_time, _one_blas_thread():
        measured = [timed(partial(measure, level)) for level in levels]
    return Timed([row for each in measured for row in each.rows], sum(each.seconds for each in measured))


def _unpack_and_measure(payloads: Sequence[bytes]) -> Timed:
    return _measure(lambda task: task(), [pickle.loads(payload) for payload in payloads])
