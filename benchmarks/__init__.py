"""mincover beside other solvers, on the same instances in the same run. See docs/benchmarks.md."""
