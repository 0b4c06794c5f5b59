"""Files that hold a whole problem: OR-Library, Steiner, PACE, MPS and LP."""
