"""A comparison in words, as JSON and as a picture."""

from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from ..verify.studies.comparison import Comparison, Total
from .files import json_writer, picture_writer, write_together

FORMAT = 1
_MOST_PROFILES = 6


def describe_comparison(found: Comparison) -> str:
    units = found.case.units
    lines = []
    if totals := _nonzero_totals(found):
        when = f"At {next(iter(totals.values())).times[-1]:g} {units.time}, in {units.length}"
        lines.append(f"{when:20}{'theirs':>11}{'converged':>11}{'±':>8}   their error")
    for name, total in totals.items():
        ours = total.converged[-1]
        last = total.errors[-1]
        share = f" ({last / ours:+.1%})" if abs(ours) > 2 * total.uncertainty else ""
        error = f"{last:+.3g}{share}" if abs(last) > total.uncertainty else "within our uncertainty"
        if total.unexplained[total.worst] > max(total.uncertainty, 1.1 * abs(last)):
            error += f"; {total.errors[total.worst]:+.3g} at time {total.times[total.worst]:g}"
        lines.append(f"  {name:18}{total.theirs[-1]:11.5g}{ours:11.5g}{total.uncertainty:8.1g}   {error}")
    if found.profiles:
        lines.append(
            "θ: off by {largest_error:.2g} at most, at time {time:g} and depth {depth:g}; by {rms_error:.2g} "
            "as a root mean square. Ours is good to {uncertainty:.1g}.".format(**_of_profiles(found))
        )
    return "\n".join(lines)


def _nonzero_totals(found: Comparison) -> dict[str, Total]:
    return {name: each for name, each in found.totals.items() if each.theirs.any() or each.converged.any()}


def _of_profiles(found: Comparison) -> dict[str, float]:
    assert found.profiles
    errors = found.profiles.errors
    return {
        "largest_error": float(errors.max()),
        "time": float(found.profiles.times[errors.argmax()]),
        "depth": float(found.profiles.depths[errors.argmax()]),
        "rms_error": float(np.sqrt(np.mean(errors**2))),
        "uncertainty": found.profiles.uncertainty,
    }


def write_comparison(found: Comparison, folder: Path, troubles: list[str]) -> tuple[Path, ...]:
    totals = {
        name: {
            "theirs": float(each.theirs[-1]),
            "converged": float(each.converged[-1]),
            "uncertainty": each.uncertainty,
            "largest_error": float(each.errors[each.worst]),
            "time_of_largest_error": float(each.times[each.worst]),
        }
        for name, each in found.totals.items()
    }
    content = {
        "format": FORMAT,
        "totals": totals,
        "profiles": _of_profiles(found) if found.profiles else None,
        "omissions": found.omissions,
        "notes": found.notes,
    }
    picture = picture_writer(partial(_draw, found), troubles)
    return write_together(folder, {"comparison.json": json_writer(content), "comparison.png": picture})


def _draw(found: Comparison, path: Path) -> None:
    from matplotlib import rc_context
    from matplotlib.figure import Figure

    panels = [_draw_totals] * bool(found.totals) + [_draw_profiles] * bool(found.profiles)
    with rc_context({"text.usetex": False}):
        figure = Figure(figsize=(5.5 * len(panels), 4.8), dpi=130, layout="constrained")
        for draw, axes in zip(panels, figure.subplots(1, len(panels), squeeze=False)[0], strict=True):
            draw(found, axes)
            axes.grid(alpha=0.25)
            axes.legend(fontsize=8)
        figure.suptitle("Converged (lines) and theirs (dots)")
        figure.savefig(path)


def _draw_totals(found: Comparison, axes: Any) -> None:
    for name, total in (_nonzero_totals(found) or found.totals).items():
        (line,) = axes.plot(total.times, total.converged, "-" if total.times.size > 1 else "_", label=name)
        every = max(1, total.times.size // 40)
        axes.plot(total.times, total.theirs, ".", color=line.get_color(), markevery=every)
    axes.set(xlabel=f"time ({found.case.units.time})", ylabel=f"water ({found.case.units.length})")


def _draw_profiles(found: Comparison, axes: Any) -> None:
    profiles = found.profiles
    assert profiles
    times = np.unique(profiles.times)
    for time in times[np.unique(np.linspace(times.size - 1, 0, _MOST_PROFILES).round().astype(int))]:
        rows = np.flatnonzero(profiles.times == time)
        rows = rows[profiles.depths[rows].argsort()]
        depths = profiles.depths[rows]
        (line,) = axes.plot(profiles.converged[rows], depths, label=f"t = {time:g} {found.case.units.time}")
        every = max(1, rows.size // 50)
        axes.plot(profiles.theirs[rows], depths, ".", color=line.get_color(), markevery=every)
    axes.invert_yaxis()
    axes.set(xlabel="water content θ", ylabel=f"depth ({found.case.units.length})")
