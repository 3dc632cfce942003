"""Optimisation under a partial differential equation."""
from typing import Any

import dolfin as df
from dolfin import dot, dx, grad

from ..entries import decouple
from . import meshes
from .assembly import System, embedded
from .dirichlet import Dirichlet
from .memo import Memo
from .spaces import Field, Space, scalar

REGULARISATION = 1e-6


def optimal_control(edge: float, memo: Memo) -> System:
    """A source steers Poisson's equation towards a discontinuous target. The fields are state, control and
    adjoint. "factor" is Pearson and Wathen's L + M/√β, on the adjoint."""
    mesh = meshes.unstructured(meshes.CUBE, edge, memo)
    space = Space(mesh, [scalar(mesh, "P", 1)] * 3)
    (state, control, adjoint), (v, w, q) = space.trial, space.test
    x, y, z = df.SpatialCoordinate(mesh)
    integrand = (state * v + dot(grad(adjoint), grad(v)) + (REGULARISATION * control - adjoint) * w
                 + dot(grad(state), grad(q)) - control * q)
    target = df.conditional(df.lt(x + y * z, 0.6), 1.0, 0.0)
    walls = Dirichlet(space).fix(0).fix(2)

    def auxiliary() -> dict[str, Any]:
        last = Field(space, 2)
        shifted = dot(grad(last.trial), grad(last.test)) + REGULARISATION ** -0.5 * last.trial * last.test
        return {"factor": decouple(embedded(last, shifted * dx), walls.fixed, 1)}

    return System(integrand * dx, target * v * dx, walls, auxiliary)
