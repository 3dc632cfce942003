"""Slow viscous flow, and nearly incompressible elasticity."""
from dataclasses import replace
from typing import Any

import dolfin as df
import numpy as np
import scipy.sparse as sparse
from dolfin import div, dot, dx, grad, inner, sym

from . import meshes
from .assembly import System, embedded
from .dirichlet import Dirichlet, cavity, channel, planes
from .memo import Memo
from .meshes import unstructured
from .spaces import Field, Space, cellwise, scalar, taylor_hood, vector


def creeping_flow(dirichlet: Dirichlet, stress: bool = False, viscosity: Any = 1, force: Any = None,
                  penalty: Any = None) -> System:
    """`stress` takes the symmetric gradient, which couples the components. `penalty` gives the integrand of
    the pressure block from a trial and a test function. The auxiliary matrix "schur" is the pressure mass
    matrix over the viscosity, with the sign of the Schur complement."""
    space = dirichlet.space
    u, p = space.trial[:2]
    v, q = space.test[:2]
    nu = df.Constant(viscosity) if np.isscalar(viscosity) else viscosity
    friction = 2 * inner(sym(grad(u)), sym(grad(v))) if stress else inner(grad(u), grad(v))
    integrand = nu * friction - p * div(v) - q * div(u)
    if penalty:
        integrand -= penalty(p, q)
    if force is None:
        force = df.Constant(np.zeros(space.dimension))

    def auxiliary() -> dict[str, Any]:
        pressure = Field(space, 1)
        mass = embedded(pressure, pressure.trial * pressure.test / nu * dx)
        return {"schur": mass / (-2 if stress else -1)}

    return System(integrand * dx, dot(force, v) * dx, dirichlet, auxiliary)


def quadratic(mesh: Any) -> Space:
    return Space(mesh, taylor_hood(mesh))


def stokes_cylinder(edge: float, memo: Memo) -> System:
    return creeping_flow(channel(quadratic(unstructured(meshes.CYLINDER, edge, memo)), 1))


def stokes_layered(edge: float, _memo: Memo) -> System:
    return creeping_flow(channel(quadratic(meshes.boundary_layers(edge)), 1))


def stokes_mean_pressure(edge: float, memo: Memo) -> System:
    """A third field, of one unknown, holds the mean of the pressure at zero."""
    mesh = unstructured(meshes.SQUARE, edge, memo)
    space = Space(mesh, [*taylor_hood(mesh), scalar(mesh, "R", 0)])
    (_, p, multiplier), (_, q, weight) = space.trial, space.test
    flow = creeping_flow(cavity(space))
    area = sparse.diags((space.field == 2).astype(float))
    return replace(flow, bilinear=flow.bilinear + (multiplier * q + weight * p) * dx,
                   auxiliary=lambda: {"schur": (flow.auxiliary()["schur"] + area).tocsr()})


def stokes_sphere_stress(edge: float, memo: Memo) -> System:
    return creeping_flow(channel(quadratic(unstructured(meshes.SPHERE, edge, memo)), 1), stress=True)


def stokes_mini(edge: float, memo: Memo) -> System:
    """Linear velocities with bubbles, driven by a shearing force."""
    mesh = unstructured(meshes.SPHERE, edge, memo)
    enriched = df.VectorElement(scalar(mesh, "P", 1) + scalar(mesh, "B", 4))
    shear = df.as_vector([df.SpatialCoordinate(mesh)[1], 0, 0])
    return creeping_flow(channel(Space(mesh, [enriched, scalar(mesh, "P", 1)]), 0), force=shear)


def stokes_stabilised(edge: float, memo: Memo) -> System:
    """Equal orders with Brezzi and Pitkäranta's penalty. The Dirichlet columns stay."""
    mesh = unstructured(meshes.SPHERE, edge, memo)
    space = Space(mesh, [vector(mesh, "P", 1), scalar(mesh, "P", 1)])
    weight = df.CellDiameter(mesh) ** 2 / 24
    flow = creeping_flow(channel(space, 1), penalty=lambda p, q: weight * dot(grad(p), grad(q)))
    return replace(flow, symmetric=False)


def stokes_crouzeix(edge: float, memo: Memo) -> System:
    mesh = unstructured(meshes.CUBE, edge, memo)
    return creeping_flow(cavity(Space(mesh, [vector(mesh, "CR", 1), scalar(mesh, "DG", 0)])))


def sinker(edge: float, memo: Memo) -> System:
    """A dense, stiff inclusion falls through a box whose walls stop only the normal velocity."""
    mesh = unstructured(meshes.CUBE, edge, memo)
    inclusion, centres = cellwise(mesh)
    inclusion.vector()[:] = (((centres - [0.5, 0.5, 0.6]) ** 2).sum(axis=1) < 0.04).astype(float)
    walls = Dirichlet(quadratic(mesh))
    for axis in range(3):
        walls.fix(0, planes(axis, 0, 1), component=axis)
    return creeping_flow(walls, True, 1 + 1e4 * inclusion, df.as_vector([0, 0, -inclusion]))


def rubber_beam(edge: float, memo: Memo) -> System:
    """Clamped at one end, and bent by its weight. In SI units, with ν = 0.4999."""
    shear_modulus, lame = 1e6, 5e9
    clamp = Dirichlet(quadratic(unstructured(meshes.BEAM, edge, memo))).fix(0, planes(0, 0))
    return creeping_flow(clamp, True, shear_modulus, df.Constant([0, 0, -1e4]), lambda p, q: p * q / lame)
