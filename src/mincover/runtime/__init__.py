"""What every running method shares: the clock, the board of best results, and compilation."""
