"""The usual kinds of claim, each stated in a line or two."""

from .bounded import bounded
from .converges import converges
from .holds_for_all import holds_for_all
from .unchanged import unchanged

__all__ = ["bounded", "converges", "holds_for_all", "unchanged"]
