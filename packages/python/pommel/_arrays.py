"""Checks the caller's arrays, and gives them the types that the extension takes. None is changed."""

import math
from itertools import accumulate
from typing import Any, Optional

import numpy as np
import scipy.sparse
from numpy.typing import ArrayLike, NDArray

Reals = NDArray[np.float64]


def finite_reals(values: ArrayLike, name: str) -> Reals:
    """In Fortran's order. The result may share the caller's memory."""
    if scipy.sparse.issparse(values):
        values = scipy.sparse.coo_matrix(values).toarray().reshape(np.shape(values))
    array = np.asarray(values)
    if array.dtype.kind not in "biuf":
        raise ValueError(f"{name} must hold real numbers, not {array.dtype}")
    reals = np.asarray(array, dtype=np.float64, order="F")
    # The sum needs no array of flags, and decides unless it overflows.
    with np.errstate(all="ignore"):
        if not np.isfinite(reals.sum()) and not np.isfinite(reals).all():
            raise ValueError(f"{name} holds NaN or inf")
    return reals


def size_of(matrix: Any) -> int:
    if not scipy.sparse.issparse(matrix):
        raise ValueError(f"K must be a SciPy sparse matrix or array, not {type(matrix).__name__}")
    if len(matrix.shape) != 2 or not 0 < matrix.shape[0] == matrix.shape[1]:
        raise ValueError(f"K must be square and not empty, but its shape is {matrix.shape}")
    return int(matrix.shape[0])


def compressed_rows(matrix: Any) -> tuple[NDArray[Any], NDArray[Any], Reals]:
    """The row starts, the columns and the values."""
    csr = matrix.tocsr()
    index = np.int32 if csr.indptr.dtype == csr.indices.dtype == np.int32 else np.int64
    return (np.ascontiguousarray(csr.indptr, dtype=index), np.ascontiguousarray(csr.indices, dtype=index),
            finite_reals(csr.data[:csr.nnz], "K"))


def vectors(values: ArrayLike, name: str, rows: int) -> Reals:
    array = finite_reals(values, name)
    if array.ndim not in (1, 2) or array.shape[0] != rows or array.size == 0:
        raise ValueError(f"{name} must have the shape ({rows},) or ({rows}, k), not {array.shape}")
    return array


def unfilled(shape: tuple[int, ...]) -> Reals:
    """NumPy asks for huge pages from 4 MiB, and only an aligned array lies on them from end to end."""
    per_page = 2**21 // 8
    size = math.prod(shape)
    if size < per_page // 4:
        return np.empty(shape, order="F")
    whole = np.empty((size // per_page + 2) * per_page)
    first = -(whole.ctypes.data // 8) % per_page
    return whole[first:first + size].reshape(shape, order="F")


def starting_values(guess: Optional[ArrayLike], b: Reals) -> Reals:
    """A new array, which the solve overwrites."""
    x = unfilled(b.shape)
    if guess is None:
        x.fill(0)
        return x
    start = finite_reals(guess, "the guess")
    if start.shape != b.shape:
        raise ValueError(f"the guess must have b's shape {b.shape}, not {start.shape}")
    x[...] = start
    return x


def field_labels(labels: ArrayLike, rows: int) -> NDArray[np.intc]:
    array = finite_reals(labels, "labels")
    if array.shape != (rows,):
        raise ValueError(f"labels must have the shape ({rows},), not {array.shape}")
    if (array != array.round()).any() or array.min() < 0 or array.max() > np.iinfo(np.intc).max:
        raise ValueError("labels must be small integers, from 0")
    return array.astype(np.intc)


def positions(coordinates: ArrayLike) -> Reals:
    array = finite_reals(coordinates, "coordinates")
    if array.ndim != 2 or not 1 <= array.shape[1] <= 3 or array.size == 0:
        raise ValueError(f"coordinates must have the shape (rows, 1 to 3 axes), not {array.shape}")
    return array


def require_fitting_field(coordinates: Reals, block_sizes: list[int]) -> None:
    """The library would pass over coordinates that belong to no field. The first fields may be components."""
    rows, axes = coordinates.shape
    if not {rows, rows * axes} & {*block_sizes, *accumulate(block_sizes)}:
        raise ValueError(f"coordinates has {rows} rows, but needs one for each unknown of K, or for each "
                         f"unknown or node of a field. The fields have the sizes {block_sizes}")
