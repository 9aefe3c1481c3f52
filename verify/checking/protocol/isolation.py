"""Run a solver in a process of its own, where it can crash or hang without harm."""

import os
import pickle
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from queue import Empty, SimpleQueue
from tempfile import TemporaryDirectory
from typing import Any

from ....model import InputError
from ...running.sending import packed
from .answers import Answer, Run, Solve, SolverFailure
from .exchange import ending
from .loading import SolverFile
from .problem import Problem

_START_LIMIT = 120  # seconds for Python and our own imports, which the solver is not charged for
_POLL = 0.1
_MAIN = f"from {__package__}.worker import main; main()"
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


@contextmanager
def isolated(solve: Solve | SolverFile, time_limit: float) -> Iterator[Run]:
    """`time_limit` holds for loading the solver, and then for each call."""
    payload = packed(solve)
    with TemporaryDirectory(prefix="peririchards-", ignore_cleanup_errors=True) as scratch:
        worker = _Worker(scratch)

        def load() -> None:
            worker.send((sys.path, payload))
            try:
                worker.receive(_START_LIMIT)
                kind, _ = worker.receive(time_limit)
            except SolverFailure as failure:
                raise SolverFailure(f"{failure}, while it was being loaded") from None
            if kind == "missing":
                raise InputError(f"{solve}: the file has no such function. Name one that it defines.")

        def run(problem: Problem, resolution: int, steps: int) -> Answer:
            nonlocal worker
            try:
                if worker.is_killed:
                    worker = _Worker(scratch)
                    load()
                worker.send((problem, resolution, steps))
                return worker.receive(time_limit)[1]
            except SolverFailure:
                worker.kill()  # it may still be running, or hold what the failure left behind
                raise

        try:
            load()
            yield run
        finally:
            worker.kill()


class _Worker:
    def __init__(self, scratch: str) -> None:
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-u", "-c", _MAIN],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            # Threads gain nothing on small matrices. A killed solver's temporary files go with `scratch`.
            env={**_ONE_THREAD, **os.environ, "TMPDIR": scratch},
            start_new_session=True,
        )
        self.is_killed = False
        self.replies: SimpleQueue[tuple[str, Any]] = SimpleQueue()
        threading.Thread(target=self._listen, daemon=True).start()

    def _listen(self) -> None:
        assert self.process.stdout
        with self.process.stdout as stream, suppress(EOFError, OSError, pickle.UnpicklingError):
            while True:
                self.replies.put(pickle.load(stream))

    def send(self, request: object) -> None:
        assert self.process.stdin
        with suppress(OSError):  # `receive` tells how the process ended
            pickle.dump(request, self.process.stdin)
            self.process.stdin.flush()

    def receive(self, limit: float) -> tuple[str, Any]:
        deadline = time.monotonic() + limit
        while time.monotonic() < deadline:
            status = self.process.poll()
            try:
                kind, content = self.replies.get(timeout=_POLL)
            except Empty:
                if status is not None:
                    raise SolverFailure(ending(status)) from None
                continue
            if kind == "failed":
                raise SolverFailure(content)
            return kind, content
        raise SolverFailure(f"did not finish within the time limit of {limit:g} s, and was stopped")

    def kill(self) -> None:
        """The process and all that it started."""
        if self.is_killed:
            return
        self.is_killed = True
        if os.name == "posix":
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(self.process.pid, signal.SIGKILL)
        else:
            subprocess.run(["taskkill", "/F", "/T", "/PID", str(self.process.pid)], capture_output=True)
        self.process.wait()
        assert self.process.stdin
        with suppress(OSError):
            self.process.stdin.close()
