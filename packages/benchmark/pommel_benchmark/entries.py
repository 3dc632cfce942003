"""Changes to CSR matrices that keep their stored zeros, as SciPy's own sums and products do not."""
from typing import Any

import numpy as np
import scipy.sparse as sparse

# A diagonal is a penalty if it is this much larger than the rest of its row, and than a typical row.
PENALTY_FROM = 1e12


def row_of_entries(matrix: Any) -> Any:
    return np.repeat(np.arange(matrix.shape[0], dtype=np.int32), np.diff(matrix.indptr))


def with_values(matrix: Any, values: Any) -> Any:
    return sparse.csr_matrix((values, matrix.indices.copy(), matrix.indptr.copy()), matrix.shape)


def plus_diagonal(matrix: Any, rows: Any, values: Any) -> Any:
    """Stores the diagonal of these rows, if it was not."""
    places = (np.r_[row_of_entries(matrix), rows], np.r_[matrix.indices, rows])
    return sparse.csr_matrix((np.r_[matrix.data, values], places), matrix.shape)


def penalty_relief(rows: Any, first: int = 0) -> Any:
    """Factors that bring the rows with a penalty down to a typical row's size. The rows start at `first`."""
    diagonal, sizes = abs(rows.diagonal(first)), abs(rows) @ np.ones(rows.shape[1])
    coupled = PENALTY_FROM * (sizes - diagonal) > diagonal
    typical = np.median(sizes[coupled]) if coupled.any() else np.inf
    penalised = ~coupled & (diagonal > PENALTY_FROM * typical)
    return np.divide(typical, diagonal, out=np.ones(len(diagonal)), where=penalised)


def decouple(matrix: Any, fixed: Any, diagonal: Any, columns: bool = True) -> Any:
    """Leaves only `diagonal` in the fixed rows of a CSR matrix, and perhaps in its fixed columns."""
    lengths = np.diff(matrix.indptr)
    if columns:
        matrix.data[fixed[matrix.indices]] = 0
    entries = np.flatnonzero(np.repeat(fixed, lengths))
    rows = np.repeat(np.flatnonzero(fixed), lengths[fixed])
    matrix.data[entries] = (matrix.indices[entries] == rows) * np.broadcast_to(diagonal, fixed.shape)[rows]
    return matrix
