"""A state-space relaxation for lines and trees with supplies, whose only state is the total supply."""
