"""Nineteen saddle point systems from DOLFIN on Gmsh's meshes.

`catalogue` needs nothing but Python, and `store` NumPy and SciPy. The other modules generate the systems."""
