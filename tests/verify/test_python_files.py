"""A solver's file as people save it."""

import pytest
from command import peririchards
from peririchards.verify.checking import SolverFile

SOURCE = "# é\r\ndef solve(*_):\r\n    return 'é'\r\n"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_any_usual_encoding_is_read(monkeypatch, tmp_path, encoding):
    monkeypatch.setattr("sys.argv", [])
    monkeypatch.syspath_prepend(tmp_path)
    (tmp_path / "mine.py").write_bytes(SOURCE.encode(encoding))
    assert SolverFile.parse(f"{tmp_path / 'mine.py'}:solve").load()() == "é"


@pytest.mark.parametrize(("content", "cause"), [(b"PK\x03\x04", "not a text"), (b"\ndef solve(:", "line 2")])
def test_a_file_that_cannot_be_read_is_bad_input(tmp_path, content, cause):
    (tmp_path / "mine.py").write_bytes(content)
    orders = ("--space-order", 2, "--time-order", 1)
    outcome = peririchards("check", f"{tmp_path / 'mine.py'}:solve", *orders, "--out", tmp_path)
    assert outcome.status == 2 and cause in outcome.err
