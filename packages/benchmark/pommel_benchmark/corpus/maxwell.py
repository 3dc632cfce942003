"""Maxwell's equations on edge elements, with a multiplier for the divergence."""
from typing import Any

import dolfin as df
import numpy as np
import scipy.sparse as sparse
from dolfin import curl, dot, dx, grad

from ..entries import decouple
from . import meshes
from .assembly import System, embedded
from .dirichlet import Dirichlet
from .memo import Memo
from .spaces import Field, Space, dofs_by_entity, incidence, scalar


def discrete_gradient(space: Space) -> Any:
    """DOLFIN directs each edge from its lower vertex to its higher."""
    edges = dofs_by_entity(space.functions.sub(0))[1].ravel()
    tails, heads = dofs_by_entity(space.functions.sub(1))[0].ravel()[incidence(space.mesh, 1, 0)].T
    ones = np.ones(len(edges))
    return sparse.csr_matrix((np.r_[-ones, ones], (np.r_[edges, edges], np.r_[tails, heads])),
                             (space.size, space.size))


def in_conductor(wavenumber: float, edge: float, memo: Memo) -> System:
    """Fichera's corner with perfectly conducting walls."""
    mesh = meshes.unstructured(meshes.FICHERA, edge, memo)
    space = Space(mesh, [scalar(mesh, "N1curl", 1), scalar(mesh, "P", 1)])
    (u, p), (v, q) = space.trial, space.test
    x, y, z = df.SpatialCoordinate(mesh)
    wave = dot(curl(u), curl(v)) - df.Constant(wavenumber ** 2) * dot(u, v)
    current = df.as_vector([y, df.sin(3 * z), x * z])
    walls = Dirichlet(space).fix(0).fix(1)

    def auxiliary() -> dict[str, Any]:
        edges, nodes = Field(space, 0), Field(space, 1)
        mass = embedded(edges, dot(edges.trial, edges.test) * dx)
        laplacian = embedded(nodes, dot(grad(nodes.trial), grad(nodes.test)) * dx)
        return {"gradient": discrete_gradient(space), "mass": decouple(mass, walls.fixed, 0),
                "laplacian": decouple(laplacian, walls.fixed, space.cells_at)}

    return System((wave + dot(grad(p), v) + dot(grad(q), u)) * dx, dot(current, v) * dx, walls, auxiliary)


def magnetostatics(edge: float, memo: Memo) -> System:
    return in_conductor(0, edge, memo)


def maxwell_harmonic(edge: float, memo: Memo) -> System:
    return in_conductor(1, edge, memo)
