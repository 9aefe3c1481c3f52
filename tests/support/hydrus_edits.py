"""Edited copies of the made-up HYDRUS-1D projects."""

import shutil
from pathlib import Path

DATA = Path(__file__).parents[1] / "model" / "hydrus" / "data"


def under(label, *text):
    """Replace the line of SELECTOR.IN under the first one that holds the label."""

    def edit(lines):
        place = next(n for n, line in enumerate(lines) if label in line) + 1
        return [*lines[:place], *text, *lines[place + 1 :]]

    return "SELECTOR.IN", edit


def replace(name, old, new):
    def edit(lines):
        assert any(old in line for line in lines)
        return [line.replace(old, new) for line in lines]

    return name, edit


def rows(name, change):
    """Change the words of each node, or of each row of the weather."""

    def is_row(words):
        return len(words) >= 8 and all(set(word) <= set("0123456789.eE+-") for word in words)

    return name, lambda lines: [
        " ".join(change(line.split())) if is_row(line.split()) else line for line in lines
    ]


def project(folder, base, *edits):
    folder = shutil.copytree(DATA / base, folder / "project", dirs_exist_ok=True)
    for name, edit in edits:
        (folder / name).write_text("\n".join(edit((folder / name).read_text().split("\n"))))
    return folder
