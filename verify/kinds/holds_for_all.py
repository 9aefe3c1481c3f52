"""A property holds for every value that a seeded search draws."""

import dis
import inspect
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from itertools import pairwise
from numbers import Integral
from typing import Any

import numpy as np

from ...model.errors import InputError, excerpt
from ..claim import Claim, Finding, Row, Verdict
from .arguments import require_function

Property = Callable[[Any], bool | None]


def holds_for_all(
    id: str,
    strategy: Any,
    property: Property,
    *,
    examples: int = 100,
    seed: int = 0,
    statement: str = "",
    recorded: Verdict | str = Verdict.SUPPORTED,
) -> Claim:
    """`property(value)` holds for all that a seeded search draws from a Hypothesis strategy.

    The property may return True or False, or only assert. A false answer or a failed assertion refutes it,
    and the report shows the simplest such value.
    """
    require_function(id, "the property", property)
    if not isinstance(examples, Integral) or examples < 1:
        raise InputError(f"{id}: examples is {excerpt(examples)}. Give a positive whole number, such as 100.")
    return Claim(
        id=id,
        statement=statement or f"{getattr(property, '__name__', 'The property')} holds for every value.",
        criterion=f"Hypothesis finds no counterexample in a search of {examples} values, with the seed "
        f"{seed}.",
        recorded=recorded,  # pyright: ignore[reportArgumentType]
        levels=[seed],
        measure=partial(_search, strategy, property, int(examples)),
        judge=partial(_judge, seed),
    )


class _RefutedError(Exception):
    pass


def _search(strategy: Any, property: Property, examples: int, seed: int) -> list[Row]:
    import hypothesis  # an extra

    from ...model import Case
    from ...model.writing import case_text

    answers: list[bool | None] = []
    failing: list[Any] = []

    def test(value: Any) -> None:
        as_drawn = value if isinstance(value, Case) else _text(value)  # the property may change all else
        answers.append(_answer(property, value))
        if answers[-1] is False:
            failing.append(as_drawn)
            raise _RefutedError

    settings = hypothesis.settings(
        max_examples=examples,
        database=None,
        deadline=None,
        derandomize=False,
        report_multiple_bugs=False,
        phases=(hypothesis.Phase.generate, hypothesis.Phase.shrink),
        suppress_health_check=(hypothesis.HealthCheck.too_slow,),
    )
    try:
        with _without_local_constants():
            hypothesis.seed(seed)(settings(hypothesis.given(strategy)(test)))()
    except _RefutedError:
        simplest = failing[-1]  # Hypothesis ends by running it again
        text = case_text(simplest) if isinstance(simplest, Case) else simplest
        return [{"values that passed": answers.index(False), "counterexample": text}]
    if None in answers and not _could_have_failed(property, returns_true=True in answers):
        raise InputError(
            "The property returned None and asserts nothing, so it cannot fail. Make it assert, or return "
            "True or False. Under python -O, assert does nothing."
        )
    return [{"values that passed": len(answers)}]


def _text(value: Any) -> str:
    with np.printoptions(floatmode="unique", threshold=10_000):  # every digit, so that it can be run again
        return repr(value)


def _answer(property: Property, value: Any) -> bool | None:
    pytest = sys.modules.get("pytest")
    failures = (AssertionError, pytest.fail.Exception) if pytest else (AssertionError,)
    try:
        holds = property(value)
    except failures:
        return False
    if holds is None:
        return None
    if not isinstance(holds, bool | np.bool_):  # NaN, a tuple and a generator would all pass for true
        raise InputError(f"The property returned {excerpt(holds)}. Make it assert, or return True or False.")
    return bool(holds)


def _could_have_failed(property: Property, returns_true: bool) -> bool:
    """Whether a property that returned None is one that asserts, and not one that lacks a `return`."""
    while isinstance(property, partial):
        property = property.func
    code = getattr(inspect.unwrap(property), "__code__", None)
    if code is None:
        return not sys.flags.optimize
    instructions = list(dis.get_instructions(code))
    operations = [instruction.opname for instruction in instructions]
    if "RAISE_VARARGS" in operations:
        return True
    if returns_true or sys.flags.optimize or ("COMPARE_OP", "POP_TOP") in pairwise(operations):
        return False
    calls = any(operation.startswith("CALL") for operation in operations)  # such as of assert_allclose
    return calls or any(instruction.argval is False for instruction in instructions)


@contextmanager
def _without_local_constants() -> Iterator[None]:
    """From 6.131 on, Hypothesis also draws the literals of whatever modules happen to be imported.

    It has no setting against that, so its collection is replaced by an empty one during a search.
    """
    providers: Any = sys.modules.get("hypothesis.internal.conjecture.providers")
    collect = getattr(providers, "_get_local_constants", None)
    if collect is None:
        yield
        return
    kinds = ("integer", "float", "bytes", "string")
    empty = providers.Constants() if hasattr(providers, "Constants") else {kind: set() for kind in kinds}
    permitted = providers.CONSTANTS_CACHE.cache if hasattr(providers, "CONSTANTS_CACHE") else {}
    providers._get_local_constants = lambda *_: empty
    permitted.clear()
    try:
        yield
    finally:
        providers._get_local_constants = collect
        permitted.clear()


def _judge(seed: int, rows: Sequence[Row]) -> Finding:
    (row,) = rows
    count = row["values that passed"]
    values = f"{count} value{'s' * (count != 1)}"
    if "counterexample" in row:
        evidence = f"A search with the seed {seed} found a counterexample after {values} had passed."
        return Finding(Verdict.REFUTED, evidence, counterexample=row["counterexample"])
    if not count:
        return Finding(Verdict.INCONCLUSIVE, "The strategy gave no value. Give one that does.")
    return Finding(Verdict.SUPPORTED, f"The property holds for the {values} drawn with the seed {seed}.")
