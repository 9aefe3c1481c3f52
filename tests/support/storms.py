"""Short random storms and dry spells on the twelve textures, for trials of the error estimate."""

from unittest import mock

import numpy as np
from columns import FREE, column
from peririchards.model.physics.textures import TEXTURES
from peririchards.solver import solve
from peririchards.solver.cells import grid, method
from peririchards.solver.space_method import Outcome


def random_storm(seed):
    """Rain that ponds, a surface that dries to its limit, or the one and then the other."""
    random, names = np.random.default_rng(seed), list(TEXTURES)
    name, weather = names[seed % 12], ("ponding", "drying", "both")[seed // 12 % 3]
    k_s, depth = float(TEXTURES[name].split()[-1]), int(random.integers(30, 120))
    layers = [{"bottom": depth, "name": name}]
    if random.random() < 0.25:
        layers = [{"bottom": int(random.integers(4, 20)), "name": name}, layers[0]]
        layers[1]["name"] = str(random.choice(names))
    storm = round(10 ** random.uniform(-1, 0) / k_s, 6)  # in which 0.1 to 1 cm pass at k_s
    rain = round(k_s * random.uniform(3, 10), 2)
    dry_spell, demand = round(random.uniform(0.5, 3), 2), round(random.uniform(0.4, 1), 2)
    end = {"ponding": storm, "drying": dry_spell, "both": round(storm + dry_spell, 6)}[weather]
    drying = {"evaporation": demand, "min_head": -15000}
    top = {
        "ponding": {"flux": rain, "max_head": 0},
        "drying": drying,
        "both": {"flux": ([0, storm, storm + 9], [rain, 0, 0]), "max_head": 0} | drying,
    }[weather]
    suction = 10 ** random.uniform(*((1, 2.3) if weather == "drying" else (1.7, 3)))
    return column(
        column={"depth": depth},
        layers=layers,
        initial={"head": -round(suction)},
        top=top,
        bottom=FREE,
        space={"method": "cells", "tolerance": round(10 ** random.uniform(-2.7, -1.7), 4)},
        time={"end": end, "method": "adaptive"},
        output={"times": [end / 2], "depths": sorted(random.uniform(0, [3, 10, depth]).round(2).tolist())},
    ).with_settings({"space.totals_only": bool(random.random() < 0.5)})


def finer_run(run, factor):
    """One run on that many times the cells, with much shorter steps."""

    def march(case, march_on):
        cells = grid.fitted_cells(case, factor * run.unknowns, graded=True)
        return Outcome(march_on(cells, 2e-8 * (256 / run.unknowns) ** 2), [])

    with mock.patch.object(method, "march_to_tolerance", march):
        return solve(run.case)


def estimates_over_errors(run, finer):
    """Of θ and of each total, where the error is above round-off."""
    pairs = [(run.error_estimate, np.abs(run.theta - finer.theta).max())]
    for name in ("top", "bottom", "uptake", "evaporation", "runoff", "final"):
        error = abs(getattr(run.water, name) - getattr(finer.water, name))
        pairs.append((getattr(run.water_error_estimate, name), error))
    return [estimate / error for estimate, error in pairs if error > 1e-9]
