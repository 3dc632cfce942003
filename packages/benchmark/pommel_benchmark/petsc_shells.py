"""Preconditioners that PETSc's users compose themselves. Python costs them microseconds in each call."""
from typing import Any, Callable

import numpy as np
from petsc4py import PETSc

Action = Callable[[Any, Any], None]


class Shell:
    def __init__(self, action: Action) -> None:
        self.action = action

    def apply(self, _pc: Any, x: Any, y: Any) -> None:
        self.action(x, y)


def install(pc: Any, action: Action) -> None:
    pc.setType("python")
    pc.setPythonContext(Shell(action))


def inner_pc(prefix: str, matrix: Any) -> Any:
    pc = PETSc.PC().create()
    pc.setOptionsPrefix(prefix)
    matrix.setOptionsPrefix(prefix)
    pc.setOperators(matrix)
    pc.setFromOptions()
    return pc


def cahouet_chabard(laplace: Any, reaction: float) -> Action:
    """S⁻¹ = −(I + σ·L⁻¹), for the staggered grid and unit viscosity."""
    def action(x: Any, y: Any) -> None:
        laplace.apply(x, y)
        y.axpby(-1, -reaction, x)
    return action


def convection_diffusion(laplace: Any, convection: Any) -> Action:
    """S⁻¹ = −L⁻¹·F, where F acts on the pressure and the mass matrix is the identity."""
    work = convection.createVecRight()

    def action(x: Any, y: Any) -> None:
        convection.mult(x, work)
        laplace.apply(work, y)
        y.scale(-1)
    return action


def commutator(laplace: Any, a: Any, upper: Any, lower: Any) -> Action:
    """S⁻¹ = −L⁻¹·B·A·Bᵀ·L⁻¹, with one multigrid hierarchy for L."""
    first, second = a.createVecs()
    work = lower.createVecLeft()

    def action(x: Any, y: Any) -> None:
        laplace.apply(x, work)
        upper.mult(work, first)
        a.mult(first, second)
        lower.mult(second, work)
        laplace.apply(work, y)
        y.scale(-1)
    return action


def greif_schotzau(edges: Any, nodes: Any, upper: Any, shift: float) -> Action:
    """The inverse of [A + γM, 2Bᵀ; 0, −L/γ], which clusters all eigenvalues at 1."""
    p, f = upper.createVecs()
    g, u = p.duplicate(), f.duplicate()
    count = f.getLocalSize()

    def action(x: Any, y: Any) -> None:
        g.array[:] = x.array_r[count:]
        nodes.apply(g, p)
        p.scale(-shift)
        upper.mult(p, f)
        f.scale(-2)
        f.array[:] += x.array_r[:count]
        edges.apply(f, u)
        y.array[:count], y.array[count:] = u.array_r, p.array_r
    return action


def inner_solver(prefix: str, matrix: Any) -> Any:
    """One application of a preconditioner, unless the options name an iteration."""
    ksp = PETSc.KSP().create()
    ksp.setOptionsPrefix(prefix)
    ksp.setType("preonly")
    ksp.setOperators(matrix)
    ksp.setFromOptions()
    return ksp


def scaled(factor: float, inner: Action) -> Action:
    def action(x: Any, y: Any) -> None:
        inner(x, y)
        y.scale(factor)
    return action


def sandwich(inverse: Action, middle: Any) -> Action:
    """S⁻¹ = −F⁻¹·M·F⁻¹."""
    work = middle.createVecLeft()

    def action(x: Any, y: Any) -> None:
        inverse(x, y)
        middle.mult(y, work)
        inverse(work, y)
        y.scale(-1)
    return action


def pressure_convection_diffusion(mass: Action, laplace: Action, convection: Any) -> Action:
    """S⁻¹ = (I + L⁻¹·N)·M⁻¹, where M has the sign of S, and M and N are divided by the viscosity."""
    first, second = convection.createVecs()

    def action(x: Any, y: Any) -> None:
        mass(x, y)
        convection.mult(y, first)
        laplace(first, second)
        y.axpy(1, second)
    return action


def block_triangular(parts: list[slice], leading: list[Action], upper: list[Any], lower: dict[int, Any],
                     schur: Action) -> Action:
    """Solves for the last part, and then for each of the uncoupled others. Those in `lower` are also
    eliminated first, as in a full block factorisation."""
    g, p = upper[0].createVecRight(), upper[0].createVecRight()
    work = [(block.createVecLeft(), block.createVecLeft()) for block in upper]

    def action(x: Any, y: Any) -> None:
        given, result = x.array_r, y.array
        g.array[:] = given[parts[-1]]
        for field, block in lower.items():
            f, u = work[field]
            f.array[:] = given[parts[field]]
            leading[field](f, u)
            block.mult(u, p)
            g.axpy(-1, p)
        schur(g, p)
        result[parts[-1]] = p.array_r
        for part, solve, block, (f, u) in zip(parts, leading, upper, work):
            block.mult(p, f)
            np.subtract(given[part], f.array_r, out=f.array)
            solve(f, u)
            result[part] = u.array_r
    return action
