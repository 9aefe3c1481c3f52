import shutil
import subprocess

import pytest
from peririchards.verify import verify
from peririchards.verify.running.environment import environment
from peririchards.verify.suite import claims_in_file

CLAIM = "from peririchards.verify import bounded\nbounded('a', measure=lambda n: (0, 1), levels=[1])\n"


@pytest.mark.skipif(not shutil.which("git"), reason="needs git")
def test_the_commit_of_the_judged_file(tmp_path, monkeypatch):
    def git(*arguments):
        options = ["-c", "user.name=a", "-c", "user.email=a@example.org", "-c", "commit.gpgsign=false"]
        return subprocess.check_output(["git", *options, *arguments], cwd=tmp_path, text=True).strip()

    for name in ("GIT_DIR", "GIT_INDEX_FILE", "GIT_WORK_TREE"):
        monkeypatch.delenv(name, raising=False)
    file = tmp_path / "committed.py"
    file.write_text(CLAIM)
    git("init", "-q")
    assert "commit of committed.py" not in environment(file)
    git("commit", "--allow-empty", "-m", "first")
    assert "not committed" in environment(file)["commit of committed.py"]
    git("add", file.name)
    git("commit", "-m", "second")
    report = verify(claims_in_file(file), jobs=1)
    assert report.environment["commit of committed.py"] == git("rev-parse", "HEAD")
    file.write_text("")
    assert environment(file)["commit of committed.py"].endswith("with uncommitted changes")


def test_git_is_not_needed(monkeypatch):
    monkeypatch.setenv("PATH", "")
    assert [name for name in environment(__file__) if "commit" in name] == []
