"""Reductions, independent parts, and the way back to the whole problem's plan and prices."""
