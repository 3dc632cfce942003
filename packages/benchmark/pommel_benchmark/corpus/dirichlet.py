"""Dirichlet conditions, as DOLFIN imposes them: the rows stay, and so do the entries that become zero."""
from typing import Any, Callable

import numpy as np

from ..entries import decouple
from .spaces import Space

# Takes points as rows, and tells which belong to a part of the boundary.
Region = Callable[[Any], Any]


def everywhere(points: Any) -> Any:
    return np.ones(len(points), bool)


def planes(axis: int, *positions: float) -> Region:
    return lambda points: (abs(points[:, axis, None] - np.array(positions)) < 1e-9).any(axis=1)


class Dirichlet:
    def __init__(self, space: Space) -> None:
        self.space = space
        self.fixed = np.zeros(space.size, bool)
        self.values = np.zeros(space.size)

    def fix(self, field: int, region: Region = everywhere, component: int | None = None) -> "Dirichlet":
        """Fixes a field, or one component, on the exterior facets whose centres lie in the region."""
        space = self.space
        facets, centres = space.boundary
        dofmap = space.functions.sub(field).dofmap()
        dofs = np.array(dofmap.entity_closure_dofs(space.mesh, space.dimension - 1,
                                                   facets[region(centres)].tolist()), int)
        self.fixed[dofs if component is None else dofs[space.component[dofs] == component]] = True
        return self

    def prescribe(self, field: int, region: Region, value: Callable[[Any], Any]) -> "Dirichlet":
        """Gives values to the fixed nodal unknowns of a field's first component. All others are zero."""
        space = self.space
        chosen = self.fixed & (space.field == field) & (space.component == 0) & region(space.coordinates)
        self.values[chosen] = value(space.coordinates[chosen])
        return self

    def homogeneous(self) -> "Dirichlet":
        result = Dirichlet(self.space)
        result.fixed = self.fixed
        return result

    def impose(self, matrix: Any, load: Any, symmetric: bool) -> None:
        """Like `assemble_system`, which adds 1 to the diagonal for each cell, or `DirichletBC.apply`."""
        diagonal = self.space.cells_at if symmetric else np.ones(self.space.size)
        if symmetric:
            load -= matrix @ self.values
        load[self.fixed] = (diagonal * self.values)[self.fixed]
        decouple(matrix, self.fixed, diagonal, columns=symmetric)


def parabola(points: Any, extent: Any, axes: list[int]) -> Any:
    """1 in the middle of a box, and 0 on its faces across these axes."""
    shares = points[:, axes] / extent[axes]
    return (4 * shares * (1 - shares)).prod(axis=1)


def channel(space: Space, peak: float) -> Dirichlet:
    """The fluid enters at x = 0, sticks to walls and obstacles, and leaves freely at the other end."""
    extent = space.mesh.coordinates().max(axis=0)
    across = list(range(1, space.dimension))
    walls = Dirichlet(space).fix(0, lambda points: ~planes(0, extent[0])(points))
    return walls.prescribe(0, planes(0, 0), lambda points: peak * parabola(points, extent, across))


def cavity(space: Space) -> Dirichlet:
    """The unit square or cube, whose lid at y = 1 slides along x and rests at its rim."""
    along = [0, 2][:space.dimension - 1]
    return Dirichlet(space).fix(0).prescribe(0, planes(1, 1), lambda x: parabola(x, np.ones(3), along))
