from dataclasses import replace

import pytest
from peririchards.verify import Report, Result, Verdict
from peririchards.verify.claim import Finding, Part, Plot
from peririchards.verify.results import Change

MARKUP = (
    '<script>alert(1)</script><img src=x class=theirs> </details> ]]> &amp; "quoted" @octocat #12 :smile: '
    "a|b\\|c\n# title\n- [link](https://example.org) www.example.org *b* _c_ `d` ~~e~~ $\\frac$ {{ 7*7 }}"
)


def _result(name="order", verdict=Verdict.SUPPORTED, recorded=Verdict.SUPPORTED, **fields):
    defaults = {
        "part": Part.SOLVER,
        "statement": f"The statement of {name}.",
        "criterion": f"The criterion of {name}.",
        "finding": Finding(verdict, f"evidence for {name}"),
        "rows": tuple({"N": n, "error": n**-2 / 3} for n in (8, 16, 32)),
    }
    return Result(id=name, recorded=recorded, **defaults | fields)


def _report(*claims, changes=(), title="A run"):
    return Report(
        title=title, claims=claims, environment={"numpy": "2.0.1"}, settings={"full": False}, changes=changes
    )


@pytest.fixture
def empty():
    return _report()


@pytest.fixture
def passing():
    finding = Finding(Verdict.REFUTED, "off by 864%", remarks=("A remark.",), reproduce=("run --certify",))
    return _report(
        _result(),
        _result("printed", recorded=Verdict.REFUTED, part=Part.PAPER, finding=finding),
        changes=(Change("order", "error improved from 2 to 1", False),),
    )


@pytest.fixture
def failing(passing):
    crash = Finding(Verdict.INCONCLUSIVE, "crashed: ValueError", remarks=("no convergence",))
    more = (
        _result("missed", Verdict.REFUTED),
        _result("crashed", finding=crash, rows=(), plots=(Plot("N", ("error",)),)),
        _result("regressed"),
    )
    changes = (Change("regressed", "error worsened from 1 to 2", True), Change("gone", "has vanished", True))
    return replace(passing, claims=passing.claims + more, changes=passing.changes + changes)


@pytest.fixture
def markup():
    return MARKUP


@pytest.fixture
def report_saying():
    """A failed check with the given text in every place that a user can reach."""

    def build(text):
        rows = tuple({text: n, "error": 1 / n, "case": text} | dict.fromkeys("abcdefg", 1e-9) for n in (2, 4))
        claim = _result(
            part=Part.CHECKED,
            statement=text,
            criterion=text,
            finding=Finding(Verdict.REFUTED, text, remarks=(text,), reproduce=(text,)),
            rows=rows,
            plots=(Plot(text, ("error",), by=("case",), slopes=(-1,)),),
        )
        changes = (Change(text, text, True), Change("order", text, False))
        return replace(_report(claim, changes=changes, title=text), settings={"solver": text})

    return build
