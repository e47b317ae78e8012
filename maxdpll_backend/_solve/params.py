"""Every tuned number of the Python side, with its reason. The kernel's are in kernel/params."""

# Work is budgeted in ticks of about a nanosecond, not in seconds, so that runs repeat.
MILLISECOND = 1_000_000

# Cores on the formula as given, before the portfolio.
TINY = 40  # variables: the portfolio settles these sooner than a SAT solver loads them
SHORTEST_START = 2 * MILLISECOND  # less would go on loading
# In a first solve: a few times what presolve costs, which may show the formula to be another kind.
FIRST_START, FIRST_START_PER_LITERAL = 4 * MILLISECOND, 1000
# The portfolio's cores begin anew. So these go on, up to so many starts, while one more would do.
MOST_STARTS = 4
# After a solve that cores settled: they keep their work, and will likely settle this one too.
START_IN_SERIES, START_IN_SERIES_PER_LITERAL = 100 * MILLISECOND, 3000
# What a solve by other methods earns for cores: a share of it, so that a long series tries them.
EARNED_SHARE, MOST_EARNING = 1 / 4, 100 * MILLISECOND
