"""The problem, its shapes and its result, in exact numbers."""
