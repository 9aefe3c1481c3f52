"""The versions and the commits that a report was made with."""

import os
import platform
import subprocess
from importlib.metadata import version
from pathlib import Path

_PACKAGES = ("peririchards", "numpy", "scipy", "numba", "mpmath", "gmpy2", "python-flint")
_GIT_SECONDS = 10


def environment(*judged: str | os.PathLike[str] | None) -> dict[str, str]:
    """`judged` are the user's files, of claims or of a solver. Each one in a git checkout adds its commit."""
    commits = {f"commit of {Path(file).name}": _commit(Path(file)) for file in dict.fromkeys(judged) if file}
    # An installed copy may lie within the user's checkout, whose commit is not ours.
    ours = _commit(Path(__file__)) if (Path(__file__).parents[2] / ".git").exists() else None
    return {
        **{name: version(name) for name in _PACKAGES},
        "python": platform.python_version(),
        "platform": f"{platform.system()} {platform.machine()}",
        **{name: commit for name, commit in {"commit of peririchards": ours, **commits}.items() if commit},
    }


def _commit(file: Path) -> str | None:
    file = file.resolve()
    if not file.is_file() or not (commit := _git(file.parent, "rev-parse", "--verify", "HEAD")):
        return None
    if not _git(file.parent, "ls-files", "--", file.name):
        return f"{commit}, but the file is not committed"
    changes = _git(file.parent, "status", "--porcelain", "--untracked-files=no")
    if changes is None:
        return f"{commit}, perhaps with uncommitted changes"
    return f"{commit}, with uncommitted changes" if changes else commit


def _git(folder: Path, *arguments: str) -> str | None:
    """What git prints. None if it is missing or fails."""
    # Within a hook of git, these name the hook's repository, whatever the folder.
    of_a_hook = ("GIT_DIR", "GIT_INDEX_FILE", "GIT_WORK_TREE")
    try:
        return subprocess.run(
            ["git", "--no-optional-locks", "--literal-pathspecs", *arguments],
            cwd=folder,
            env={name: value for name, value in os.environ.items() if name not in of_a_hook},
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
            errors="replace",
            timeout=_GIT_SECONDS,
            check=True,
        ).stdout.strip()
    except (OSError, subprocess.SubprocessError):
        return None
