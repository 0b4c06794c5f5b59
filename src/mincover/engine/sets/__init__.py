"""Plain set cover: every demand, supply and limit is 1."""

from mincover.engine.sets.searching import search

__all__ = ["search"]
