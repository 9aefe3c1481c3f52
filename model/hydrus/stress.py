"""Block G of SELECTOR.IN: the roots' stress, as the keys of `roots`."""

from fractions import Fraction
from typing import Any

from ..numbers import show
from ..units import CENTIMETRES
from .lines import Lines
from .selector import Selector

_STEP_CM = Fraction(1, 100)  # of head, over which our stress falls where HYDRUS's jumps


def read_stress(
    file: Lines, selector: Selector, solutes: int, rooted: set[int], notes: list[str]
) -> dict[str, Any]:
    """`rooted` has the materials in which there are roots."""
    first = file.numbers(
        "the model of stress, cRootMax and OmegaC", count=1 + (solutes + 1) * (file.version >= 3)
    )
    keys: dict[str, Any] = {}
    if file.version >= 3 and first[-1] < 1:
        keys["compensation"] = max(first[-1], Fraction(1, 10**6))
    if file.whole(first[0], 0, 1):
        keys |= _s_shaped(file, "compensation" in keys, notes)
    else:
        keys |= _feddes(file, selector, rooted, notes)
    if selector.flags["lChem"] and file.flag(file.words("lSolRed")[0]):
        raise file.lacks("stress from solutes on the roots (lSolRed)")
    return keys


def _s_shaped(file: Lines, compensates: bool, notes: list[str]) -> dict[str, Any]:
    h50, p = file.numbers("P50 P3")
    if h50 >= 0:
        raise file.fault("P50 is not negative, and HYDRUS does not change its sign. Give a negative head.")
    notes.append(f"Roots stop at 10·P50 = {show(10 * h50)}, as in HYDRUS.")
    if compensates:
        notes.append("Unlike ours, HYDRUS's other roots do not make up in full for those that have stopped.")
    return {"stress": "s-shaped", "h50": h50, "p": p, "h4": 10 * h50}


def _feddes(file: Lines, selector: Selector, rooted: set[int], notes: list[str]) -> dict[str, Any]:
    *heads, high, low = file.numbers("P0 P2H P2L P3 r2H r2L")
    optimal = file.numbers("POptm", count=len(selector.soils))
    if len({optimal[material] for material in rooted}) > 1:
        raise file.lacks("a POptm that differs between rooted materials")
    if max(heads) > 0:
        notes.append("P0, P2H, P2L and P3 are taken as negative, as in HYDRUS.")
    h1, *drier = (-abs(head) for head in heads)
    h2 = optimal[min(rooted)]
    if h2 >= h1 and (h1 or h2):
        notes.append(f"POptm is not below P0. As in HYDRUS, roots take water in full up to {show(h2)}.")
        h1 = h2 + _STEP_CM / CENTIMETRES[selector.length]
    return {
        "stress": "feddes",
        "heads": [h1, h2, *drier],
        "rates": [high / selector.pace, low / selector.pace],
    }
