"""Exit statuses."""

DONE = 0
NO_PLAN = 1  # Also a check that fails.
BAD_INPUT = 2
INTERRUPTED = 130
