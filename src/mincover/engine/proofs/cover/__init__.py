"""Branch and bound where every demand is 1."""
