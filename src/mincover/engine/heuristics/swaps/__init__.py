"""Weighting search that swaps an option for a similar one, as when a break moves."""
