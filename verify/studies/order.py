"""The grid studies in a file, one for each column of errors or results."""

from collections.abc import Callable
from pathlib import Path

import numpy as np

from ...model.errors import InputError, naming
from ...model.printed.grids import Choice, GridTable, NoGridStudy, read_grid_tables
from ...model.printed.tables import find_tables
from .grid_study import GridStudy, grid_study

_MOST_TABLES = 100


def find_grid_tables(
    path: Path, choice: Choice, dimension: int, warn: Callable[[str], None]
) -> dict[str, GridTable]:
    """Each table that is a grid study. Among several, its key is what sets its columns' names apart."""
    found = []
    others = []
    for table in find_tables(path):
        try:
            found += [(table, each) for each in read_grid_tables(table, choice, dimension)]
        except NoGridStudy as error:
            others.append((table, error))
        if len(found) > _MOST_TABLES:
            raise InputError(f"it holds more than {_MOST_TABLES} grid studies. Split the file.")
    if not found:
        raise max(others, key=lambda other: len(other[0].rows))[1]
    for table, error in others[:_MOST_TABLES]:
        warn(f"Warning: passed over the table from row {table.rows[0][0]}: {error}")
    if len(found) == 1:
        return {"": found[0][1]}
    titles = [table.title for table, _ in found]
    if not all(titles) or len(set(titles)) < len(titles):
        titles = [f"table {number}" for number in range(1, len(found) + 1)]
    return {f"{title}: ": each for title, (_, each) in zip(titles, found, strict=True)}


def study_columns(prefix: str, table: GridTable) -> dict[str, GridStudy]:
    """A coarse grid may lack a result. One of the finest may not, or a run that blew up would pass."""
    grid = table.grid
    finest = np.argsort(grid.sizes if grid.is_spacing else -grid.sizes)[:3]
    studies = {}
    for name, column in table.columns.items():
        known = np.isfinite(column)
        for row in finest[~known[finest]]:
            raise InputError(
                f"{prefix}{name} has no number at {grid.name} = {grid.sizes[row]:g}, one of the three finest "
                "grids. If that run failed, mend it first. If it was never made, delete its row, or name "
                "the other columns with --errors or --results."
            )
        if not known.all():
            table.notes.append(f"passed over {name} at {grid.name} = {grid.sizes[~known][0]:g}: no number.")
        given = {
            "spacings" if grid.is_spacing else "cells": grid.sizes[known],
            "errors" if name in table.errors else "values": column[known],
        }
        with naming(f"{prefix}{name} against {grid.name}"):
            studies[prefix + name] = grid_study(dimension=grid.dimension, **given)
    return studies
