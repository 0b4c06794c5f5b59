"""Priority line and priority tree cover, where every demand is 1."""

from mincover.engine.proofs.staircase.driver import search

__all__ = ["search"]
