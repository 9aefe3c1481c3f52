"""The paper's bound on θ, on a column that is wettest at a depth which gravity feeds.

The end values are those of the solution with closed ends. Other data, such as constants, contradict the
equation at the ends, and then the lemma has no strong solution to speak of.

Which depth gravity feeds depends on how H is read, so the proof is repeated for the other readings.
"""

import shlex
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import Literal, NamedTuple

import numpy as np

from .... import oracle, solver
from ....model import Case, load_case
from ...claim import Claim, Finding, Part, Plot, Row, Verdict, column, fixed_figure, verdict
from . import parabola, readings
from .hypotheses import Hypothesis, locally_lipschitz, margin, provided
from .listings import listing
from .parabola import PEAK, RADIUS, Parabola

_DEPTH = Fraction(30)  # of both examples
_DIGITS = 16  # all that a float holds
_ROUND_OFF = 1e-13  # a hundred steps, each solved to a few units in the last place of θ

_LOW_CREST = Parabola(crest=3 * _DEPTH / 4, sag=Fraction(1, 50), depth=_DEPTH)
# A column of depth 2 has x = 1 − z. Gravity is 15 times weaker there, so the parabola must be flatter.
_FLATTER = Parabola(crest=Fraction(3, 2), sag=Fraction(1, 500), depth=Fraction(2))
_READING = "reading of H"


class Level(NamedTuple):
    soil: str
    degree: int  # a multiple of 3 makes Z/4 and 3Z/4 nodes
    steps: int
    initial: Parabola = _LOW_CREST
    end: int = 1


class OtherReading(NamedTuple):
    """H = h + sign·z on the parabola's column. Only the exact solution is examined, without the solver."""

    soil: str
    name: str
    sign: Literal[-1, 1]
    initial: Parabola


_OTHER_READINGS: tuple[tuple[str, Literal[-1, 1], Parabola], ...] = (
    ("H = h + z and the same parabola", 1, _LOW_CREST),
    ("H = h + z and its mirror image", 1, _LOW_CREST.mirrored()),
    ("H = h + x on [−1, 1] and a flatter parabola", -1, _FLATTER),
)


def closed_column(level: Level) -> Case:
    step = Fraction(level.end, level.steps)
    return load_case(
        level.soil,
        {
            **dict.fromkeys(("top", "bottom", "source")),
            "column.depth": level.initial.depth,
            "initial": {"theta": level.initial.formula},
            "space.degree": level.degree,
            "time": {"end": level.end, "step": step, "method": "backward-euler"},
            "output": {"times": [n * step for n in range(1, level.steps + 1)]},
        },
    )


def _exact_solution(case: Case, initial: Parabola, sign: Literal[-1, 1] = -1) -> Row:
    """With S = 0 the bound is the larger of PEAK and the end values, and θ at the crest starts on PEAK."""
    proof = parabola.prove(case, initial, sign)
    least, most = (rate * case.time.end for rate in proof.rate)
    excess = PEAK + least - max(PEAK, proof.ends)
    # The oracle knows H = h − z alone. The kernel is even, so turning the column over gives it H = h + z.
    upright = initial if sign < 0 else initial.mirrored()
    (flow,) = oracle.certify(
        case.with_settings({"initial.theta": upright.formula}), [upright.crest], digits=_DIGITS
    )
    agree = all(end is not None and proof.rate[0] <= end <= proof.rate[1] for end in (flow.lower, flow.upper))
    return {
        "θ⁰": initial.formula,
        "crest": float(initial.crest),
        "L(θ⁰) at least": flow.lower_text,
        "L(θ⁰) at most": flow.upper_text,
        "drift at most": float(proof.drift),
        **margin(case, *map(float, proof.theta)),
        "ends at most": float(proof.ends),
        "rise at least": float(least),
        "rise at most": float(most),
        "exact θ passes": "undecided" if not agree else "yes" if excess > 0 else "not shown",
    }


def _computed_solution(case: Case, initial: Parabola) -> Row:
    solution = solver.solve(case)
    bound = max(float(PEAK), solution.theta[:, [0, -1]].max())
    crest = np.abs(solver.discretise(case).nodes - float(initial.crest)).argmin()
    return {"rise": solution.theta[-1, crest] - float(PEAK), "θ − bound": solution.theta.max() - bound}


def measure(level: Level | OtherReading) -> list[Row]:
    if isinstance(level, OtherReading):
        case = closed_column(Level(level.soil, degree=24, steps=1, initial=level.initial))
        exact = _exact_solution(case, level.initial, level.sign)
        return [{"soil": level.soil, _READING: level.name, **exact}]
    case = closed_column(level)
    setting = {"soil": level.soil, "N": level.degree, "Δt": level.end / level.steps}
    return [{**setting, **_computed_solution(case, level.initial), **_exact_solution(case, level.initial)}]


