"""Figures as the benchmark prints them."""

import math


def amount(value: float | None) -> str:
    if value is None or value == math.inf:
        return "no plan"
    return f"{value:,.0f}" if value % 1 == 0 or value >= 1e6 else f"{value:,.2f}"


def duration(seconds: float) -> str:
    return f"{float(f'{seconds:.2g}'):g} s" if seconds < math.inf else "not reached"


def percent(share: float) -> str:
    """Two digits at most, and never 0% for what is not."""
    return "under 0.0001%" if 0 < share < 1e-6 else f"{float(f'{100 * share:.2g}'):,g}%"
