"""Exit statuses."""

DONE = 0
NO_PLAN = 1  # Also a check that fails.
BAD_INPUT = 2
UNKNOWN = 3  # Under caps or a budget: no plan, and no proof that there is none.
FAULT = 70  # Python would end with 1, which a script would read as "no plan exists".
INTERRUPTED = 130


def without_plan(status: str) -> int:
    return UNKNOWN if status == "unknown" else NO_PLAN
