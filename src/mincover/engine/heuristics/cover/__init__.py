"""Dives and weighting search where every demand is 1."""
