"""The system and the auxiliary operators of the PETSc peers. None of this is timed."""
import math
from typing import Any

import numpy as np
from petsc4py import PETSc
from scipy.sparse import csr_matrix

from .dump import Dump

RANK = PETSc.COMM_WORLD.rank


def stride(count: int, first: int) -> Any:
    return PETSc.IS().createStride(int(count), int(first), 1)


def from_rows(rows: tuple[Any, Any, Any], width: int) -> Any:
    return PETSc.Mat().createAIJ(((len(rows[0]) - 1, None), (width, None)), csr=rows)


def from_values(values: Any) -> Any:
    vector = PETSc.Vec().createMPI((len(values), None))
    vector.array[:] = values
    return vector


def read_matrix(dump: Dump, name: str) -> Any:
    return from_rows(dump.rows(name, RANK), int(dump.integers(name + ".width", RANK)[0]))


def pressure_convection(dump: Dump, viscosity: float) -> Any:
    """ν·L + w·∇ on the cells of the staggered square, with the gallery's wind and Neumann walls."""
    velocities, cells = dump.field_sizes()
    n = math.isqrt(cells)
    ids = dump.integers("ids", RANK)
    own = ids[ids >= velocities] - velocities
    i, j = own % n, own // n
    rows, columns, values = [], [], []
    for di, dj in ((1, 0), (-1, 0), (0, 1), (0, -1)):
        inside = np.flatnonzero((i + di >= 0) & (i + di < n) & (j + dj >= 0) & (j + dj < n))
        x, y = (2 * i[inside] + 1 + di) / n - 1, (2 * j[inside] + 1 + dj) / n - 1
        link = -viscosity * n * n + n * (di * y * (1 - x * x) - dj * x * (1 - y * y))
        rows += [inside, inside]
        columns += [own[inside] + di + n * dj, own[inside]]
        values += [link, -link]
    matrix = csr_matrix((np.concatenate(values), (np.concatenate(rows), np.concatenate(columns))),
                        shape=(len(own), cells))
    return from_rows((matrix.indptr, matrix.indices, matrix.data), len(own))


def edge_vectors(dump: Dump) -> tuple[Any, Any]:
    """The fields (1, 0) and (0, 1) on the edges. Coordinates would give wrong ones next to the boundary."""
    edges, nodes = dump.field_sizes()
    n = math.isqrt(nodes) + 1
    ids = dump.integers("ids", RANK)
    # 0 for a horizontal edge, 1 for a vertical one, and more for a diagonal.
    direction = ids[ids < edges] // (n * (n - 1))
    return from_values((direction != 1) / n), from_values((direction != 0) / n)
