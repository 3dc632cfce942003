"""Solves Stokes flow in a square from Python, on a staggered grid of n x n cells, for a known solution."""

import sys

import numpy as np
import scipy.sparse as sp

import pommel

n = 64
one = sp.identity(n)
difference = sp.diags([1, -1], [0, 1], shape=(n, n))
laplacian = sp.kronsum(*2 * [sp.diags([-1, 2, -1], [-1, 0, 1], shape=(n, n))])
A = sp.block_diag([laplacian, laplacian])
B = sp.hstack([sp.kron(one, difference), sp.kron(difference, one)])
K = sp.bmat([[A, B.T], [B, None]])
exact = np.arange(K.shape[0]) % 7 - 3
b = K @ exact

x, report = pommel.solve(K, b)

print(report)
sys.exit(0 if report.converged and np.allclose(x, exact, rtol=0, atol=1e-4) else 1)
