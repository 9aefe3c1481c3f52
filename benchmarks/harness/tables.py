"""The figures as a table, for the terminal and for the docs."""

import os
import platform
import re
from collections.abc import Sequence
from pathlib import Path

from peririchards.verify.running.environment import environment
from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text
from threadpoolctl import threadpool_info

from .figure import WRONG, Figure

START, END = "<!-- make bench: start -->", "<!-- make bench: end -->"
_HEADINGS = ("Figure", "Target", "Measured", "Outcome", "From", "Error (allowed)")


def _cells(figure: Figure) -> tuple[str, ...]:
    if figure.value is None:
        return figure.label, str(figure.target), "", figure.outcome, figure.detail, ""
    value = "refused" if figure.outcome == WRONG else figure.target.show(figure.value)
    error = f"{figure.error:.1g} ({figure.tolerance:.1g})"
    return figure.label, str(figure.target), value, figure.outcome, figure.detail, error


def _setting() -> str:
    """The hardware, the threads that BLAS reports, and the versions."""
    cpuinfo = Path("/proc/cpuinfo")
    cpu = cpuinfo.read_text() if cpuinfo.exists() else ""
    names = re.findall(r"model name\s*: (.+)", cpu)
    vectors = [name for flag, name in (("avx512f", "AVX-512"), ("avx2", "AVX2")) if flag in cpu]
    blas = {f"{each['internal_api']} on {each['num_threads']} thread" for each in threadpool_info()}
    versions = environment()
    machine = [
        names[0] if names else platform.processor(),
        *vectors[:1],
        f"{os.cpu_count()} cores",
        versions.pop("platform"),
    ]
    software = [f"{name} {version}" for name, version in versions.items()]
    return f"{', '.join([*machine, *sorted(blas)])}.\n{', '.join(software)}."


def print_table(figures: Sequence[Figure]) -> None:
    console = Console(width=None if Console().is_terminal else 200)
    table = Table(*_HEADINGS, box=box.SIMPLE_HEAD)
    for figure in figures:
        table.add_row(*map(Text, _cells(figure)), style=None if figure.outcome == "met" else "red")
    if figures:
        console.print(table)
    console.print(Text(_setting()))


def rewrite_page(page: Path, figures: Sequence[Figure]) -> None:
    """Replace what stands between the markers."""
    text = page.read_text(encoding="utf-8")
    rows = [_HEADINGS, ["---"] * len(_HEADINGS), *map(_cells, figures)]
    table = "\n".join(f"| {' | '.join(row)} |" for row in rows)
    before, after = text[: text.index(START)], text[text.index(END) :]
    page.write_text(f"{before}{START}\n\n{table}\n\n{_setting()}\n\n{after}", encoding="utf-8")
