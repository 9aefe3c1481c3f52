"""The command line. Commands import what they need when they run, so that --help is quick."""

import atexit
import gc
import io
import os
import signal
import sys
from types import FrameType
from typing import Annotated

import typer

from ..model.errors import InputError
from .check import check
from .compare import compare
from .console import Exit, warn
from .examples import examples
from .import_project import import_project
from .operator import operator
from .options import repeat_options
from .order import order
from .run import run
from .verify import verify

app = typer.Typer(
    help="Solve the peridynamic Richards equation, and verify the solver and the claims made for it.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for command in (verify, run, operator, check, examples, order, compare):
    app.command()(command)
app.command("import")(import_project)


def _print_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        print(f"peririchards {version('peririchards')}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", help="Print the version.", callback=_print_version, is_eager=True)
    ] = False,
) -> None:
    pass


def _terminate(number: int, _: FrameType | None) -> None:
    """Unwind as for Ctrl-C, so that workers end and unfinished files are removed."""
    sys.exit(128 + number)


def _hang_up(number: int, frame: FrameType | None) -> None:
    signal.signal(number, signal.SIG_IGN)  # the shell and the terminal each send one; let the clean-up finish
    _terminate(number, frame)


def main() -> None:
    # The libraries' objects never die, and searching them for cycles takes much of a short run.
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)
    signal.signal(signal.SIGTERM, _terminate)
    if sys.platform != "win32" and signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:  # nohup ignores it
        signal.signal(signal.SIGHUP, _hang_up)
    if "MPLBACKEND" in os.environ:  # Jupyter's stops Matplotlib's import elsewhere, and we only write files
        os.environ["MPLBACKEND"] = "agg"
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # a legacy code page has no θ
    try:
        app(repeat_options(sys.argv[1:]), prog_name="peririchards")
    except InputError as error:
        warn(str(error))
        sys.exit(Exit.BAD_INPUT)
