"""Pytest collects each claim of a test file as a test.

Pytest loads this for every project on the machine, so it imports nothing until it meets a claim.
"""

import re
import sys
from collections.abc import Generator
from pathlib import Path
from typing import Any

import pytest

_OF_CLASS = pytest.StashKey[list[Any]]()
_IDS = pytest.StashKey[list[str]]()
_BASELINE = pytest.StashKey[Any]()
_NOT_GATED = "claim not gated"


def pytest_addoption(parser: pytest.Parser) -> None:
    purpose = "fail peririchards claims that are worse than in this baseline"
    parser.addoption("--claims-baseline", metavar="FILE", help=purpose)
    parser.addini("claims_baseline", purpose)


class ClaimItem(pytest.Item):
    def __init__(self, *, claim: Any, **options: Any) -> None:
        super().__init__(**options)
        self.claim = claim

    def runtest(self) -> None:
        from .report.verdicts.outcome import legible
        from .report.verdicts.tables import as_text
        from .verify.running.baseline import gate
        from .verify.running.examine import examine

        baseline = _baseline(self.config)
        result = examine(self.claim)
        changes = ()
        if baseline:  # a claim that was not collected may only have been left out, so none has vanished
            (result,), changes = gate(baseline, [result], [claim.id for claim in baseline.claims])
        finding = result.finding
        regressions = [change.text for change in changes if change.regression]
        if regressions or not result.passed:
            outcome = "but regressed" if result.passed else f"expected {result.recorded}"
            lines = [
                f"{result.id}: {finding.verdict}, {outcome}: {finding.evidence}",
                *regressions,
                result.statement,
                result.criterion,
                *finding.remarks,
                as_text(result.rows),
                finding.counterexample,
            ]
            pytest.fail(legible("\n".join(filter(None, lines))), pytrace=False)
        if baseline and all(claim.id != result.id for claim in baseline.claims):
            note = "nothing was compared, since the baseline lacks this claim. Renew it."
            self.user_properties.append((_NOT_GATED, legible(f"{result.id}: {note}")))
        elif not baseline and finding.snapshot:
            note = "nothing was compared. Name a baseline with --claims-baseline."
            self.user_properties.append((_NOT_GATED, legible(f"{result.id}: {note}")))

    def reportinfo(self) -> tuple[Path, int, str]:
        return self.path, 0, self.name


def _baseline(config: pytest.Config) -> Any:
    from .model.errors import InputError
    from .verify.running.baseline import read_baseline

    if given := config.getoption("claims_baseline"):
        path = config.invocation_params.dir / given
    elif given := config.getini("claims_baseline"):
        path = (config.inipath.parent if config.inipath else config.rootpath) / given
    else:
        return None
    if _BASELINE not in config.stash:
        try:
            config.stash[_BASELINE] = read_baseline(path, config.stash[_IDS], full=False)
        except InputError as error:
            raise pytest.fail.Exception(str(error), pytrace=False) from None
    return config.stash[_BASELINE]


def pytest_pycollect_makeitem(obj: object) -> list[ClaimItem] | None:
    """A marked claim can be called, so under a name such as test_order pytest would warn of it."""
    if type(obj) is pytest.MarkDecorator and "peririchards.verify.claim" in sys.modules:
        from .verify.discovery import holds_claim

        return [] if holds_claim(obj) else None
    return None


# The innermost wrapper, so that --lf sees the claims among a file's tests.
@pytest.hookimpl(wrapper=True, trylast=True)
def pytest_make_collect_report(collector: pytest.Collector) -> Generator[None, Any, Any]:
    report = yield
    if report.passed and "peririchards.verify.claim" in sys.modules:  # whoever makes a claim imports this
        call = pytest.CallInfo.from_call(lambda: _items(collector, report.result), "collect")
        if call.excinfo:
            report.outcome = "failed"
            report.longrepr = collector.repr_failure(call.excinfo)
        else:
            report.result += call.result
    return report


def _items(collector: pytest.Collector, nodes: list[Any]) -> list[ClaimItem]:
    """A file's claims. Those in the body of a test class are left for that class, whose marks they share."""
    from .verify.discovery import claims_of, holds_claim

    if isinstance(collector, pytest.Class):
        claims = collector.stash.get(_OF_CLASS, [])
    elif isinstance(collector, pytest.Module) and type(collector).__name__ != "DoctestModule":
        classes = {node.name: node for node in nodes if isinstance(node, pytest.Class)}
        claims = []
        for found in claims_of(collector.obj) if getattr(collector.obj, "__test__", True) else ():
            collector.config.stash.setdefault(_IDS, []).append(found.claim.id)
            owner = next((classes[name] for name in found.names if name in classes), None)
            (owner.stash.setdefault(_OF_CLASS, []) if owner else claims).append(found)
    else:
        return []
    taken = {node.name for node in nodes}
    items = []
    for found in claims:
        name = _free_name(found.claim, vars(collector.obj), taken)
        taken.add(name)
        item = ClaimItem.from_parent(collector, name=name, claim=found.claim)
        item.extra_keyword_matches |= {found.claim.id, *found.names}
        for mark in found.marks:
            arguments = [each for each in mark.args if not holds_claim(each)]
            item.add_marker(getattr(pytest.mark, mark.name).with_args(*arguments, **mark.kwargs))
        items.append(item)
    return items


def _free_name(claim: Any, namespace: Any, taken: set[str]) -> str:
    """Its variable's, or else its id. Pytest would read [ and :: in it as parts of a test's address."""
    variables = (name for name, value in namespace.items() if value is claim)
    name = first = next(variables, None) or re.sub(r"[^\w.+=,-]", "_", claim.id)
    number = 1
    while name in taken:
        number += 1
        name = f"{first}-{number}"
    return name


def pytest_terminal_summary(terminalreporter: Any) -> None:
    for report in terminalreporter.stats.get("passed", ()):
        for name, note in getattr(report, "user_properties", ()):
            if name == _NOT_GATED:
                terminalreporter.write_line(note, yellow=True)
