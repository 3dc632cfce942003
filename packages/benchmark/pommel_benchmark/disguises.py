"""Other ways in which an application might hand over the same system.

Each changes the solution by no more than rounding, a renumbering or a change of units. `random` is a NumPy
generator."""
from dataclasses import replace
from typing import Any, Callable

import numpy as np
import scipy.sparse as sparse

from .entries import plus_diagonal, row_of_entries, with_values
from .system import LinearSystem

UNIT_DECADES = 4
REGULARISATION = 1e-10
PENALTY = 1e30
ROUNDING = 1e-13
DIFFERENCING_ERROR = 1e-8
UNUSED_SHARE = 0.01


def rows_times(system: LinearSystem, factors: Any) -> LinearSystem:
    matrix = system.matrix
    return replace(system, matrix=with_values(matrix, matrix.data * factors[row_of_entries(matrix)]),
                   load=system.load * factors)


def pivot_sizes(matrix: Any) -> Any:
    """The diagonal's magnitude. Where that is zero, what eliminating the other unknowns would put there."""
    sizes = abs(matrix.diagonal())
    missing = sizes == 0
    sizes[missing] = matrix[missing].power(2) @ (1 / np.where(missing, np.inf, sizes))
    return sizes


def shuffled(system: LinearSystem, random: Any) -> LinearSystem:
    return system.taken(random.permutation(system.size))


def constraints_first(system: LinearSystem, _random: Any) -> LinearSystem:
    field = system.unknowns["field"]
    return system.taken(np.concatenate([np.flatnonzero(field == one) for one in np.unique(field)[::-1]]))


def negated(system: LinearSystem, _random: Any) -> LinearSystem:
    """Only the equations of the first field change their sign."""
    return rows_times(system, 1.0 - 2 * (system.unknowns["field"] == 0))


def units(system: LinearSystem, random: Any, headroom: float = np.inf) -> LinearSystem:
    """Each field gets one unit for its equations and another for its unknowns.

    No equations grow by more than `headroom` times as much as those with the largest load. Without such a
    bound, their rounding errors alone may exceed the tolerance on the residual."""
    field = system.unknowns["field"]
    of_rows, of_columns = (10 ** random.uniform(-UNIT_DECADES, UNIT_DECADES, field.max() + 1)
                           for _ in range(2))
    loaded = np.bincount(field, system.load ** 2).argmax()
    result = rows_times(system, np.minimum(of_rows, headroom * of_rows[loaded])[field])
    result.matrix.data *= of_columns[field[result.matrix.indices]]
    return result


def row_sums(system: LinearSystem, _random: Any) -> LinearSystem:
    """The magnitudes in each row add up to 1."""
    return rows_times(system, 1 / (abs(system.matrix) @ np.ones(system.size)))


def regularised(system: LinearSystem, _random: Any) -> LinearSystem:
    """Each zero on the diagonal becomes a tiny positive number."""
    rows = np.flatnonzero(system.matrix.diagonal() == 0)
    shifts = REGULARISATION * pivot_sizes(system.matrix)[rows]
    return replace(system, matrix=plus_diagonal(system.matrix, rows, shifts))


def penalties(system: LinearSystem, _random: Any) -> LinearSystem:
    """The Dirichlet rows have a huge diagonal."""
    return rows_times(system, PENALTY ** system.unknowns["fixed"].astype(float))


def condensed(system: LinearSystem, _random: Any) -> LinearSystem:
    """The Dirichlet unknowns have moved to the right-hand side."""
    fixed = system.unknowns["fixed"]
    known = np.zeros(system.size)
    known[fixed] = system.load[fixed] / system.matrix.diagonal()[fixed]
    return replace(system, load=system.load - system.matrix @ known).taken(np.flatnonzero(~fixed))


def pruned(system: LinearSystem, _random: Any) -> LinearSystem:
    """Neither zeros nor the remains of a cancellation are stored."""
    matrix, roots = system.matrix, np.sqrt(pivot_sizes(system.matrix))
    significant = abs(matrix.data) >= ROUNDING * roots[row_of_entries(matrix)] * roots[matrix.indices]
    result = with_values(matrix, matrix.data * significant)
    result.eliminate_zeros()
    return replace(system, matrix=result)


def differenced(system: LinearSystem, random: Any) -> LinearSystem:
    """The entries have the errors of a Jacobian from finite differences."""
    errors = random.normal(1, DIFFERENCING_ERROR, system.matrix.nnz)
    return replace(system, matrix=with_values(system.matrix, system.matrix.data * errors))


def unused(system: LinearSystem, random: Any) -> LinearSystem:
    """Empty rows and columns lie among the others. Each has the labels of the unknown that follows it."""
    matrix = system.matrix
    gaps = np.sort(random.integers(system.size, size=int(UNUSED_SHARE * system.size)))
    moved = np.arange(system.size) + np.searchsorted(gaps, np.arange(system.size), side="right")
    starts = np.insert(matrix.indptr, gaps, matrix.indptr[gaps])
    unknowns = {name: np.insert(values, gaps, False if name == "fixed" else values[gaps], axis=0)
                for name, values in system.unknowns.items()}
    wider = sparse.csr_matrix((matrix.data, moved[matrix.indices], starts), (len(starts) - 1,) * 2)
    return LinearSystem(wider, np.insert(system.load, gaps, 0), unknowns)


EVERY_DISGUISE: list[Callable[[LinearSystem, Any], LinearSystem]] = [
    shuffled, constraints_first, negated, units, row_sums, regularised, penalties, condensed, pruned,
    differenced, unused]
DISGUISES = {disguise.__name__: disguise for disguise in EVERY_DISGUISE}
