"""Changes to CSR matrices that keep their stored zeros, as SciPy's own sums and products do not."""
from typing import Any

import numpy as np
import scipy.sparse as sparse


def row_of_entries(matrix: Any) -> Any:
    return np.repeat(np.arange(matrix.shape[0], dtype=np.int32), np.diff(matrix.indptr))


def with_values(matrix: Any, values: Any) -> Any:
    return sparse.csr_matrix((values, matrix.indices.copy(), matrix.indptr.copy()), matrix.shape)


def plus_diagonal(matrix: Any, rows: Any, values: Any) -> Any:
    """Stores the diagonal of these rows, if it was not."""
    places = (np.r_[row_of_entries(matrix), rows], np.r_[matrix.indices, rows])
    return sparse.csr_matrix((np.r_[matrix.data, values], places), matrix.shape)


def decouple(matrix: Any, fixed: Any, diagonal: Any, columns: bool = True) -> Any:
    """Leaves only `diagonal` in the fixed rows of a CSR matrix, and perhaps in its fixed columns."""
    lengths = np.diff(matrix.indptr)
    if columns:
        matrix.data[fixed[matrix.indices]] = 0
    entries = np.flatnonzero(np.repeat(fixed, lengths))
    rows = np.repeat(np.flatnonzero(fixed), lengths[fixed])
    matrix.data[entries] = (matrix.indices[entries] == rows) * np.broadcast_to(diagonal, fixed.shape)[rows]
    return matrix
