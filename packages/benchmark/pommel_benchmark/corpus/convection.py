"""Newton and time steps of flows with inertia."""
from dataclasses import replace
from typing import Any

import dolfin as df
import numpy as np
from dolfin import div, dot, ds, dx, grad, inner

from ..entries import decouple
from . import meshes
from .assembly import System, embedded
from .catalogue import PROBLEMS
from .dirichlet import Dirichlet, channel, planes
from .memo import Memo
from .meshes import unstructured
from .spaces import Field, Space, scalar, taylor_hood, vector
from .stepping import SteadyProblem, solved
from .stokes import quadratic

PRANDTL = 0.71
# On the diagonal, it makes the solution vanish in that row, whatever the right-hand side.
RIGID = 1e20


def momentum_and_mass(state: Any, viscosity: Any) -> Any:
    u, p = df.split(state)[:2]
    v, q = df.TestFunctions(state.function_space())[:2]
    return (viscosity * inner(grad(u), grad(v)) + dot(grad(u) * u, v) - p * div(v) - q * div(u)) * dx


def pressure_operators(space: Space, wind: Any, viscosity: float) -> dict[str, Any]:
    """For the pressure convection-diffusion preconditioner of an open channel: a Robin condition at the
    inflow, and a Dirichlet condition at the outflow."""
    pressure = Field(space, 1)
    p, q = pressure.trial, pressure.test
    x = df.SpatialCoordinate(space.mesh)
    laplacian = embedded(pressure, dot(grad(p), grad(q)) * dx)
    convection = embedded(pressure, dot(wind, grad(p)) * q * dx)
    influx = embedded(pressure, df.conditional(df.lt(x[0], 1e-9), wind[0], 0) * p * q * ds)
    outflow = planes(0, space.coordinates[:, 0].max())(space.coordinates)
    return {"schur": embedded(pressure, p * q * dx) / -viscosity,
            "convection_outflow": (convection + influx) / viscosity,
            "laplacian_outflow": decouple(laplacian, outflow, RIGID)}


def flow_past(domain: meshes.Domain, peak: float, viscosities: list[float], coarse_edge: float,
              memo: Memo) -> SteadyProblem:
    return SteadyProblem(f"flow-past-{domain.name}",
                         lambda size: channel(quadratic(unstructured(domain, size, memo)), peak),
                         momentum_and_mass, viscosities, coarse_edge)


def past_obstacle(problem: SteadyProblem, edge: float, memo: Memo) -> System:
    system, state = problem.first_fine_step(edge, memo)
    space, wind = system.dirichlet.space, df.split(state)[0]
    return replace(system, auxiliary=lambda: pressure_operators(space, wind, problem.path[-1]))


def newton_cylinder(edge: float, memo: Memo) -> System:
    """Re = 100, by the mean inflow."""
    return past_obstacle(flow_past(meshes.CYLINDER, 1.5, [1e-2, 3e-3, 1e-3], 0.03, memo), edge, memo)


def flow_past_sphere(memo: Memo) -> SteadyProblem:
    """Re = 100, by the peak inflow."""
    return flow_past(meshes.SPHERE, 1, [2e-2, 8e-3, 4e-3], 0.17, memo)


def newton_sphere(edge: float, memo: Memo) -> System:
    return past_obstacle(flow_past_sphere(memo), edge, memo)


def boussinesq(state: Any, rayleigh: Any) -> Any:
    u, _, temperature = df.split(state)
    v, _, s = df.TestFunctions(state.function_space())
    heat = dot(grad(temperature), grad(s)) + dot(u, grad(temperature)) * s
    return momentum_and_mass(state, PRANDTL) + (heat - PRANDTL * rayleigh * temperature * v[1]) * dx


def heated_square(memo: Memo) -> SteadyProblem:
    """A square with a hot and a cold side, at Ra = 1e5. The pressure is pinned in a corner."""
    def discretise(size: float) -> Dirichlet:
        mesh = unstructured(meshes.SQUARE, size, memo)
        space = Space(mesh, [*taylor_hood(mesh), scalar(mesh, "P", 1)])
        walls = Dirichlet(space).fix(0).fix(2, planes(0, 0, 1))
        walls.fixed |= (space.field == 1) & (np.linalg.norm(space.coordinates, axis=1) < 1e-9)
        return walls.prescribe(2, planes(0, 0, 1), lambda points: 1 - points[:, 0])

    return SteadyProblem("heated-square", discretise, boussinesq, [1e3, 1e4, 4e4, 1e5], 0.035)


def convection_cell(edge: float, memo: Memo) -> System:
    return heated_square(memo).first_fine_step(edge, memo)[0]


def time_step(dirichlet: Dirichlet, previous: Any, step: Any) -> System:
    """Backward Euler with SUPG and PSPG. The previous velocity is the wind."""
    space, viscosity = dirichlet.space, 4e-4
    (u, p), (v, q) = space.trial, space.test
    h = df.CellDiameter(space.mesh)
    tau = 1 / df.sqrt((2 / step) ** 2 + 4 * dot(previous, previous) / h ** 2 + (12 * viscosity / h ** 2) ** 2)
    upwind = tau * (grad(v) * previous + grad(q))
    inertia = u / step + grad(u) * previous
    galerkin = dot(inertia, v) + viscosity * inner(grad(u), grad(v)) - p * div(v) + q * div(u)

    def advance(matrix: Any, load: Any) -> System:
        return time_step(dirichlet, df.split(space.function(solved(matrix, load, factor=False)))[0], step)

    return System((galerkin + dot(inertia + grad(p), upwind)) * dx, dot(previous, v + upwind) / step * dx,
                  dirichlet, symmetric=False, advance=advance)


def transient_supg(edge: float, memo: Memo) -> System:
    """Equal orders at Re = 1000. The step shrinks with the mesh, to keep the Courant number near 5."""
    mesh = unstructured(meshes.SPHERE, edge, memo)
    _, y, z = df.SpatialCoordinate(mesh)
    space = Space(mesh, [vector(mesh, "P", 1), scalar(mesh, "P", 1)])
    return time_step(channel(space, 1), df.as_vector([16 * y * (1 - y) * z * (1 - z), 0, 0]),
                     df.Constant(0.15 * edge / PROBLEMS["transient_supg"].edge))
