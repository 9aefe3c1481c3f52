"""peririchards operator"""

import json
from typing import Annotated

import typer

from .console import Exit, progress_bar, say, warn
from .options import CaseName, Settings, blaming, read_case

FORMAT = 1


def operator(
    name: CaseName,
    depths: Annotated[list[str], typer.Option("--depth", metavar="Z", help="May be repeated.")],
    digits: Annotated[int, typer.Option(metavar="D", help="Significant digits of the oracle.")] = 50,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON.")] = False,
    settings: Settings = None,
) -> None:
    """Print L of the initial state, by the oracle and by the solver."""
    case = read_case(name, settings)

    from .. import oracle, solver

    with blaming(name), progress_bar("Integrating") as progress:
        exact = oracle.operator(case, depths, digits=digits)
        if progress:
            progress(0.5)
        discrete = solver.operator(case, [float(value.depth) for value in exact]).tolist()
    rows = [
        {"depth": float(value.depth), "oracle": value.text, "error": value.error_text, "solver": ours}
        for value, ours in zip(exact, discrete, strict=True)
    ]
    if as_json:
        say(json.dumps({"format": FORMAT, "values": rows}, allow_nan=False))
    else:
        for row in rows:
            say(f"L at depth {row['depth']:.15g} {case.units.length}, per {case.units.time}")
            say(f"  oracle  {row['oracle']}  (error at most {row['error']})")
            say(f"  solver  {row['solver']:.15e}")
    for value in exact:
        if not value.reached:
            warn(
                f"{name}: at depth {float(value.depth):.15g} the oracle could not reach {digits} digits, and "
                f"prints the {value.digits} that are certain. Ask for fewer, or smooth the initial state."
            )
    if not all(value.reached for value in exact):
        raise typer.Exit(Exit.STOPPED)
