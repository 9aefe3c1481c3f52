"""What the site makes as it is built: the home page, the reference and the gallery's pictures."""

import re
from io import BytesIO
from pathlib import Path
from typing import Any

import peririchards as pr
from mkdocs.structure.files import File
from peririchards.model.loading import example_files
from peririchards.report.run.files import figure_of

_PUBLIC = (
    "model",
    "solver",
    "solver.chebyshev",
    "verify",
    "verify.checking",
    "strategies",
    "oracle",
    "manufactured",
    "report",
)


def _picture(name: str) -> bytes:
    case = pr.load_case(name)
    picture = "profiles.png" if case.column.width else "history.png"
    figure_of(case, pr.solve(case, snapshots=300), picture).savefig(file := BytesIO(), format="png", dpi=80)
    return file.getvalue()


def on_files(files: Any, config: Any) -> Any:
    readme = Path(config.config_file_path).with_name("README.md").read_text(encoding="utf-8")
    pages: dict[str, str | bytes] = {
        "index.md": readme.replace("](docs/", "](").replace('src="docs/', 'src="'),
        "reference.md": "# Python reference\n\n"
        + "".join(f"::: peririchards.{each}\n\n" for each in _PUBLIC),
        **{f"examples/{name}.txt": pr.model.example_text(name) for name in example_files()},
        **{f"gallery/{name}.png": _picture(name) for name in pr.model.example_names()},
    }
    for path, content in pages.items():
        files.append(File.generated(config, path, content=content))
    return files


def on_page_markdown(markdown: str, page: Any, **_: Any) -> str:
    """Put each case's picture under its heading, and point links at the site's copies of the examples."""
    for name in pr.model.example_names() if page.file.src_uri == "gallery.md" else ():
        heading = f"## `{name}`\n"
        if heading not in markdown:
            raise LookupError(f"docs/gallery.md has no section on {name}.")
        markdown = markdown.replace(heading, f"{heading}\n![The run of {name}](gallery/{name}.png)\n")
    return re.sub(r"\]\(\.\./(examples/[^)]+)\)", r"](\1.txt)", markdown)
