"""Short programs that the report prints, each of which repeats one refutation. Nothing imports them."""

from importlib.resources import files


def listing(name: str) -> str:
    """The program as one command for a POSIX shell."""
    program = (files(__name__) / f"{name}.py").read_text(encoding="utf-8")
    return f"python - <<'EOF'\n{program}EOF"
