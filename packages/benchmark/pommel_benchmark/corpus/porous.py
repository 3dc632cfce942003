"""Flow through rigid and through elastic porous media."""
from typing import Any

import dolfin as df
import numpy as np
from dolfin import div, dot, ds, dx, grad, inner, sym

from . import meshes
from .assembly import System, embedded
from .dirichlet import Dirichlet, planes
from .memo import Memo
from .meshes import unstructured
from .spaces import Field, Space, cellwise, scalar, vector

WAVES = 40


def random_permeability(mesh: Any) -> Any:
    """Its logarithm is a sum of plane waves, scaled to lie between −3 and 3."""
    permeability, centres = cellwise(mesh)
    generator = np.random.default_rng(0)
    wave_vectors = generator.normal(0, 12, (centres.shape[1], WAVES))
    phases = generator.uniform(0, 7, WAVES)
    exponent = sum(np.cos(centres @ k + phase) for k, phase in zip(wave_vectors.T, phases))
    permeability.vector()[:] = 1000.0 ** (exponent / np.abs(exponent).max())
    return permeability


def mixed_darcy(mesh: Any, order: int) -> System:
    """The pressure is 1 − x on the boundary, except where y = 0 and y = 1 are sealed."""
    space = Space(mesh, [scalar(mesh, "RT", order), scalar(mesh, "DG", order - 1)])
    (u, p), (v, q) = space.trial, space.test
    bilinear = (dot(u, v) / random_permeability(mesh) - p * div(v) - q * div(u)) * dx
    linear = (df.SpatialCoordinate(mesh)[0] - 1) * dot(v, df.FacetNormal(mesh)) * ds
    return System(bilinear, linear, Dirichlet(space).fix(0, planes(1, 0, 1)))


def darcy_raviart(edge: float, memo: Memo) -> System:
    return mixed_darcy(unstructured(meshes.CUBE, edge, memo), 1)


def darcy_second_order(edge: float, memo: Memo) -> System:
    return mixed_darcy(unstructured(meshes.SQUARE, edge, memo), 2)


def biot(edge: float, memo: Memo) -> System:
    """One step of the consolidation of a soil on a rigid, sealed base, in SI units. The fields are
    displacement, flux and pressure. "schur" is the storage with the fixed-stress term."""
    shear_modulus, lame, mobility, storage, step = 4e6, 6e6, 1e-11, 1e-10, 100.0
    mesh = unstructured(meshes.CUBE, edge, memo)
    space = Space(mesh, [vector(mesh, "P", 2), scalar(mesh, "RT", 1), scalar(mesh, "DG", 0)])
    (u, flux, p), (v, w, q) = space.trial, space.test
    solid = 2 * shear_modulus * inner(sym(grad(u)), sym(grad(v))) + lame * div(u) * div(v) - p * div(v)
    fluid = step * (dot(flux, w) / mobility - p * div(w))
    balance = -q * (div(u) + step * div(flux) + storage * p)
    traction = -1e4 * df.SpatialCoordinate(mesh)[0] * v[2] * ds

    def auxiliary() -> dict[str, Any]:
        pressure = Field(space, 2)
        mass = embedded(pressure, pressure.trial * pressure.test * dx)
        return {"schur": -(storage + 1 / (shear_modulus + lame)) * mass}

    base = planes(2, 0)
    return System((solid + fluid + balance) * dx, traction, Dirichlet(space).fix(0, base).fix(1, base),
                  auxiliary)
