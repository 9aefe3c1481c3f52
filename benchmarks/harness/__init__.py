"""What every benchmark uses: clocks, figures and their table."""

from .figure import Figure, at_least, at_most, largest_difference
from .meters import duration, peak_memory, race

__all__ = ["Figure", "at_least", "at_most", "duration", "largest_difference", "peak_memory", "race"]
