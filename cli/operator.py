"""peririchards operator"""

import json
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, Annotated

import typer

from ..model.errors import InputError, naming
from .console import Exit, progress_bar, say, telling_of_compilation, warn
from .options import CaseName, Settings, read_case

if TYPE_CHECKING:
    from ..oracle import Enclosure, OracleValue

FORMAT = 1


def operator(
    name: CaseName,
    depths: Annotated[list[str], typer.Option("--depth", metavar="Z", help="May be repeated.")],
    digits: Annotated[int, typer.Option(metavar="D", help="Significant digits of the oracle.")] = 50,
    certify: Annotated[bool, typer.Option("--certify", help="Also prove bounds on L, by Arb.")] = False,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON.")] = False,
    settings: Settings = None,
    x: Annotated[
        list[str] | None, typer.Option("--x", metavar="X", help="In a plane, one for each depth.")
    ] = None,
) -> None:
    """Print L of the initial state, by the oracle and by the solver."""
    case = read_case(name, settings)

    from .. import oracle, solver
    from ..model.geometry import refuse_plane
    from ..oracle.arithmetic.numbers import exact as exact_number

    with naming(name), telling_of_compilation(), progress_bar("Integrating") as progress:
        if certify:
            refuse_plane(case, "--certify")
        exact = oracle.operator(case, depths, digits=digits, x=x or None)
        across = [float(exact_number(each, "x")) for each in x] if x else None
        if progress:
            progress(0.5)
        enclosures = oracle.certify(case, depths, digits=digits) if certify else ()
        refusal = None
        try:
            discrete = solver.operator(case, [float(value.depth) for value in exact], x=across).tolist()
        except InputError as error:  # the oracle's value stands without the solver's
            discrete = [None] * len(exact)
            refusal = error
    rows = [
        {"depth": float(value.depth), "oracle": value.text, "error": value.error_text, "solver": ours}
        for value, ours in zip(exact, discrete, strict=True)
    ]
    for row, each in zip(rows, across or (), strict=False):
        row["x"] = each
    for row, bounds in zip(rows, enclosures, strict=False):
        row.update(lower=bounds.lower_text, upper=bounds.upper_text, certified=bounds.certified)
    if as_json:
        say(json.dumps({"format": FORMAT, "values": rows}, allow_nan=False))
    else:
        for row in rows:
            in_x = f"x = {row['x']:.15g}, " if x else ""
            say(f"L at {in_x}depth {row['depth']:.15g} {case.units.length}, per {case.units.time}")
            say(f"  oracle  {row['oracle']}  (error at most {row['error']})")
            if certify:
                say(f"  lower   {row['lower']}")
                say(f"  upper   {row['upper']}  ({'certified' if row['certified'] else 'too wide'})")
            say("  solver  refused" if refusal else f"  solver  {row['solver']:.15e}")
    troubles = list(_troubles(exact, enclosures, digits))
    for _, depth, text in troubles:
        warn(f"{name}: at depth {float(depth):.15g} {text}")
    statuses = [status for status, _, _ in troubles]
    if refusal:
        warn(f"{name}: the solver gives no value: {refusal}")
        statuses.append(Exit.BAD_INPUT)
    if statuses:
        raise typer.Exit(min(statuses))  # a disagreement comes first


def _troubles(
    exact: Sequence["OracleValue"], enclosures: Sequence["Enclosure"], digits: int
) -> Iterator[tuple[Exit, Fraction, str]]:
    mend = "Ask for fewer, move the depth off any kink, or smooth the initial state."
    for value in exact:
        if not value.reached:
            text = f"could not reach {digits} digits, and prints the {value.digits} that are certain."
            yield Exit.STOPPED, value.depth, f"the oracle {text} {mend}"
    for value, bounds in zip(exact, enclosures, strict=False):
        if not bounds.meets(value):
            text = "the oracle and the enclosure disagree, so one of them is wrong. Please report this case."
            yield Exit.FAILED, value.depth, text
        if not bounds.certified:
            yield Exit.STOPPED, value.depth, f"Arb could not certify {digits} digits. {mend}"
