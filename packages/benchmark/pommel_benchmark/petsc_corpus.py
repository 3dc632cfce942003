"""The PETSc peers on the corpus: a preconditioner on all of K, or a block triangular one."""
from typing import Any

import numpy as np
from petsc4py import PETSc
from scipy.sparse import csr_matrix

from . import petsc_shells as shells
from .dump import Dump
from .petsc_operators import RANK, from_rows, from_values, read_matrix, stride
from .results import Record

# Stands for a zero on the diagonal that must stay stored.
TINY = 1e-300


def without_zeros(rows: Any) -> Any:
    """A PETSc matrix from SciPy's, which this overwrites."""
    rows.eliminate_zeros()
    arrays = (rows.indptr, rows.indices, rows.data)
    if PETSc.COMM_WORLD.size == 1:
        return PETSc.Mat().createAIJWithArrays(rows.shape, arrays)
    return from_rows(arrays, rows.shape[0])


def rigid_body_modes(points: Any) -> Any:
    """For interleaved components, where each unknown has its node's point."""
    dimension = points.shape[1]
    coordinates = PETSc.Vec().createMPI((len(points), None), bsize=dimension)
    coordinates.array[:] = points[::dimension].ravel()
    return PETSc.NullSpace().createRigidBody(coordinates)


class CorpusPeer:
    """The constructor loads what an application would have assembled. `operator` and `set_up` are timed."""

    def __init__(self, task: Record, dump: Dump) -> None:
        self.task = task
        self.b = from_values(dump.reals("b", RANK))
        self.x = self.b.duplicate()
        first = self.b.getOwnershipRange()[0]
        if task["prune"]:
            starts, columns, values = dump.rows("K", RANK)
            diagonal = columns == np.repeat(np.arange(first, first + len(starts) - 1), np.diff(starts))
            values[diagonal & (values == 0)] = TINY
            self.rows = csr_matrix((values, columns, starts), (len(starts) - 1, self.b.getSize()))
        else:
            self.k = read_matrix(dump, "K")
        if task["recipe"] == "blocks":
            self.load_fields(dump, first)

    def load_fields(self, dump: Dump, first: int) -> None:
        """The leading fields each get a solver. All the others together form the Schur complement."""
        sizes, leading = dump.integers("fields", RANK), self.task["leading"]
        sizes = np.r_[sizes[:leading], sizes[leading:].sum()]
        ends = np.cumsum(sizes)
        self.parts = [slice(end - size, end) for size, end in zip(sizes, ends)]
        self.sets = [stride(size, first + part.start) for size, part in zip(sizes, self.parts)]
        self.sets[0].setBlockSize(self.task["components"])
        self.points = dump.reals("coordinates", RANK).reshape(-1, self.task["dimension"])
        self.given = {}
        for name, (row, column) in self.task["matrices"].items():
            whole = read_matrix(dump, name)
            self.given[name] = whole.createSubMatrix(self.sets[row], self.sets[column])
            whole.destroy()

    def operator(self) -> Any:
        if self.task["prune"]:
            self.k = without_zeros(self.rows)
            del self.rows
        return self.k

    def block(self, row: int, column: int) -> Any:
        return self.k.createSubMatrix(self.sets[row], self.sets[column])

    def set_up(self, pc: Any) -> None:
        if self.task["recipe"] != "blocks":
            self.k.setOption(PETSc.Mat.Option.SYMMETRIC, pc.getType() == "cholesky")
            return
        leading = range(self.task["leading"])
        self.diagonal = [self.block(field, field) for field in leading]
        self.upper = [self.block(field, -1) for field in leading]
        if self.task.get("modes"):
            self.diagonal[0].setNearNullSpace(rigid_body_modes(self.points[self.parts[0]]))
        schur = getattr(self, self.task["schur"])()
        solvers = [shells.inner_solver(f"field{field}_", self.diagonal[field]) for field in leading]
        if self.task["schur"] == "greif_schotzau":
            self.describe_edges(solvers[0].getPC())
        for solver in solvers:
            solver.setUp()
        lower = {field: self.block(-1, field) for field in self.task.get("eliminate", [])}
        shells.install(pc, shells.block_triangular(self.parts, [one.solve for one in solvers], self.upper,
                                                   lower, schur))

    def describe_edges(self, ams: Any) -> None:
        ams.setHYPREDiscreteGradient(self.given["gradient"])
        ams.setCoordinates(self.points[self.parts[-1]])

    def weighted_upper(self, field: int) -> tuple[Any, Any]:
        """D⁻¹·Bᵀ and D⁻¹, where D is the diagonal of the field's block."""
        weights = self.diagonal[field].getDiagonal()
        weights.reciprocal()
        upper = self.upper[field].copy()
        upper.diagonalScale(weights)
        return upper, weights

    # The approximations of the inverse of the Schur complement, by the name in the task.

    def mass(self) -> shells.Action:
        """A stabilisation in K joins the mass matrix."""
        matrix = self.given["schur"]
        matrix.scale(self.task.get("weight", 1))
        if self.task.get("stabilised"):
            matrix.axpy(1, self.block(-1, -1))
        solve: shells.Action = shells.inner_solver("schur_", matrix).solve
        return solve

    def selfp(self) -> shells.Action:
        """Eliminates the last leading field by its diagonal, from "schur" if given, else from K's block."""
        field = self.task["leading"] - 1
        negated = self.block(-1, field).matMult(self.weighted_upper(field)[0])
        negated.axpy(-1, self.given["schur"] if self.given else self.block(-1, -1))
        return shells.scaled(-1, shells.inner_solver("schur_", negated).solve)

    def commutator(self) -> shells.Action:
        upper, weights = self.weighted_upper(0)
        lower = self.block(-1, 0)
        laplace = shells.inner_pc("schur_", lower.matMult(upper))
        lower.diagonalScale(None, weights)
        return shells.commutator(laplace, self.diagonal[0], upper, lower)

    def convection_diffusion(self) -> shells.Action:
        laplace = shells.inner_solver("laplace_", self.given["laplacian_outflow"]).solve
        return shells.pressure_convection_diffusion(self.mass(), laplace, self.given["convection_outflow"])

    def greif_schotzau(self) -> shells.Action:
        """With A − k²M in K, [A + γM, (2 + k²/γ)·Bᵀ; 0, −L/γ] puts every gradient's eigenvalues at 1."""
        shift, square = self.task["shift"], self.task["wavenumber"] ** 2
        self.diagonal[0].axpy(shift + square, self.given["mass"])
        self.upper[0].scale(2 + square / shift)
        return shells.scaled(-shift, shells.inner_solver("schur_", self.given["laplacian"]).solve)

    def pearson_wathen(self) -> shells.Action:
        return shells.sandwich(shells.inner_solver("schur_", self.given["factor"]).solve, self.diagonal[0])
