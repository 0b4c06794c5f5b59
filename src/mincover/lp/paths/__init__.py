"""The LP of a line or tree with priorities and demand 1, by the method of multipliers.

What sets it apart is that it needs no matrix. An option is a path and a level, so what all options earn, and
what all needs get, are running sums (`sums`) whose time and memory do not grow with the paths' length. Only a
small core of needs and options is ever written out (`sifting`) and solved (`multipliers`).
"""
