"""Under mpirun, each process solves by itself, and mpi4py may come second."""

import pommel
from mpi4py import MPI

from systems import flow, random_vectors

world = MPI.COMM_WORLD
assert world.size == 2
# The last rank makes no call at all.
if world.rank == 0:
    K = flow(8)
    exact = random_vectors(K.shape[0])
    assert abs(pommel.solve(K, K @ exact)[0] - exact).max() < 1e-5
assert world.allreduce(1) == 2
