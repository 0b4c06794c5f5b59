"""Beam search along a line or tree with supplies, ranked by the dynamic program over the total supply."""
