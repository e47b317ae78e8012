"""The tuned numbers of the search on an executor, each with its reason."""

from .._solve.params import MILLISECOND

# Tasks start short, so that the first good models spread soon, and grow with the search. The
# longest bounds how long a worker goes on after the solve has ended.
SHORTEST_TASK, LONGEST_TASK = 5 * MILLISECOND, 200 * MILLISECOND
TASK_SHARE_OF_PAST_WORK = 8
# One scheduler handles every task, so on a large cluster both limits grow with the workers.
SHORTEST_PER_WORKER, LONGEST_PER_WORKER = MILLISECOND // 2, 2 * MILLISECOND
TASKS_PER_WORKER = 2  # one runs while the next one travels
# Workers may wait while this process gives other methods their turns, so their own turns are long.
REMOTE_STRETCH = 8

ALWAYS_SENT_BYTES = 1 << 16  # a larger formula goes only with the first tasks, and on request
KEPT_FORMULAS = 4  # on a worker: several solves may share it, and each formula takes memory

MAX_ATTEMPTS = 10  # workers may come and go, but a task that always fails must end the solve
PATIENCE_SECONDS = 10.0  # with no answer for so long, the caller's process works on the tasks too
POLL_SECONDS = 0.02  # a stop must be heard while it waits
SECONDS_BETWEEN_COUNTS = 2.0  # of the workers: each count is a request to the cluster
SECONDS_TO_COUNT = 0.5  # a lost scheduler must not hold up the search
