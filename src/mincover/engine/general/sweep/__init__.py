"""Bounds and plans for supplies on a line or tree, from sweeps that follow the total supply."""
