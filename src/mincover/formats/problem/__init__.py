"""Stage 4: the problem that the tables of needs and options describe."""
