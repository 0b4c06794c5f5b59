"""From the tables of needs and options to a problem of one of the four shapes."""
