"""What every table of a case shares: field types, refusal of unknown keys, and the wording of errors."""

from collections.abc import Callable, Generator, Mapping
from fractions import Fraction
from functools import cache
from typing import Annotated, Any, ClassVar

from pydantic import BaseModel, BeforeValidator, ConfigDict, PlainValidator, ValidationError, model_validator
from pydantic_core import ErrorDetails

from .errors import InputError, excerpt, suggestion
from .formula import Formula
from .numbers import exact, show
from .parsing import parse_formula


class BadKey(InputError):
    """A problem that a whole table finds with one of its keys."""

    def __init__(self, key: str, problem: str) -> None:
        super().__init__(problem)
        self.key = key


def number(holds: Callable[[Fraction], bool], mend: str) -> PlainValidator:
    """An exact number with a condition."""

    def validate(value: object) -> Fraction:
        result = exact(value)
        if not holds(result):
            raise InputError(f"{show(result)} is out of range. {mend}")
        return result

    return PlainValidator(validate)


def whole_number(lowest: int, highest: int) -> PlainValidator:
    def validate(value: object) -> int:
        result = exact(value)
        if result.denominator != 1 or not lowest <= result <= highest:
            raise InputError(
                f"{show(result)} is out of range. Use a whole number from {lowest} to {highest}."
            )
        return int(result)

    return PlainValidator(validate)


def choose(value: object, *choices: str, key: str | None = None) -> str:
    if not isinstance(value, str) or value not in choices:
        problem = f"{excerpt(value)} is not known. {suggestion(str(value), choices)}"
        raise BadKey(key, problem) if key else InputError(problem)
    return value


def one_of(*choices: str) -> PlainValidator:
    return PlainValidator(lambda value: choose(value, *choices))


def _as_list(value: object) -> object:
    return value if hasattr(value, "__iter__") and not isinstance(value, str) else [value]


Number = Annotated[Fraction, PlainValidator(exact)]
Numbers = Annotated[tuple[Number, ...], BeforeValidator(_as_list)]
Positive = Annotated[Fraction, number(lambda x: x > 0, "Use a value greater than 0.")]
NotNegative = Annotated[Fraction, number(lambda x: x >= 0, "Use 0 or more.")]
FormulaKey = Annotated[Formula, PlainValidator(parse_formula)]


class Section(BaseModel):
    """One section of a case file. TOML calls it a table, and so do our messages."""

    model_config = ConfigDict(frozen=True, arbitrary_types_allowed=True, defer_build=True)
    alternatives: ClassVar[tuple[str, ...]] = ()  # keys of which exactly one must be given
    may_choose_none: ClassVar[bool] = False

    @classmethod
    def key_of(cls, name: str) -> str:
        """A field's key in a case file. It differs where Python reserves the word."""
        return cls.model_fields[name].alias or name

    @classmethod
    @cache
    def _known_keys(cls) -> list[str]:
        return [cls.key_of(name) for name in cls.model_fields]

    @model_validator(mode="before")
    @classmethod
    def _check_keys(cls, given: Any) -> Any:
        if isinstance(given, Mapping):
            known = cls._known_keys()
            for key in given:
                if key not in known:
                    raise BadKey(str(key)[:60], f"unknown key. {suggestion(str(key), known)}")
            chosen = sum(given.get(key) is not None for key in cls.alternatives)
            if chosen > 1 or (cls.alternatives and not chosen and not cls.may_choose_none):
                raise InputError(f"give exactly one of {', '.join(cls.alternatives)}.")
        return given

    def __iter__(self) -> Generator[tuple[str, Any], None, None]:
        """Only the keys. Pydantic would also give the properties that happen to be cached."""
        return ((name, getattr(self, name)) for name in type(self).model_fields)

    def as_given(self) -> dict[str, Any]:
        """Nested dictionaries that build this table again."""

        def plain(value: object) -> object:
            if isinstance(value, tuple):
                return [plain(each) for each in value]
            return value.as_given() if isinstance(value, Section) else value

        return {self.key_of(name): plain(value) for name, value in self if name in self.model_fields_set}


def explain(error: ValidationError) -> str:
    """One line for each problem: the key, the cause and the mend."""
    return "\n".join(_explain(detail) for detail in error.errors()[:10])


def _explain(detail: ErrorDetails) -> str:
    path = [f"[{part + 1}]" if isinstance(part, int) else f".{part}" for part in detail["loc"]]
    path = [part for part in path if not part.startswith(".<")]  # the tags of a union
    cause = detail.get("ctx", {}).get("error")
    if isinstance(cause, BadKey):
        path.append(f".{cause.key}")
    if cause is not None:
        problem = str(cause)
    elif detail["type"] == "missing":
        problem = "missing. Add it; `peririchards examples berino` prints a whole case."
    elif detail["type"] == "tuple_type":
        problem = "this must be a list. Put each table under a heading in double brackets, as in [[layers]]."
    elif detail["type"] == "model_type":
        problem = f"{excerpt(detail['input'])} is not a table. Put its keys under a [heading]."
    else:
        problem = f"{detail['msg']}, not {excerpt(detail['input'])}."
    key = "".join(path).lstrip(".")
    return f"{key}: {problem}" if key else problem
