"""peririchards import"""

from pathlib import Path
from typing import Annotated

import typer

from ..model.errors import InputError
from .console import say_written
from .options import read_case


def import_project(
    folder: Annotated[Path, typer.Argument(metavar="FOLDER", help="A HYDRUS-1D project.")],
    out: Annotated[Path, typer.Option(metavar="DIR", help="Where case.toml and its tables go.")],
) -> None:
    """Write a HYDRUS-1D project as a case with its tables."""
    from ..model.hydrus.project import read_project
    from ..model.writing import toml_text
    from ..report.files import text_writer, write_together

    if not folder.is_dir():
        raise InputError(f"{folder}: this is not a folder. Give the one that holds SELECTOR.IN.")
    read_case(str(folder.absolute()), None)  # so that nothing is written that would not run
    project = read_project(folder)
    comments = "".join(f"# {line}\n" for line in ("Imported from HYDRUS-1D.", *project.notes))
    texts = {"case.toml": comments + toml_text(project.sections), **project.files}
    for name, text in texts.items():
        if (out / name).exists() and (out / name).read_bytes() != text.encode():
            raise InputError(
                f"{out / name} exists, and may hold your edits. Delete it, or give another --out."
            )
    say_written(write_together(out, {name: text_writer(text) for name, text in texts.items()}))
