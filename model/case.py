"""A case: everything that is to be solved, validated and exact."""

from collections.abc import Mapping
from typing import Any, Self

from pydantic import ValidationError, model_validator

from .consistency import check_consistency
from .errors import InputError
from .schema import explain
from .sections import Sections
from .settings import apply_settings


class Case(Sections):
    """The sections of a case file. In Python, pass each as a dictionary: Case(column={"depth": 30}, …)."""

    def __init__(self, /, **sections: Any) -> None:
        try:
            super().__init__(**sections)
        except ValidationError as error:
            raise InputError(explain(error)) from None

    @model_validator(mode="after")
    def _check(self) -> Self:
        check_consistency(self)
        return self

    def with_settings(self, settings: Mapping[str, object]) -> "Case":
        """A changed copy, as `--set` makes it: {"space.degree": 32, "top": None}."""
        return Case(**apply_settings(self.as_given(), settings))
