"""Run the command line in this process."""

import contextlib
import io
import signal
import sys
from typing import NamedTuple
from unittest import mock

from peririchards.cli import main


class Outcome(NamedTuple):
    status: int
    out: str
    err: str


def peririchards(*arguments):
    out, err, status = io.StringIO(), io.StringIO(), 0
    handlers = {each: signal.getsignal(each) for each in signal.Signals if each.name in ("SIGTERM", "SIGHUP")}
    with (
        mock.patch.object(sys, "argv", ["peririchards", *map(str, arguments)]),
        contextlib.redirect_stdout(out),
        contextlib.redirect_stderr(err),
    ):
        try:
            main()
        except SystemExit as exit:
            status = int(exit.code or 0)
        finally:
            for number, handler in handlers.items():
                signal.signal(number, handler)
    return Outcome(status, out.getvalue(), err.getvalue())
