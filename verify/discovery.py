"""Find every claim of a user's file: those that it names, and those that it only made."""

import dis
import sys
import sysconfig
from collections import deque
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from itertools import islice
from pathlib import Path
from types import CodeType, FunctionType, GeneratorType, ModuleType
from typing import Any

from ..model.errors import InputError
from .claim import Claim
from .origins import is_ours, made_by
from .python_files import compiled_file

_NESTING = 8  # of containers and marks that are searched
_MOST_GENERATED = 10_000
_MAKERS = {"Claim", "bounded", "converges", "holds_for_all", "unchanged"}
_LIBRARIES = tuple({sysconfig.get_path(name) for name in ("stdlib", "purelib", "platlib")})


@dataclass
class Found:
    claim: Claim
    names: list[str] = field(default_factory=list)  # of the file's variables that hold it, at any depth
    marks: list[Any] = field(default_factory=list)  # pytest's, which wrap it


def claims_of(module: ModuleType) -> list[Found]:
    """Each claim once, in the order of their making."""
    _run_generators(vars(module), _NESTING, set())
    modules = _with_helpers(module)
    found = {id(claim): Found(claim) for each in modules for claim in made_by(vars(each))}
    for each in modules:
        for name, value in list(vars(each).items()):
            for claim, marks in _within(value, (), _NESTING, set()):
                if each is module:
                    found.setdefault(id(claim), Found(claim)).names.append(name)
                if entry := found.get(id(claim)):
                    entry.marks += [mark for mark in marks if all(mark is not old for old in entry.marks)]
    # A copy by dataclasses.replace that keeps the id takes the place of an original that has no name.
    replaced = {(entry.claim._original, entry.claim.id) for entry in found.values()}
    return [
        entry
        for entry in found.values()
        if entry.names or (entry.claim._identity, entry.claim.id) not in replaced
    ]


def holds_claim(value: object) -> bool:
    return any(_within(value, (), _NESTING, set()))


def _is(value: object, kind: Any) -> bool:
    """By type, since isinstance would wake another library's lazy objects."""
    return issubclass(type(value), kind)


def _is_users(module: object) -> bool:
    if type(module) is not ModuleType or is_ours(vars(module)):
        return False
    file = vars(module).get("__file__")
    return bool(made_by(vars(module))) or (isinstance(file, str) and not file.startswith(_LIBRARIES))


def _with_helpers(module: ModuleType) -> list[ModuleType]:
    """With the user's modules that it imports: one that was imported before made its claims at that time."""
    modules = [module]
    others = (each for each in list(sys.modules.values()) if type(each) is ModuleType and each is not module)
    if any(made_by(vars(each)) for each in others):
        for each in modules:
            for helper in filter(_is_users, _imported_by(each)):
                if helper not in modules:
                    modules.append(helper)
    return modules


def _imported_by(module: ModuleType) -> list[Any]:
    """The modules that it holds, and those that the import statements at its top level name."""
    namespace = vars(module)
    imported: list[Any] = [value for value in namespace.values() if type(value) is ModuleType]
    with suppress(InputError, OSError, TypeError, ValueError):  # it may have no source
        for instruction in dis.get_instructions(compiled_file(Path(namespace.get("__file__", "")))):
            if instruction.opname == "IMPORT_NAME":
                relative = f"{namespace.get('__package__')}.{instruction.argval}"
                imported.append(sys.modules.get(instruction.argval) or sys.modules.get(relative))
    return imported


def _within(
    value: Any, marks: tuple[Any, ...], nesting: int, seen: set[tuple[int, ...]]
) -> Iterator[tuple[Claim, tuple[Any, ...]]]:
    """The claims in a value, each with the marks around it."""
    if _is(value, Claim):
        yield value, marks
        return
    contents, own_marks = _contents(value)
    if not contents or not nesting or (key := (id(value), *map(id, marks))) in seen:
        return
    seen.add(key)
    for content in contents:
        if type(content) not in (float, int, str):
            yield from _within(content, (*marks, *own_marks), nesting - 1, seen)


def _contents(value: Any) -> tuple[Iterable[Any], Iterable[Any]]:
    """What a value holds, and the marks that it puts on that."""
    if type(value).__module__ in ("pytest", "_pytest.mark.structures"):
        if type(value).__name__ == "ParameterSet":
            return value.values, [getattr(mark, "mark", mark) for mark in value.marks]
        if type(value).__name__ in ("Mark", "MarkDecorator"):
            mark = getattr(value, "mark", value)
            return [*mark.args, *mark.kwargs.values()], [] if mark.name == "parametrize" else [mark]
    if _is(value, dict):
        return [*dict.keys(value), *dict.values(value)], []
    if _is(value, list | tuple | set | frozenset | deque):
        return value, []
    if _is(value, FunctionType):
        return vars(value).get("pytestmark", []), []
    if _is(value, type) and _is_users(sys.modules.get(value.__module__)):
        return [member for kind in value.__mro__[:-1] for member in vars(kind).values()], []
    return [], []


def _run_generators(holder: Any, nesting: int, seen: set[int]) -> None:
    """A generator makes its claims only when it is run, so a list of them takes its place.

    One that has nothing to do with claims is left. The last runs first, since it may draw on an earlier one.
    """
    if not nesting or id(holder) in seen:
        return
    seen.add(id(holder))
    if _is(holder, dict):
        places = list(dict.items(holder))
        put = holder.__setitem__
    elif _is(holder, list):
        places = list(enumerate(holder))
        put = holder.__setitem__
    elif _is(holder, type) and _is_users(sys.modules.get(holder.__module__)):
        places = list(vars(holder).items())
        put = partial(setattr, holder)
    else:
        return
    for place, value in reversed(places):
        if _is(value, GeneratorType | map) and _makes_claims(value, set()):
            claims = list(islice(value, _MOST_GENERATED + 1))
            if len(claims) > _MOST_GENERATED:
                raise InputError(f"a generator of claims gives more than {_MOST_GENERATED:,}. Make it end.")
            put(place, claims)
        elif _is(value, dict | list | type):
            _run_generators(value, nesting - 1, seen)


def _makes_claims(value: Any, seen: set[int]) -> bool:
    """Whether it is a claim, or code that names one or a function that makes one."""
    if id(value) in seen:
        return False
    seen.add(id(value))
    if _is(value, GeneratorType) and value.gi_frame:
        names = _names_in(value.gi_code)
        used = [*map(value.gi_frame.f_globals.get, names), *value.gi_frame.f_locals.values()]
    elif _is(value, FunctionType) and not is_ours(value.__globals__):
        names = _names_in(value.__code__)
        library = value.__code__.co_filename.startswith(_LIBRARIES)
        used = [] if library else list(map(value.__globals__.get, names))
    elif _is(value, map | partial | type(iter([])) | type(iter(()))):
        names = set()
        used = [value.func] if _is(value, partial) else list(value.__reduce__()[1])
    else:
        maker = _is(value, FunctionType | type) and value.__name__ in _MAKERS
        return maker or holds_claim(value)
    # As in helper.make(…), where only the module is a global.
    used += [vars(each).get(name) for each in used if _is_users(each) for name in names]
    return bool(names & _MAKERS) or any(_makes_claims(each, seen) for each in used)


def _names_in(code: CodeType) -> set[str]:
    return set(code.co_names).union(*(_names_in(each) for each in code.co_consts if type(each) is CodeType))
