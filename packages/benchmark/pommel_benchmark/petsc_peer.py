"""PETSc's side of the benchmark: runs the one task in the JSON file that is its argument."""
import json
import sys
import time
from pathlib import Path
from typing import Any

import numpy as np
from petsc4py import PETSc

from . import petsc_shells as shells
from .dump import Dump
from .meter import Meter
from .petsc_corpus import CorpusPeer
from .petsc_operators import RANK, edge_vectors, from_values, pressure_convection, read_matrix, stride
from .results import TOLERANCE, Record

SchurPreType = PETSc.PC.SchurPreType


class GalleryPeer:
    """The constructor loads what an application would have assembled. `set_up` is timed."""

    def __init__(self, task: Record, dump: Dump) -> None:
        self.task = task
        self.recipe = task["recipe"]
        self.k = read_matrix(dump, "K")
        self.b = from_values(dump.reals("b", RANK))
        self.x = from_values(np.zeros(self.b.getLocalSize()))
        self.sizes = dump.integers("fields", RANK)
        first = self.k.getOwnershipRange()[0]
        self.leading = stride(self.sizes[0], first)
        self.rest = stride(self.sizes[1:].sum(), first + self.sizes[0])
        if self.recipe == "mass":
            self.mass = read_matrix(dump, "Pressure Mass Matrix")
        elif task.get("scaled"):
            self.mass = read_matrix(dump, "Velocity Mass Matrix")
        elif self.recipe == "convection-diffusion":
            self.convection = pressure_convection(dump, task["viscosity"])
        elif self.recipe == "maxwell":
            self.mass = read_matrix(dump, "Mass Matrix")
            self.gradient = read_matrix(dump, "Discrete Gradient")
            self.constants = edge_vectors(dump)

    def in_fields(self, fields: list[int], inside: float, outside: float) -> Any:
        values = [inside if field in fields else outside for field in range(len(self.sizes))]
        return from_values(np.repeat(values, self.sizes))

    def set_up_direct(self, pc: Any) -> None:
        if self.task["negate"]:
            signs = self.in_fields(self.task["negate"], -1, 1)
            self.k.diagonalScale(signs)
            self.b.pointwiseMult(self.b, signs)
        self.k.setOption(PETSc.Mat.Option.SYMMETRIC, pc.getType() == "cholesky")

    def set_up_maxwell(self, pc: Any) -> None:
        augmented = self.k.createSubMatrix(self.leading, self.leading)
        augmented.axpy(self.task["shift"], self.mass)
        upper = self.k.createSubMatrix(self.leading, self.rest)
        lower = self.k.createSubMatrix(self.rest, self.leading)
        laplacian = lower.matMult(self.gradient)
        lower.destroy()
        for matrix in (augmented, laplacian):
            matrix.setOption(PETSc.Mat.Option.SPD, True)
        edges = shells.inner_pc("edges_", augmented)
        if edges.getType() == "hypre":
            edges.setHYPREDiscreteGradient(self.gradient)
            edges.setHYPRESetEdgeConstantVectors(*self.constants)
        nodes = shells.inner_pc("nodes_", laplacian)
        edges.setUp()
        nodes.setUp()
        shells.install(pc, shells.greif_schotzau(edges, nodes, upper, self.task["shift"]))

    def set_up_nested(self, pc: Any) -> None:
        """Eliminating the velocity adds about the identity between any two fields that it couples with."""
        schur = self.k.createSubMatrix(self.rest, self.rest)
        start = schur.getOwnershipRange()[0]
        count, last = self.sizes[1:]
        rows = np.arange(start, start + count, dtype=np.int32)
        if self.task["arrow"]:
            starts, columns = np.arange(2 * count + 1) * 2, np.tile(np.c_[rows, rows + count].ravel(), 2)
        else:
            starts, columns = np.minimum(np.arange(count + last + 1), count), rows
        identities = PETSc.Mat().createAIJ(schur.getSizes(),
                                           csr=(starts.astype(np.int32), columns, np.ones(len(columns))))
        schur.axpy(1, identities)
        identities.destroy()
        pc.setFieldSplitSchurPreType(SchurPreType.USER, schur)
        pc.setUp()
        pc.getFieldSplitSchurGetSubKSP()[1].getPC().setFieldSplitIS(
            ("0", stride(count, start)), ("1", stride(last, start + count)))

    def set_up_shell(self, pc: Any) -> None:
        """The Schur approximations that need the pressure Laplacian L = B·diag(M)⁻¹·Bᵀ."""
        pc.setFieldSplitSchurPreType(SchurPreType.SELF)
        pc.setUp()
        velocity, schur = pc.getFieldSplitSchurGetSubKSP()
        upper = self.k.createSubMatrix(self.leading, self.rest)
        lower = self.k.createSubMatrix(self.rest, self.leading)
        if self.task.get("scaled"):
            weights = self.mass.getDiagonal()
            weights.reciprocal()
            upper.diagonalScale(weights)
        laplace = shells.inner_pc("fieldsplit_1_laplace_", lower.matMult(upper))
        if self.task.get("scaled"):
            lower.diagonalScale(None, weights)
        if self.recipe == "commutator":
            action = shells.commutator(laplace, velocity.getOperators()[0], upper, lower)
        elif self.recipe == "cahouet-chabard":
            action = shells.cahouet_chabard(laplace, self.task["reaction"])
        else:
            action = shells.convection_diffusion(laplace, self.convection)
        shells.install(schur.getPC(), action)

    def set_up_field_split(self, pc: Any) -> None:
        pc.setFieldSplitIS(("0", self.leading), ("1", self.rest))
        constant = self.in_fields([1], 1, 0)
        constant.normalize()
        self.k.mult(constant, self.x)
        if self.x.norm() < 1e-12 * self.k.norm(PETSc.NormType.INFINITY):
            self.k.setNullSpace(PETSc.NullSpace().create(vectors=[constant]))
        self.x.zeroEntries()
        if self.recipe == "mass":
            self.mass.scale(-1)
            pc.setFieldSplitSchurPreType(SchurPreType.USER, self.mass)
        elif self.recipe == "selfp":
            pc.setFieldSplitSchurPreType(SchurPreType.SELFP)
        elif self.recipe == "nested":
            self.set_up_nested(pc)
        else:
            self.set_up_shell(pc)

    def operator(self) -> Any:
        return self.k

    def set_up(self, pc: Any) -> None:
        recipes = {"direct": self.set_up_direct, "maxwell": self.set_up_maxwell}
        recipes.get(self.recipe, self.set_up_field_split)(pc)


