"""Newton's method, and the linear solves that lead from one step to the next."""
from dataclasses import dataclass
from typing import Any, Callable, Iterator

import dolfin as df
import numpy as np
from petsc4py import PETSc

from .assembly import System
from .dirichlet import Dirichlet
from .memo import Memo

MOST_STEPS = 25

# The matrix, right-hand side and solution of one linear system.
Step = tuple[Any, Any, Any]


def solved(matrix: Any, load: Any, factor: bool = True) -> Any:
    """By GMRES, around MUMPS or else ILU(0)."""
    operator = PETSc.Mat().createAIJWithArrays(matrix.shape, (matrix.indptr, matrix.indices, matrix.data))
    solver = PETSc.KSP().create()
    solver.setOperators(operator)
    solver.setPCSide(PETSc.PC.Side.RIGHT)
    solver.setGMRESRestart(100)
    solver.setTolerances(rtol=1e-9)
    if factor:
        solver.getPC().setType("lu")
        solver.getPC().setFactorSolverType("mumps")
        solver.getPC().setFactorSetUpSolverType()
        solver.getPC().getFactorMatrix().setMumpsIcntl(14, 100)
    solution = np.zeros(len(load))
    solver.solve(PETSc.Vec().createWithArray(load), PETSc.Vec().createWithArray(solution))
    reason = solver.getConvergedReason()
    solver.destroy()
    if reason < 0:
        raise ArithmeticError(f"a step's linear solve failed, with PETSc's reason {reason}")
    return solution


@dataclass(frozen=True)
class SteadyProblem:
    name: str
    # The space and its conditions, for a given edge.
    discretise: Callable[[float], Dirichlet]
    # The weak form, for a state and a parameter.
    residual: Callable[[Any, Any], Any]
    # The parameter's values in the continuation. The last is the problem's own.
    path: list[float]
    coarse_edge: float

    def linearised(self, dirichlet: Dirichlet, state: Any, parameter: float) -> System:
        """The system for Newton's correction to a state that meets the conditions."""
        def advance(matrix: Any, load: Any) -> System:
            corrected = dirichlet.space.function(state.vector().get_local() + solved(matrix, load))
            return self.linearised(dirichlet, corrected, parameter)

        residual = self.residual(state, df.Constant(parameter))
        return System(df.derivative(residual, state), -residual, dirichlet.homogeneous(), advance=advance)

    def steps(self, dirichlet: Dirichlet) -> Iterator[Step]:
        """Newton's method from rest. On the way to the last parameter, a rough solution will do."""
        values = dirichlet.values.copy()
        for parameter in self.path:
            tolerance = 1e-7 if parameter == self.path[-1] else 0.1
            for _ in range(MOST_STEPS):
                system = self.linearised(dirichlet, dirichlet.space.function(values), parameter)
                matrix, load = system.assemble()
                correction = solved(matrix, load)
                yield matrix, load, correction
                values += correction
                if np.linalg.norm(correction) <= tolerance * np.linalg.norm(values):
                    break
            else:
                raise ArithmeticError(f"Newton's method does not converge on {self.name}")

    def continued(self, dirichlet: Dirichlet) -> Any:
        """The solution's values."""
        return sum((correction for _, _, correction in self.steps(dirichlet)), dirichlet.values)

    def first_fine_step(self, edge: float, memo: Memo) -> tuple[System, Any]:
        """Newton's system about the solution of a coarse mesh, and that state on the fine one."""
        coarse, fine = self.discretise(self.coarse_edge), self.discretise(edge)
        guess = coarse.space.function(memo.arrays(self.name, lambda: [self.continued(coarse)])[0])
        # The two meshes approximate a curved wall differently.
        guess.set_allow_extrapolation(True)
        values = df.interpolate(guess, fine.space.functions).vector().get_local()
        state = fine.space.function(np.where(fine.fixed, fine.values, values))
        return self.linearised(fine, state, self.path[-1]), state
