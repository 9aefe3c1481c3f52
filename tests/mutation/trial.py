"""One run of pytest on a scratch tree, in a forked process that has the heavy libraries loaded already."""

import importlib
import os
import resource
import signal
import sys
from importlib.machinery import SourceFileLoader
from pathlib import Path

import pytest

LIBRARIES = ("hypothesis", "mpmath", "numba", "pydantic", "scipy.fft", "scipy.linalg", "scipy.sparse.linalg")
LIBRARIES += ("matplotlib.figure", "scipy.integrate", "scipy.optimize", "scipy.special", "xarray")
MEMORY_BYTES = 8 << 30  # a mutant may ask for any amount


def preload():
    for library in ("OPENBLAS", "OMP", "MKL"):
        os.environ[f"{library}_NUM_THREADS"] = "1"
    for library in LIBRARIES:
        importlib.import_module(library)
    sys.modules["numba"].njit(lambda: 0)()  # Numba starts up at its first compilation


class InOrder:
    """A plugin that runs only these tests, in this order."""

    def __init__(self, tests):
        self.tests = tests

    def pytest_runtest_logreport(self, report):
        if report.failed:
            Path("failure.txt").write_text(report.nodeid, encoding="utf-8")

    def pytest_collection_modifyitems(self, items):
        found = {item.nodeid: item for item in items}
        items[:] = [found[test] for test in self.tests if test in found]


def _test(tree, tests, file, source, seconds):
    os.chdir(tree)
    for stream in (1, 2):
        os.dup2(os.open(tree.parent / "pytest.log", os.O_WRONLY | os.O_CREAT | os.O_APPEND), stream)
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    resource.setrlimit(resource.RLIMIT_CPU, (seconds, seconds + 1))
    if sys.platform == "linux":
        resource.setrlimit(resource.RLIMIT_AS, (MEMORY_BYTES, MEMORY_BYTES))
    sys.path.insert(0, str(tree.parent))
    # Loading the mutant from memory keeps Numba's cache, which is named after the files on disk.
    get_code = SourceFileLoader.get_code
    SourceFileLoader.get_code = lambda loader, name: (
        compile(source, loader.path, "exec") if Path(loader.path) == file else get_code(loader, name)
    )
    os.environ["PYTHONPATH"] = str(tree.parent)
    files = dict.fromkeys(test.split("::")[0] for test in tests)
    return pytest.main(
        ["-xq", "-m", "not slow", "--tb=no", "--assert=plain", "-p", "no:cacheprovider", *files],
        plugins=[InOrder(tests)],
    )


def trial(tree, tests, file, source, recompile, seconds):
    """The outcome, and the CPU seconds spent, of the tests with `source` in place of `file`."""
    (tree / "failure.txt").write_text("", encoding="utf-8")
    original = file.read_bytes(), file.stat()
    if recompile:
        file.write_text(source, encoding="utf-8")
    if (child := os.fork()) == 0:
        code = 1
        try:
            code = _test(tree, tests, file, source, seconds)
        finally:
            sys.stdout.flush()
            os._exit(code)
    _, status, usage = os.wait4(child, 0)
    if recompile:
        file.write_bytes(original[0])
        os.utime(file, ns=(original[1].st_atime_ns, original[1].st_mtime_ns))  # Numba checks the time too
    outcome = {0: "survived", 5: "survived", -signal.SIGXCPU: "timeout"}.get(
        os.waitstatus_to_exitcode(status), "killed"
    )
    return outcome, usage.ru_utime + usage.ru_stime


def last_failure(tree):
    """Empty if the last trial failed before any test, as when the mutant cannot be imported."""
    return (tree / "failure.txt").read_text(encoding="utf-8")
