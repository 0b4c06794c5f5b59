"""Priority line and priority tree cover, where every demand is 1, by dynamic programming.

A state is a plan for a subtree, reduced to its cost and the staircase of options that reach out of it. States
are pruned by dominance, and by their slack under prices from `lp.paths`. As in branch and bound on decision
diagrams (Bergman, Cire, van Hoeve and Hooker 2016), a restricted pass (a beam) gives a plan, and a pass that
merges what it drops into relaxed states gives a bound. Read `states`, `sweep`, `relaxed` and then `driver`.
"""

from mincover.engine.proofs.staircase.driver import search

__all__ = ["search"]
