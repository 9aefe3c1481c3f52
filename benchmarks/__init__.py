"""Speed and memory, each beside its baseline and its error. docs/benchmarks.md has the method."""

# Each is a module here with `measure(folder) -> Iterable[Figure]`, which may save pictures in the folder.
BENCHMARKS = (
    "digits",
    "compiled",
    "elements",
    "quadrature",
    "degree",
    "steps",
    "celia",
    "rain",
    "season",
    "threads",
    "fft",
    "plane",
    "vauclin",
    "startup",
    "curves",
)
THREADS = 1
