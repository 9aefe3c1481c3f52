"""The picture of error against time for each method in space."""

from functools import partial
from io import BytesIO
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure as Picture
from matplotlib.ticker import LogLocator
from peririchards.model import load_case
from peririchards.solver import solve
from peririchards.verify.references.plain import plain_run
from PIL import Image

from .cases import EXAMPLES, closed_example, converged_error, on_elements
from .harness import Figure, race


def _by_degree(method: str) -> dict[str, dict[str, object]]:
    """Steps are adaptive and tight, so that the error is that of space."""
    settings = {"space.method": method, "time.method": "adaptive", "time.tolerance": 1e-8}
    return {f"N = {degree}": {**settings, "space.degree": degree} for degree in (32, 64, 128, 256, 512, 1024)}


_LEVELS = {
    "printed": _by_degree("printed"),
    "chebyshev": _by_degree("chebyshev"),
    "elements": {f"tolerance 1e-{digits}": on_elements(float(f"1e-{digits}")) for digits in range(4, 13, 2)},
}
_STYLES = {"printed": ("#d55e00", "s"), "chebyshev": ("#0072b2", "o"), "elements": ("#009e73", "D")}
_LABEL: dict[str, Any] = {
    "textcoords": "offset points",
    "ha": "center",
    "fontsize": 8,
    "bbox": {"color": "white", "pad": 0},
}


def measure(folder: Path) -> list[Figure]:
    picture = Picture(figsize=(8.4, 4), dpi=110, layout="constrained")
    panels = picture.subplots(1, len(EXAMPLES), sharex=True, sharey=True)
    for name, axes in zip(EXAMPLES, panels, strict=True):
        jobs = [partial(solve, closed_example(name, s)) for each in _LEVELS.values() for s in each.values()]
        plain, *rest = race(partial(plain_run, load_case(name)), *jobs, rounds=10)
        runs = iter(rest)
        for method, levels in _LEVELS.items():
            own = [next(runs) for _ in levels]
            points = [(1000 * run.seconds, converged_error(name, run.answer)) for run in own]
            colour, marker = _STYLES[method]
            axes.loglog(*zip(*points, strict=True), color=colour, marker=marker, markersize=4, label=method)
            axes.annotate(list(levels)[-1], points[-1], (0, -13), color=colour, **_LABEL)
        axes.axvline(1000 * plain.seconds, color="0.4", linestyle=":", label="plain NumPy, paper's settings")
        axes.set(title=name, xlabel="time of a warm solve (ms)")
        axes.xaxis.set(major_locator=LogLocator(subs=(1, 2, 5)), major_formatter="{x:g}", minor_formatter="")
        axes.margins(x=0.12, y=0.1)
        axes.grid(alpha=0.25)
    panels[0].set_ylabel("largest error in θ at 60 s")
    picture.legend(*panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=4, frameon=False)
    picture.savefig(full := BytesIO(), format="png")
    small = Image.open(full).convert("RGB").quantize(64, Image.Quantize.FASTOCTREE)
    small.save(folder / "error-against-time.png", optimize=True)
    return []
