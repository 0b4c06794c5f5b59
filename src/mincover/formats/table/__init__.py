"""Stage 2: the table that the cells hold, and the numbers and times in it."""
