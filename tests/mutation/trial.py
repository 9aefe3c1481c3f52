"""One run of pytest on a scratch tree, in a forked process that has the heavy libraries loaded already."""

import importlib
import os
import re
import resource
import signal
import sys
from importlib.machinery import SourceFileLoader
from pathlib import Path

import pytest

LIBRARIES = ("hypothesis", "mpmath", "numba", "pydantic", "scipy.fft", "scipy.linalg", "scipy.sparse.linalg")
# These reach most of their folder.
BROAD_TESTS = ("test_run.py", "test_infiltration.py", "test_refinement.py")
MEMORY_BYTES = 4 << 30  # a mutant may ask for any amount


def preload():
    for library in ("OPENBLAS", "OMP", "MKL"):
        os.environ[f"{library}_NUM_THREADS"] = "1"
    for library in LIBRARIES:
        importlib.import_module(library)
    sys.modules["numba"].njit(lambda: 0)()  # Numba starts up at its first compilation


def most_relevant_first(tests, file):
    return sorted(
        tests, key=lambda test: (test.stem != f"test_{file.stem}", test.name not in BROAD_TESTS, test)
    )


def reaches_numba(file):
    """Numba freezes what a compiled file imports, so the cache is stale for those files too."""
    sources = {path: path.read_text(encoding="utf-8") for path in file.parent.rglob("*.py")}
    compiled = {path: text for path, text in sources.items() if ".jit import" in text}
    imported = re.compile(rf"from [.\w]*\.{file.stem} import|from \.+ import .*\b{file.stem}\b")
    return file in compiled or any(map(imported.search, compiled.values()))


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
    return pytest.main(["-xq", "--tb=no", "-p", "no:cacheprovider", *map(str, tests)])


def trial(tree, tests, file, source, seconds):
    """The outcome, and the CPU seconds spent, of the tests with `source` in place of `file`."""
    original = file.read_bytes(), file.stat()
    if recompile := reaches_numba(file):
        file.write_text(source, encoding="utf-8")
    if (child := os.fork()) == 0:
        code = 1
        try:
            code = _test(tree, most_relevant_first(tests, file), file, source, seconds)
        finally:
            sys.stdout.flush()
            os._exit(code)
    _, status, usage = os.wait4(child, 0)
    if recompile:
        file.write_bytes(original[0])
        os.utime(file, ns=(original[1].st_atime_ns, original[1].st_mtime_ns))  # Numba checks the time too
    outcome = {0: "survived", -signal.SIGXCPU: "timeout"}.get(os.waitstatus_to_exitcode(status), "killed")
    return outcome, usage.ru_utime + usage.ru_stime
