"""Marxan projects: `project.py` finds the files, and `reserve.py` reads the minimum set problem from them."""
