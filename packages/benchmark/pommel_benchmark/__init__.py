"""Compares Pommel with PETSc, MUMPS and Teko. Start it through scripts/benchmark."""
