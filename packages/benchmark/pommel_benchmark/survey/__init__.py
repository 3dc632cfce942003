"""Saddle point systems drawn at random.

`draws` and `shares` need nothing but Python. The other modules assemble the systems with NumPy and SciPy,
so that no form has to be compiled."""
