"""Files that appear whole or not at all."""

import json
import os
import secrets
import shutil
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from pathlib import Path

from ..model import InputError
from ..model.errors import excerpt

Writer = Callable[[Path], object]


def prepare(folder: str | os.PathLike[str], option: str = "--out") -> Path:
    """Make the folder and prove it writable. Called before a long run, it saves the run from being lost."""
    try:
        Path(folder).mkdir(parents=True, exist_ok=True)
        with _scratch(Path(folder)):
            pass
    except OSError as error:
        raise _unwritable(folder, error, option) from None
    return Path(folder)


def write_together(folder: str | os.PathLike[str], writers: Mapping[str, Writer]) -> tuple[Path, ...]:
    """Write every file aside, and move them into place only once all are complete.

    A writer may leave its file unwritten. If one file cannot be replaced, none is, and the new ones are kept.
    """
    target = prepare(folder)
    with ExitStack() as stack:
        try:
            new, old = (stack.enter_context(_scratch(target)) for _ in range(2))
            for name, write in writers.items():
                write(new / name)
        except OSError as error:
            raise _unwritable(folder, error) from None
        names = [name for name in writers if (new / name).exists()]
        _replace_all(names, new, old, target)
    return tuple(target / name for name in names)


@contextmanager
def _scratch(parent: Path) -> Iterator[Path]:
    """Not `tempfile`'s: on Windows that hides files from other users, and loops where it cannot write."""
    (path := parent / f".incomplete-{secrets.token_hex(4)}").mkdir()
    try:
        yield path
    finally:
        shutil.rmtree(path, ignore_errors=True)


def _replace_all(names: list[str], new: Path, old: Path, target: Path) -> None:
    replaced: list[str] = []
    try:
        for name in names:
            if os.path.lexists(target / name):
                _duplicate(target / name, old / name)
            os.replace(new / name, target / name)
            replaced.append(name)
    except BaseException as error:
        for name in replaced:
            shutil.copy2(target / name, new / name)
            if os.path.lexists(old / name):
                os.replace(old / name, target / name)
            else:
                os.unlink(target / name)
        if not isinstance(error, OSError):
            raise
        kept = new.rename(target / new.name.replace(".incomplete", "new"))
        raise InputError(
            f"cannot replace {target / names[len(replaced)]}: {error.strerror or error}. Is it open in "
            f"another program? The earlier files are unchanged, and this run's are in {kept}."
        ) from None


def _duplicate(path: Path, copy: Path) -> None:
    try:
        os.link(path, copy, follow_symlinks=False)
    except (OSError, NotImplementedError):  # not every file system has links
        shutil.copy2(path, copy, follow_symlinks=False)


def name_sparing(kept: Path, folder: Path, name: str) -> str:
    """The name, unless in this folder it is the kept file or a link to it: then report.new.json, say."""
    path = folder / name
    while os.path.exists(path) and os.path.exists(kept) and path.samefile(kept):
        path = path.with_suffix(f".new{path.suffix}")
    return path.name


def picture_writer(draw: Writer, troubles: list[str]) -> Writer:
    """Whatever a user's Matplotlib does, the numbers are kept. A failure joins the `troubles`."""

    def write(path: Path) -> None:
        try:
            draw(path)
        except Exception as error:
            path.unlink(missing_ok=True)
            troubles.append(f"{path.name} could not be drawn: {type(error).__name__}: {excerpt(error, 200)}.")

    return write


def text_writer(text: str) -> Writer:
    return lambda path: path.write_text(text, encoding="utf-8", errors="replace", newline="\n")


def json_writer(content: object) -> Writer:
    return text_writer(json.dumps(content, indent=1, allow_nan=False, ensure_ascii=False) + "\n")


def _unwritable(folder: object, error: OSError, option: str = "--out") -> InputError:
    return InputError(f"cannot write to {folder}: {error.strerror}. Choose another folder with {option}.")
