"""Preconditioners that PETSc's users compose themselves. Python costs them microseconds in each call."""
from typing import Any, Callable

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
