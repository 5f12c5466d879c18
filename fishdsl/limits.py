"""The largest inputs that fishdsl accepts. docs/limits.md explains them."""

MEGABYTE = 1_000_000

SCENARIO_BYTES = 5 * MEGABYTE
SCENARIO_VALUES = 100_000  # counted after aliases are expanded
NESTING = 30
EXTENDS_DEPTH = 20
NAMED_ENTRIES = 500
FLEETS = 40
MIXTURE_PARTS = 500
PROBLEMS = 200  # that are put into words at once
LARGEST_NUMBER = 1e30

DATA_BYTES = 200 * MEGABYTE
LINE_BYTES = MEGABYTE
DATA_ROWS = 5_000_000
DATA_COLUMNS = 2_000
DATA_CELLS = 20_000_000
UNPACKED_WORKBOOK_BYTES = 200 * MEGABYTE
LENGTH_CLASSES = 5_000

# Tuning each age's F takes memory as years × ages².
VPA_YEARS = 500
VPA_AGES = 100
VPA_INDICES = 100
PEELS = 5

OLDEST_AGE = 300
YEARS = 5_000
BY_YEAR_ENTRIES = YEARS + 1  # the initial year too
LAG = 30
REPLICATES = 2_000_000
AGES_TIMES_REPLICATES = 40_000_000  # bounds the memory of a projection
PROJECTIONS_TIMES_YEARS = 200_000  # bounds the size of a result
VERSIONS_TIMES_YEARS = 1_000_000  # the same, where each version is tried under each dynamics
RUN_STEPS = 100_000_000_000  # ages × years × replicates × policies × dynamics × fleets
SIMULATION_STEPS = 2_000_000_000  # the same without policies and fleets, at each of some 50 Fs
POOLED_YEARS = 20_000_000  # of all replicates at one F, which bounds a simulation's memory

GRID_CELLS = 1_000_000