Peer = GalleryPeer | CorpusPeer


def load(task: Record, dump: Dump) -> Peer:
    if task.get("corpus"):
        return CorpusPeer(task, dump)
    return GalleryPeer(task, dump)


def solve(peer: Peer, ksp: Any) -> Record:
    start = time.perf_counter()
    k = peer.operator()
    ksp.setOperators(k)
    goal = TOLERANCE * peer.b.norm()
    ksp.setTolerances(rtol=0, atol=0.99 * goal)
    ksp.setFromOptions()
    peer.set_up(ksp.getPC())
    ksp.setUp()
    setup_seconds = time.perf_counter() - start

    # GMRES's own estimate can drift from the true residual: go on until that is small too.
    residual = peer.b.duplicate()
    iterations = 0
    for _ in range(5):
        ksp.solve(peer.b, peer.x)
        iterations += ksp.getIterationNumber()
        k.mult(peer.x, residual)
        residual.axpy(-1, peer.b)
        if residual.norm() <= goal or ksp.getConvergedReason() == PETSc.KSP.ConvergedReason.DIVERGED_MAX_IT:
            break
        ksp.setInitialGuessNonzero(True)
    return {"iterations": iterations, "setup_seconds": setup_seconds}


def main(path: Path) -> None:
    task = json.loads(path.read_text(encoding="utf-8"))
    dump = Dump(Path(task["folder"]), PETSc.COMM_WORLD.size)
    options = PETSc.Options()
    for key, value in task["options"].items():
        options[key] = value
    meter = Meter()
    peer = load(task, dump)
    ksp = PETSc.KSP().create()
    result = meter.measure(task["limit"], lambda: solve(peer, ksp))
    peer.x.array_r.tofile(dump.path("x", RANK))
    if RANK == 0:
        Path(task["result"]).write_text(json.dumps(result))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
