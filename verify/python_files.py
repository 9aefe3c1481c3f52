"""A user's Python file, in whatever encoding it was saved."""

import sys
from contextlib import suppress
from importlib.util import decode_source
from pathlib import Path
from types import CodeType, ModuleType

from ..model.errors import InputError
from ..model.text import read_text

_MOST_BYTES = 10_000_000


def compiled_file(path: Path) -> CodeType:
    """From the source: cached bytecode misses an edit of the same length within the same second."""
    try:
        text = read_text(path, _MOST_BYTES)  # PowerShell's `>` writes UTF-16, which Python itself refuses
        source = text.content
        if text.code_page_guessed:
            with suppress(SyntaxError, UnicodeError):
                source = decode_source(path.read_bytes())  # the file may declare its encoding
        return compile(source, str(path), "exec", dont_inherit=True)
    except InputError as error:
        raise InputError(f"{path.name}: {error}") from None
    except SyntaxError as error:
        raise InputError(
            f"{path.name}, line {error.lineno}: SyntaxError: {error.msg}. Make it valid Python."
        ) from None


def import_file(path: Path) -> ModuleType:
    """Run it as a module, with its neighbours in reach."""
    code = compiled_file(path)
    sys.path.insert(0, str(path.parent))
    name = f"checked_{path.stem}" if path.stem in sys.modules else path.stem
    module = sys.modules[name] = ModuleType(name)  # dataclasses look their module up
    module.__file__ = str(path)
    module.__loader__ = import_file  # pyright: ignore[reportAttributeAccessIssue]
    exec(code, vars(module))
    return module


def was_read_by_us(module: ModuleType) -> bool:
    """If so, another process may be unable to import it."""
    return vars(module).get("__loader__") is import_file
