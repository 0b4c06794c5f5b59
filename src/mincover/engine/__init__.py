"""The methods `auto`, `exact` and `greedy`."""
