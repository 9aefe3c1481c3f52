"""Save each problem to which a checked solver gave no usable answer, and say how to run it again."""

import pickle
import shlex
from collections.abc import Mapping
from functools import partial
from pathlib import Path

from ..report.files import text_writer, write_together
from ..verify.checking import Program, SolverFile
from ..verify.checking.protocol.answers import Call, SolverFailure
from ..verify.checking.protocol.exchange import problem_text


def save_failed_calls(calls: Mapping[str, Call], solve: Program | SolverFile, out: Path) -> list[str]:
    """The lines to print."""
    lines: list[str] = []
    for study, call in calls.items():
        if isinstance(solve, Program):
            try:
                text = problem_text(*call)
            except SolverFailure:  # the failure was that no file can hold this problem
                continue
            (path,) = write_together(out, {f"failed-{study}.txt": text_writer(text)})
            again = [_command(solve, path, out / "result.txt")]
        else:
            (path,) = write_together(out, {f"failed-{study}.pickle": partial(_write_pickle, tuple(call))})
            again = [
                f"import pickle, runpy, sys; sys.path.insert(0, {str(solve.path.parent)!r})",
                f"runpy.run_path({str(solve.path)!r})[{solve.function!r}]"
                f"(*pickle.load(open({str(path.absolute())!r}, 'rb')))",
            ]
        how = "" if isinstance(solve, Program) else " in Python"
        lines += [f"The problem that failed in {study} is saved as {path}. To run it again{how}:", *again]
    return lines


def _command(program: Program, given: Path, result: Path) -> str:
    words = [word.replace("{problem}", str(given)).replace("{result}", str(result)) for word in program.words]
    return shlex.join(words if words != list(program.words) else [*words, str(given), str(result)])


def _write_pickle(content: object, path: Path) -> None:
    path.write_bytes(pickle.dumps(content))
