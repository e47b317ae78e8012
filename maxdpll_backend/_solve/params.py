"""Every tuned number of the Python side, with its reason. The kernel's are in kernel/params."""

# Work is budgeted in ticks of about a nanosecond, not in seconds, so that runs repeat.
MILLISECOND = 1_000_000

LEAST_FOR_FIRST_MODEL = 200_000  # literals: the other methods find a smaller formula's in 0.1 s

# Cores on the formula as given, before the portfolio.
TINY = 40  # variables: the portfolio settles these sooner than a SAT solver loads them
SOFT_PER_HARD, SOFT_PER_VARIABLE = 4, 2  # from so many soft clauses, an optimum falsifies many
SHORTEST_START = 2 * MILLISECOND  # less would go on loading
# In a first solve: a few times what presolve costs, which may show the formula to be another kind.
FIRST_START, FIRST_START_PER_LITERAL = 4 * MILLISECOND, 1000
# The portfolio's cores begin anew, with part of the time. So these go on, up to so many starts,
# while their pace would close the gap in so many times the work that they have done.
MOST_STARTS, REACH = 4, 2
MOST_SOFT_SHARE = 1 / 2  # of the variables: with more, their pace falls and a relaxation often wins
# Clauses that a first model of such a formula falsifies: each takes a core, and the start is short.
MOST_FALSIFIED = 2000
# After a solve that cores settled: they keep their work, and will likely settle this one too.
START_IN_SERIES, START_IN_SERIES_PER_LITERAL = 100 * MILLISECOND, 3000
# What a solve by other methods earns for cores: a share of it, so that a long series tries them.
EARNED_SHARE, MOST_EARNING = 1 / 4, 100 * MILLISECOND

CORES_SLICE = 5 * MILLISECOND  # between two looks at the bounds, which may already suffice

# Taking a model from the kernel reads the whole formula, so a large one is reviewed less often.
REVIEW_INTERVAL, REVIEW_INTERVAL_PER_LITERAL = MILLISECOND // 2, 20

# The log must stay readable. A method's first turn always gets a line, and news no more often.
SECONDS_BETWEEN_NEWS = 0.25
SECONDS_BETWEEN_REMINDERS = 5.0  # without news, a line shows that the solve is alive

# Weights that are too wide for the kernel.
NARROWED_BITS = 120  # in their rounded sum: a few short of the kernel's limit
# Heavy clauses lie within half of the rounded digits, so rounding seldom hides their differences.
HEAVY_BITS = NARROWED_BITS // 2

# Explaining why there is no model.
CONFLICTS_PER_TRY = 1000  # to show that a constraint can be left out: keeping it is only untidy
CONFLICTS_FOR_ALL_CLAUSES = 10 * CONFLICTS_PER_TRY  # that question is asked only once
# Ticks of the relaxation for each conflict of the SAT solver: about what one takes in a big model.
RELAXATION_PER_CONFLICT = 200_000
# Each try assumes the whole conflict, so trying all of a huge one would take quadratic time.
MOST_ASSUMED = 5_000_000
CONFLICT_SLICE = 10 * MILLISECOND  # short calls let Ctrl-C through
