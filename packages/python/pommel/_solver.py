"""The solver, and the function for a single solve."""

import numbers
import os
from typing import Any, Optional, Union

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse.linalg import LinearOperator

from . import _arrays, _core, _keys, _worker
from ._arrays import Reals
from ._report import Report, report_of, warn_if_doubtful


class Solver:
    """Sets up for K once, and then solves for any number of right-hand sides and new matrices.

    Args:
        K: Any square SciPy sparse matrix or array of real numbers. It is copied.
        labels: The field of each unknown, from 0. Without them Pommel finds the fields.
        coordinates: A column for each axis, and a row for each unknown of K, or for each unknown or node of
            the leading field. For Maxwell's equations, a row for each node.
        null_space: Null vectors of K, as columns. Without them Pommel searches when it has cause.
        xml: A file with a Pommel, Stratimikos or Teko list. The keys below override it.
        **keys: Any key of the manual, as tolerance=1e-10 or block_sizes=(200, 100), or in its own spelling,
            as **{"Maximum Iterations": 50}. A dict is a sublist. `method` takes the names that the
            command's --method takes.

    Raises:
        ValueError: An array has the wrong shape, or is not real and finite.
        pommel.Error: A key or the file is refused, or the method cannot be set up for K.
    """

    def __init__(self, K: Any, *, labels: Optional[ArrayLike] = None, coordinates: Optional[ArrayLike] = None,
                 null_space: Optional[ArrayLike] = None, xml: Union[str, "os.PathLike[str]", None] = None,
                 **keys: Any) -> None:
        self._size = _arrays.size_of(K)
        rows = _arrays.compressed_rows(K)
        fields = None if labels is None else _arrays.field_labels(labels, self._size)
        assignments = _keys.assignments(keys)
        vectors = {}
        if coordinates is not None:
            vectors["Coordinates"] = _arrays.positions(coordinates)
        if null_space is not None:
            vectors["Null Space"] = _arrays.vectors(null_space, "null_space", self._size)

        def set_up() -> _core.Solver:
            core = _core.Solver(*rows)
            if xml is not None:
                core.read_xml(os.fsencode(xml))
            for path, value in assignments:
                core.set(path, value)
            if fields is not None:
                core.set_labels(fields)
            for name, columns in vectors.items():
                core.set_vectors(name, columns)
            core.set_up()
            return core

        self._core = _worker.run(set_up)
        if coordinates is not None:
            _arrays.require_fitting_field(vectors["Coordinates"], self.report.block_sizes)

    @property
    def shape(self) -> tuple[int, int]:
        """The shape of K."""
        return self._size, self._size

    @property
    def report(self) -> Report:
        """The report of the set-up and the latest solve."""

        def read() -> Report:
            # An interruption discards the set-up.
            self._core.set_up()
            return report_of(self._core.report())

        return _worker.run(read)

    def rebuild(self, K: Any) -> None:
        """Takes a new matrix for the same unknowns, and keeps what pays of the set-up.

        If K is refused, the solver goes on with the old matrix. After Ctrl-C it may hold either.
        """
        if _arrays.size_of(K) != self._size:
            raise ValueError(f"the new K must have the shape {self.shape}, not {K.shape}")
        rows = _arrays.compressed_rows(K)
        _worker.run(lambda: self._core.rebuild(*rows))

    def solve(self, b: ArrayLike, *, guess: Optional[ArrayLike] = None, transpose: bool = False,
              tolerance: Optional[float] = None,
              maximum_iterations: Optional[int] = None) -> tuple[Reals, Report]:
        """Solves K x = b, and returns x, in the shape of b, with the report.

        Args:
            b: A vector, or an array with a column for each right-hand side.
            guess: The start, in the shape of b.
            transpose: Whether to solve with the transpose of K.
            tolerance, maximum_iterations: These replace the solver's keys for this solve.

        Warns:
            SolveWarning: The solve did not converge, or x may be off.
        """
        if not (tolerance is None or isinstance(tolerance, numbers.Real)):
            raise ValueError(f"tolerance must be a number, not {tolerance!r}")
        if maximum_iterations is not None and not (isinstance(maximum_iterations, numbers.Integral)
                                                   and 0 <= maximum_iterations < 2**31):
            raise ValueError(f"maximum_iterations must be an integer from 0 to 2**31 - 1, "
                             f"not {maximum_iterations!r}")
        right = _arrays.vectors(b, "b", self._size)
        x = _arrays.starting_values(guess, right)
        report = self._solve_in_place(right, x, transpose, tolerance, maximum_iterations)
        warn_if_doubtful(report)
        return x, report

    def preconditioner(self) -> LinearOperator:
        """An approximate inverse of the solver's latest matrix, as `M` for SciPy's iterations.

        Its transpose is a preconditioner of K's transpose, and not in general the exact transpose.
        """

        def applied(values: ArrayLike, transposed: bool = False) -> Reals:
            x = _arrays.vectors(values, "the vector", self._size).copy(order="F")
            _worker.run(lambda: self._core.precondition(x, transposed))
            return x

        def applied_transposed(values: ArrayLike) -> Reals:
            return applied(values, True)

        return LinearOperator(self.shape, matvec=applied, matmat=applied, rmatvec=applied_transposed,
                              rmatmat=applied_transposed, dtype=np.float64)

    def _solve_in_place(self, b: Reals, x: Reals, transpose: bool, tolerance: Optional[float] = None,
                        maximum_iterations: Optional[int] = None) -> Report:
        def work() -> Report:
            self._core.solve(b, x, bool(transpose), tolerance, maximum_iterations)
            return report_of(self._core.report())

        return _worker.run(work)


def solve(K: Any, b: ArrayLike, *, guess: Optional[ArrayLike] = None, transpose: bool = False,
          **options: Any) -> tuple[Reals, Report]:
    """Solves K x = b, and returns x, in the shape of b, with the report.

    K and the options, which are the keys, labels and coordinates, are those of `Solver`. The other arguments
    and the warning are those of `Solver.solve`.
    """
    # A bad b should not cost a set-up.
    right = _arrays.vectors(b, "b", _arrays.size_of(K))
    x = _arrays.starting_values(guess, right)
    report = Solver(K, **options)._solve_in_place(right, x, transpose)
    warn_if_doubtful(report)
    return x, report
