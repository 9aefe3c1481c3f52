"""Tables, plots and files for people and for CI."""

from .report_files import write_report
from .run_files import write_run

__all__ = ["write_report", "write_run"]
