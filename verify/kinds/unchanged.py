"""A result is the one that the baseline holds."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np

from ...model.errors import InputError, excerpt
from ..claim import Claim, Finding, Row, Verdict
from ..snapshot import Snapshot, describe
from .arguments import require_function, require_tolerance

_MOST_VALUES = 100_000  # 2.5 MB of a baseline


def unchanged(
    id: str, *, result: Callable[[], Any], rtol: float = 1e-9, atol: float = 0.0, statement: str = ""
) -> Claim:
    """`result()`, a number or an array, is within `atol + rtol·|stored|` of the one in the baseline.

    With no baseline the result is recorded, and the claim passes and says that nothing was compared.
    """
    require_function(id, "result", result)
    require_tolerance(id, "rtol", rtol, below=1)
    require_tolerance(id, "atol", atol)
    return Claim(
        id=id,
        statement=statement or "The result is the one that the baseline holds.",
        criterion="The shape is the stored one, and each value differs from the stored one by at most "
        f"{float(atol):g} + {float(rtol):g} × its size.",
        levels=[None],
        measure=partial(_measure, result, float(rtol), float(atol)),
        judge=_record,
    )


def _measure(result: Callable[[], Any], rtol: float, atol: float, _level: None) -> list[Row]:
    values = _finite_array(result())
    snapshot = Snapshot(values.shape, tuple(values.ravel().tolist()), rtol, atol)
    return [{"values": values.size, "smallest": values.min(), "largest": values.max(), "result": snapshot}]


def _finite_array(result: Any) -> np.ndarray:
    try:
        given = np.ma.asarray(result)
        if given.dtype.kind not in "biufO":
            raise TypeError
        values = np.ma.filled(given.astype(float), np.nan)
    except (TypeError, ValueError):
        raise InputError(
            f"The result is {excerpt(result)}. Return a real number or one array of them, and give parts of "
            "different shapes a claim each."
        ) from None
    if not 0 < values.size <= _MOST_VALUES:
        raise InputError(
            f"The result has {values.size:,} values. Return from 1 to {_MOST_VALUES:,}, such as a sample."
        )
    if not np.isfinite(values).all():
        index = np.argwhere(~np.isfinite(np.atleast_1d(values)))[0].tolist()
        raise InputError(
            f"The result is not a finite number{f' at {index}' if values.ndim else ''}. If that is meant, "
            "leave such values out, or replace them with numpy.nan_to_num."
        )
    return values


def _record(rows: Sequence[Row]) -> Finding:
    """The gate replaces this finding where it has a stored result."""
    snapshot = rows[0]["result"]
    evidence = (
        f"Nothing was compared, since no baseline holds this result, which is {describe(snapshot.shape)}."
    )
    return Finding(Verdict.SUPPORTED, evidence, snapshot=snapshot)
