"""The LP of a set cover, where every demand is 1. Its kernels need neither supplies nor limits."""
