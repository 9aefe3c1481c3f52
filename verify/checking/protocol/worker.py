"""The solver's own process. It answers pickled requests until its input ends."""

import os
import pickle
import signal
import sys
import threading
from queue import SimpleQueue
from typing import Any, BinaryIO

from .answers import SolverFailure, answer, describe
from .loading import SolverFile


def main() -> None:
    incoming, outgoing = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)  # whatever the solver prints, in any language, goes to standard error
    requests: SimpleQueue[Any] = SimpleQueue()
    threading.Thread(target=_listen, args=(incoming, requests), daemon=True).start()

    def reply(kind: str, content: object = None) -> None:
        pickle.dump((kind, content), outgoing)
        outgoing.flush()

    sys.path[:], payload = requests.get()
    reply("started")
    try:
        solve = pickle.loads(payload)
        solve = solve.load() if isinstance(solve, SolverFile) else solve
    except BaseException as error:
        return reply("failed", describe(error))
    if solve is None:
        return reply("missing")
    reply("loaded")
    while True:
        try:
            reply("answered", answer(solve, *requests.get()))
        except SolverFailure as failure:
            reply("failed", str(failure))


def _listen(incoming: BinaryIO, requests: SimpleQueue[Any]) -> None:
    """If the parent is killed the input ends, and a solver that hangs must not outlive it."""
    try:
        while True:
            requests.put(pickle.load(incoming))
    except EOFError:
        if os.name == "posix" and os.getpgrp() == os.getpid():
            os.killpg(os.getpid(), signal.SIGKILL)
        os._exit(1)