def _bound_holds(rows: Sequence[Row]) -> bool | None:
    """Undecided unless the proof and every run agree."""
    for row in rows:
        is_enclosed = row["rise at least"] <= row["rise"] <= row["rise at most"]
        if row["exact θ passes"] == "undecided" or not is_enclosed:
            return None
    passes = [row["θ − bound"] > _ROUND_OFF for row in rows]
    passes += [row["exact θ passes"] == "yes" for row in rows]
    return False if all(passes) else None if any(passes) else True


def _command(row: Row) -> str:
    state = shlex.quote(f"initial.theta={row['θ⁰']}")
    options = f"--set {state} --depth {row['crest']} --digits {_DIGITS} --certify"
    return f"peririchards operator {row['soil']} {options}"


def _strong_solution(rows: Sequence[Row]) -> Hypothesis:
    drift, ends = max(column(rows, "drift at most")), max(column(rows, "ends at most"))
    return Hypothesis(
        "θ is a strong solution of (2.1), with S = 0 and its own end values as θ₀(t) and θ_Z(t)",
        drift < float(RADIUS),
        f"within {float(RADIUS)} of θ⁰, Arb bounds T·|L| by {drift:.1e}; Picard's theorem needs less than "
        f"that radius. The end values are then at most {ends:.5f}, and sup θ⁰ = {float(PEAK)}",
    )


def _proven(row: Row) -> str:
    """What the proof shows under another reading."""
    if row["exact θ passes"] == "undecided" or row["drift at most"] >= float(RADIUS):
        return "nothing is proven"
    if row["exact θ passes"] == "yes":
        return "θ passes the bound"
    return "θ falls at the crest, which refutes nothing" if row["rise at most"] < 0 else "nothing is proven"


def _under_other_readings(rows: Sequence[Row]) -> Iterator[str]:
    for name in dict.fromkeys(column(rows, _READING)):
        outcomes = {_proven(row) for row in rows if row[_READING] == name}
        yield f"With {name}, {outcomes.pop() if len(outcomes) == 1 else 'the soils differ'}."


def judge(rows: Sequence[Row]) -> Finding:
    others = [row for row in rows if _READING in row]
    runs = [row for row in rows if _READING not in row]
    finest = {row["soil"]: row for row in runs}
    figures = {}
    for soil, row in finest.items():
        figures[f"{soil} excess"] = fixed_figure(row["θ − bound"], _ROUND_OFF)
        figures[f"{soil} proven rise"] = fixed_figure(row["rise at least"])
    for row in others:
        figures[f"{row['soil']} proven rise with {row[_READING]}"] = fixed_figure(row["rise at least"])
    worst = max(finest.values(), key=lambda row: row["θ − bound"])
    excess = worst["θ − bound"]
    outcome = f"ends {excess:.1e} over the bound" if excess > _ROUND_OFF else "stays within the bound"
    found = (
        f"With H = h − z, S = 0 and θ⁰ = {worst['θ⁰']}, the computed θ {outcome} ({worst['soil']}, "
        f"N = {worst['N']}), and ball arithmetic bounds the exact rise at the crest between "
        f"{worst['rise at least']:.2e} and {worst['rise at most']:.2e}."
    )
    finding = Finding(
        verdict(*(_bound_holds([row for row in runs if row["soil"] == soil]) for soil in finest)),
        " ".join([found, *_under_other_readings(others)]),
        figures,
        (
            "The rise is that of θ at the crest, from sup θ⁰. Its bounds are proven for the exact solution, "
            "under every reading of H.",
            "A uniform θ with constant end values is no counterexample: no strong solution has those data.",
            "The bound leaves out gravity. The claim potential-maximum tests the principle for H instead.",
        ),
        (*map(_command, finest.values()), listing("maximum_principle")),
    )
    return provided(finding, _strong_solution(runs), locally_lipschitz(runs))


def _levels(*sizes: tuple[int, int]) -> list[Level | OtherReading]:
    soils = ("sand", "berino")
    return [
        *(OtherReading(soil, *reading) for soil in soils for reading in _OTHER_READINGS),
        *(Level(soil, *size) for soil in soils for size in sizes),
    ]


MAXIMUM_PRINCIPLE = Claim(
    id="maximum-principle",
    part=Part.PAPER,
    statement="A strong solution stays below its largest initial or end value plus e^(t/2)·‖S‖.",
    cites="Lemma 3.1, inequality (3.3)",
    criterion="Refuted if ball arithmetic proves that an exact solution passes the bound within 1 s, end "
    "values included, and every run passes it too, with a rise between the proven bounds.",
    recorded=Verdict.REFUTED,
    readings=(
        f"{readings.POTENTIAL} The counterexample depends on that sign, so H = h + z is examined too, and so "
        "is H = h + x, which is (2.1) to the letter on its own interval [−1, 1].",
        readings.INTEGRAL,
        "A strong solution is continuous in z, is C¹ in t, and meets the equation at every point.",
    ),
    revision=2,
    levels=_levels((24, 4), (48, 8), (96, 16)),
    full_levels=_levels((24, 4), (48, 8), (96, 16), (192, 32), (384, 64)),
    measure=measure,
    judge=judge,
    plots=(Plot("N", ("θ − bound", "rise at least"), by=("soil",), scale="semilogx", quantity="θ − bound"),),
)
