"""Files that appear whole or not at all."""

import json
import os
import tempfile
from collections.abc import Callable, Mapping
from pathlib import Path

from ..model import InputError

Writer = Callable[[Path], object]


def prepare(folder: str | os.PathLike[str]) -> Path:
    """Make the folder and prove it writable. Called before a long run, it saves the run from being lost."""
    try:
        Path(folder).mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError as error:
        raise _unwritable(folder, error) from None
    return Path(folder)


def write_together(folder: str | os.PathLike[str], writers: Mapping[str, Writer]) -> tuple[Path, ...]:
    """Write every file aside, and move them into place only once all are complete."""
    target = prepare(folder)
    try:
        with tempfile.TemporaryDirectory(dir=target, prefix=".incomplete-") as aside:
            for name, write in writers.items():
                write(Path(aside, name))
            for name in writers:
                os.replace(Path(aside, name), target / name)
    except OSError as error:
        raise _unwritable(folder, error) from None
    return tuple(target / name for name in writers)


def name_sparing(kept: Path, folder: Path, name: str) -> str:
    """The name, unless in this folder it is the kept file or a link to it: then report.new.json, say."""
    path = folder / name
    while os.path.exists(path) and os.path.exists(kept) and path.samefile(kept):
        path = path.with_suffix(f".new{path.suffix}")
    return path.name


def text_writer(text: str) -> Writer:
    return lambda path: path.write_text(text, encoding="utf-8", errors="replace", newline="\n")


def json_writer(content: object) -> Writer:
    return text_writer(json.dumps(content, indent=1, allow_nan=False, ensure_ascii=False) + "\n")


def _unwritable(folder: object, error: OSError) -> InputError:
    return InputError(f"cannot write to {folder}: {error.strerror}. Choose another folder with --out.")
