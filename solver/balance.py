"""Say so if a run has lost or gained water."""

import numpy as np

from ..model import Case
from .solution import History

# Shares of the most water that was stored or that flowed.
_ROUND_OFF = 1e-8  # a million steps, each with some tens of roundings that all fall one way
_VISIBLE = 1e-3  # for collocation, whose imbalance is an error of quadrature
_FLOWS = ("top", "bottom", "source", "uptake", "left", "right", "cracks")


def balance_warnings(case: Case, history: History) -> list[str]:
    """Judged at the output times and the last state, so that snapshots change nothing.

    Only at an output time have cells been rid of Newton's residual.
    """
    on_cells = case.space.method == "cells"
    is_output = np.isin(history.times, case.output_floats)
    rows = np.union1d(np.flatnonzero(is_output), [0, is_output.size - 1])
    water = max(np.abs(getattr(history, name)[rows]).max() for name in ("storage", *_FLOWS))
    allowed = water * np.where(is_output[rows] & on_cells, _ROUND_OFF, _VISIBLE)
    imbalances = history.imbalance[rows]
    worst = (np.abs(imbalances) - allowed).argmax()
    if abs(imbalances[worst]) <= allowed[worst]:
        return []
    advice = (
        "Cells should keep it to round-off. Look for a very thin layer, or take shorter steps."
        if on_cells
        else 'This method is not exactly conservative. Refine the grid, or use space.method = "cells".'
    )
    return [
        f"The water does not balance: at t = {history.times[rows[worst]]:.6g} the imbalance is "
        f"{imbalances[worst]:+.2g}, or {abs(imbalances[worst]) / water:.1e} of the water. {advice}"
    ]
