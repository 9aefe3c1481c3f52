"""A run as one NetCDF file, in the CF conventions if it starts at a date. It needs the extra `netcdf`."""

from pathlib import Path
from types import ModuleType
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...model import Case, InputError
from ...solver import Solution
from .csv_files import IN_A_PLANE, WATER, water_series

_CF_UNITS = {"s": "seconds", "min": "minutes", "h": "hours", "d": "days"}


def require_xarray() -> ModuleType:
    try:
        import xarray
    except ImportError as error:
        raise InputError(
            f"NetCDF output needs xarray, which cannot be imported ({error}). "
            'In a clone of peririchards, run: pip install ".[netcdf]"'
        ) from None
    return xarray


def dataset(case: Case, solution: Solution) -> Any:
    length = {"units": case.units.length}
    elapsed = {"long_name": "time since the start of the run", "units": case.units.time}
    if start := case.time.start:
        since = f"{_CF_UNITS[case.units.time]} since {start.isoformat(' ')}"
        elapsed |= {"standard_name": "time", "units": since, "calendar": "proleptic_gregorian", "axis": "T"}
    downwards = {"standard_name": "depth", "long_name": "depth below the surface", "positive": "down"}
    theta = {"standard_name": "volume_fraction_of_condensed_water_in_soil", "long_name": "water content"}
    depths, columns = _increasing_depths(case, solution)
    axes = {"depth": ("depth", depths, downwards | length | {"axis": "Z"})}
    contents = solution.theta[..., columns]
    heads = solution.head[..., columns]
    water = length
    if solution.x is not None:
        x, rows = np.unique(solution.x, return_index=True)
        axes = {"x": ("x", x, {"long_name": "distance from the left side", "axis": "X"} | length)} | axes
        contents, heads, water = contents[:, rows], heads[:, rows], {"units": f"{case.units.length}2"}
    return require_xarray().Dataset(
        {
            "theta": (("time", *axes), contents, theta | {"units": "1"}),
            "head": (("time", *axes), heads, {"long_name": "pressure head"} | length),
            **{
                name: ("water_time", series, {"long_name": (WATER | IN_A_PLANE)[name]} | water)
                for name, series in water_series(solution).items()
            },
        },
        coords={
            "time": ("time", solution.times, elapsed),
            "water_time": ("water_time", solution.history.times, elapsed),
            **axes,
        },
        attrs=_attributes(case, solution),
    )


def write_netcdf(case: Case, solution: Solution, path: Path) -> None:
    content = dataset(case, solution)
    # Nothing is missing, and CF forbids a fill value on a coordinate. SciPy's writer needs no C library.
    encoding = {name: {"_FillValue": None} for name in content.variables}
    content.to_netcdf(path, engine="scipy", format="NETCDF3_64BIT", encoding=encoding)


def _increasing_depths(case: Case, solution: Solution) -> tuple[NDArray[np.floating], NDArray[np.intp]]:
    """A strictly increasing coordinate, as CF requires, and the solution's column for each of its depths."""
    if case.output.depths:
        return np.unique(solution.depths, return_index=True)
    depths = solution.depths.copy()
    for node in range(1, depths.size):  # a jump has two values: the lower side takes the next float
        depths[node] = max(depths[node], np.nextafter(depths[node - 1], np.inf))
    return depths, np.arange(depths.size)


def _attributes(case: Case, solution: Solution) -> dict[str, str]:
    from importlib.metadata import version  # slow to import

    program = f"peririchards {version('peririchards')}"
    attributes = {
        "Conventions": "CF-1.8" if case.time.start else "",  # CF has no time axis without a date
        "title": case.title or "A run of peririchards",
        "source": f"{program}: {case.space.method} in space, {case.time.method} in time",
        "history": f"written by {program}",  # no date, so that equal runs give equal files
        "status": solution.status,
        "comment": "\n".join(solution.warnings),
    }
    # C readers end text at a NUL, and an argument that is not Unicode cannot be encoded.
    return {
        name: text.replace("\0", " ").encode(errors="replace").decode()
        for name, text in attributes.items()
        if text
    }
