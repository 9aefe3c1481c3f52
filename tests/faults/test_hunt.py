"""The search for faults can itself fail."""

from dataclasses import replace

import hunt
import keys
import pytest
from peririchards.model.physics.conditions import Source
from peririchards.model.schema import Number, Section
from peririchards.verify.claim import Finding, Verdict
from peririchards.verify.claims import CLAIMS

(SOURCES,) = (claim for claim in CLAIMS if claim.id == "sources")
WANTED = ["source.rate scaled, under cells and backward-euler"]


@pytest.fixture(autouse=True)
def in_this_process(monkeypatch):
    monkeypatch.setattr(hunt.multiprocessing, "get_all_start_methods", list)


def test_a_claim_catches_a_fault():
    found, _ = hunt.hunt([SOURCES], WANTED)
    assert found == {WANTED[0]: (hunt.CAUGHT, "sources")}


def test_a_claim_that_cannot_fail_misses_it():
    blind = replace(SOURCES, judge=lambda rows: Finding(Verdict.SUPPORTED, ""))
    found, _ = hunt.hunt([blind], WANTED)
    assert found == {WANTED[0]: (hunt.MISSED, None)}


def test_a_new_key_with_no_claim_is_found_and_reported(monkeypatch):
    class WithDecay(Source):
        decay: Number | None = None

    class Extended(Section):
        source: WithDecay

    added = list(keys.keys_of(Extended))
    monkeypatch.setattr(hunt, "keys_of", lambda: added)
    assert "decay" in [key.name for key in hunt.ungated_keys({}, [])]


def test_a_key_of_an_unknown_kind_stops_the_search():
    class Odd(Section):
        shift: complex

    with pytest.raises(TypeError, match="new kind"):
        list(keys.keys_of(Odd, "odd"))
