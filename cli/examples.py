"""peririchards examples"""

from typing import Annotated

import typer

from .console import say, warn


def examples(
    name: Annotated[str | None, typer.Argument(metavar="[NAME]", help="The case or file to print.")] = None,
) -> None:
    """List the shipped cases, or print one to start from."""
    from ..model import example_names, example_text, load_case
    from ..model.loading import example_files

    if name is not None:
        text = example_text(name)
        say(text.rstrip())
        if tables := [each for each in example_files() if f'file = "{each}"' in text]:
            commands = (f"  peririchards examples {each} > {each}" for each in tables)
            warn("\n".join(["This case reads tables from its own folder. To get them:", *commands]))
        return
    width = max(map(len, example_names()))
    for each in example_names():
        say(f"{each:{width}}  {load_case(each).title}")
    say(f"\nFiles to copy: {', '.join(example_files())}")
