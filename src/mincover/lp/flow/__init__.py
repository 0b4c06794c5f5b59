"""Min-cost flow, which solves a line or tree with equal supplies: its LP has a whole optimum."""
