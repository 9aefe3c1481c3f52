"""`make bench`: run the benchmarks, print their figures and renew the docs."""

import shutil
import sys
from argparse import ArgumentParser
from collections.abc import Sequence
from importlib import import_module
from pathlib import Path
from time import perf_counter

from .. import BENCHMARKS
from .figure import WRONG, Figure
from .tables import print_table, rewrite_page

ROOT = Path(__file__).parents[2]


def main(arguments: Sequence[str] | None = None, root: Path = ROOT) -> int:
    """1 if an answer is wrong. A missed target is only reported, since times depend on the machine."""
    parser = ArgumentParser(prog="python -m benchmarks", description="Measure speed and memory.")
    choice = parser.add_mutually_exclusive_group()
    choice.add_argument("--only", nargs="+", choices=BENCHMARKS, metavar="NAME", help=", ".join(BENCHMARKS))
    choice.add_argument("--docs", action="store_true", help="renew docs/benchmarks.md and its pictures")
    options = parser.parse_args(arguments)

    folder = root / "results" / "bench"
    folder.mkdir(parents=True, exist_ok=True)
    for old in folder.glob("*.png"):
        old.unlink()
    figures = [figure for name in options.only or BENCHMARKS for figure in _measure(name, folder)]
    print_table(figures)
    for picture in folder.glob("*.png"):
        print(f"Drew {picture}")
    if any(figure.outcome == WRONG for figure in figures):
        print("An answer is wrong, so its figure is refused and the docs stay as they are.", file=sys.stderr)
        return 1
    if options.docs:
        rewrite_page(root / "docs" / "benchmarks.md", figures)
        for picture in folder.glob("*.png"):
            shutil.copy(picture, root / "docs")
    return 0


def _measure(name: str, folder: Path) -> list[Figure]:
    print(f"{name} … ", end="", file=sys.stderr, flush=True)
    start = perf_counter()
    figures = list(import_module(f"benchmarks.{name}").measure(folder))
    print(f"{perf_counter() - start:.0f} s", file=sys.stderr)
    return figures
