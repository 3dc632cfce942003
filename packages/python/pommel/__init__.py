"""Solves saddle point systems, such as Stokes flow, that are held as SciPy sparse matrices.

    x, report = pommel.solve(K, b)

    solver = pommel.Solver(K)
    solver.rebuild(K2)
    x, report = solver.solve(b, transpose=True)

Importing it starts MPI, if nobody has. Under mpirun each process solves by itself.
"""

from . import _core
from ._core import Error
from ._report import Phase, Report, SolveWarning, Stage
from ._solver import Solver, solve

__all__ = ["Error", "Phase", "Report", "SolveWarning", "Solver", "Stage", "solve"]
__version__: str = _core.version()

# Not on first use: under mpirun, the start needs the processes that never solve too.
_core.start_mpi()
