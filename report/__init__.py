"""Tables, plots and files for people and for CI."""

from .run.files import write_run
from .verdicts.files import write_report

__all__ = ["write_report", "write_run"]
