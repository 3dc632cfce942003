"""The tests' matrices."""

import numpy as np
import scipy.sparse as sp


def flow(n, axes=2, wind=0.0):
    """Flow on a staggered grid of n cells along each axis. With wind it is not symmetric."""

    def along(axis, line):
        return sp.kron(sp.kron(sp.identity(n ** (axes - 1 - axis)), line), sp.identity(n ** axis))

    slope = sp.identity(n) - sp.eye(n, k=-1)
    scalar = sum(along(axis, slope + slope.T + wind * slope) for axis in range(axes))
    gradient = sp.vstack([along(axis, slope) for axis in range(axes)])
    matrix = sp.bmat([[sp.block_diag(axes * [scalar]), gradient], [gradient.T, None]], format="csr")
    matrix.eliminate_zeros()
    return matrix


def random_vectors(*shape):
    return np.random.default_rng(24).uniform(-1, 1, shape)
