"""Input past these limits is refused before any work starts. docs/case-file.md states them."""

CASE_BYTES = 1_000_000
NUMBER_EXPONENT = 100  # the product of three such numbers is still a finite float
NUMBER_DIGITS = 1_000
FORMULA_CHARACTERS = 10_000
FORMULA_NESTING = 100  # walking the tree stays well inside Python's recursion limit
DEGREE = 4_096  # one dense matrix is then 134 MB
CELLS = 100_000
PLANE_CELLS = 1_000_000
PLANE_BONDS = 25_000_000  # with Newton's matrix and its indices, about 1 GB
MODE_VALUES = 20_000_000  # nodes across times the square of those in depth: 160 MB
WIDTHS = 20  # of a plane within the kernel's reach; reflection at the sides repeats it that often
PARTS = 1_000  # stretches of walls, emitters, or segments of cracks
BONDS = 10_000_000  # cells times cells per horizon; the Jacobian's band is then 160 MB
LAYERS = 200
SNAPSHOTS = 10_000
OUTPUT_TIMES = 1_000_000
STEPS = 100_000_000
BREAKS = 200
OUTPUT_VALUES = 10_000_000
TABLE_BYTES = 50_000_000
TABLE_COLUMNS = 1_000
TABLE_DIGITS = 60  # an amount over the shortest interval is still a finite float
TITLE_ROWS = 200  # in which the headings are looked for
PROFILE_ROWS = 2_000  # each is a branch of a formula, which every evaluation visits
RECORD_ROWS = 600_000  # ten years at ten minutes, or one at one minute
