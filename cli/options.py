"""Arguments that several commands share."""

import os
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from .console import warn

if TYPE_CHECKING:
    from ..model import Case

CaseName = Annotated[
    str,
    typer.Argument(metavar="CASE", help="A TOML file, a HYDRUS-1D folder, or the name of a shipped case."),
]
Settings = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="TABLE.KEY=VALUE", help="Change a key of the case. May be repeated."),
]


def read_case(name: str, settings: list[str] | None) -> "Case":
    from ..model import load_case
    from ..model.settings import parse_setting

    case = load_case(name, dict(map(parse_setting, settings or ())))
    if is_project(name):
        from ..model.hydrus.project import read_project

        for note in read_project(Path(name)).notes:
            warn(f"Note: {note}")
    return case


def is_project(name: str) -> bool:
    from ..model import example_names

    return name not in example_names() and Path(name).is_dir()


# What tells a further value of each option from the command's own argument.
_IS_VALUE = {
    "--only": lambda _: True,
    "--set": lambda word: "=" in word,
    "--errors": lambda word: not os.path.isfile(word),
    "--results": lambda word: not os.path.isfile(word),
    "--promise": lambda word: ":" not in word,
    "--states": lambda word: ":" not in word,
}


def repeat_options(arguments: list[str]) -> list[str]:
    """Read `--only a b` as `--only a --only b`."""
    result, current = [], None
    for argument in arguments:
        if argument.startswith("-"):
            current = next((option for option in _IS_VALUE if argument.partition("=")[0] == option), None)
        elif current and result[-1] != current and _IS_VALUE[current](argument):
            result.append(current)
        result.append(argument)
    return result
