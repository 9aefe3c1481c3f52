"""Solutions known exactly, and the sources that make them so."""

from .catalogue import analytic, front, linear_in_time, polynomial, sobolev, steady
from .gardner import srivastava_yeh
from .resting import resting_ends
from .series import Source
from .solution import Manufactured, closed
from .sources import source
from .tables import tabulate

__all__ = [
    "Manufactured",
    "Source",
    "analytic",
    "closed",
    "front",
    "linear_in_time",
    "polynomial",
    "resting_ends",
    "sobolev",
    "source",
    "srivastava_yeh",
    "steady",
    "tabulate",
]
