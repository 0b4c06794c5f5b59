"""What raises the bound: the LP's prices, cuts, and a dynamic program over the total supply."""
