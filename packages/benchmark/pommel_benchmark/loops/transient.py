"""Time steps."""
import math
from dataclasses import replace
from typing import Any, Iterator

import dolfin as df
import numpy as np
from dolfin import dot, dx, grad

from ..corpus import meshes
from ..corpus.assembly import System
from ..corpus.convection import time_step
from ..corpus.dirichlet import channel
from ..corpus.memo import Memo
from ..corpus.porous import biot
from ..corpus.spaces import Space, scalar, vector
from ..corpus.stepping import Step, solved
from ..corpus.stokes import creeping_flow, quadratic
from .loop import Loop

# The inflow is within 2% of its final speed after four times as many steps.
RISE_STEPS = 2.5


def started_from_rest(system: System, peak: float, count: int, earlier: list[Any],
                      factor: bool) -> Iterator[Step]:
    """Flow in a channel. The forms read the last solutions from the functions `earlier`, newest first."""
    for step in range(1, count + 1):
        inflow = channel(system.dirichlet.space, peak * (1 - math.exp(-step / RISE_STEPS)))
        matrix, load = replace(system, dirichlet=inflow).assemble()
        solution = solved(matrix, load, factor)
        yield matrix, load, solution
        for function, values in zip(earlier, [solution, *(one.vector().get_local() for one in earlier)]):
            function.vector()[:] = values


def wake(edge: float, memo: Memo) -> Loop:
    """The cylinder at Re = 100, by second-order backward differences with an extrapolated wind."""
    space, step = quadratic(meshes.unstructured(meshes.CYLINDER, edge, memo)), df.Constant(0.01)
    earlier = [df.Function(space.functions) for _ in range(2)]
    last, before = (df.split(function)[0] for function in earlier)
    u, v = space.trial[0], space.test[0]
    stokes = creeping_flow(channel(space, 0), viscosity=1e-3, force=(4 * last - before) / (2 * step))
    inertia = dot(3 * u / (2 * step) + grad(u) * (2 * last - before), v) * dx
    system = replace(stokes, bilinear=stokes.bilinear + inertia)
    return Loop(space.field, started_from_rest(system, 1.5, 30, earlier, factor=True), warm=True)


def duct(edge: float, memo: Memo) -> Loop:
    """The steps of the corpus's `transient_supg`."""
    mesh = meshes.unstructured(meshes.SPHERE, edge, memo)
    space = Space(mesh, [vector(mesh, "P", 1), scalar(mesh, "P", 1)])
    last = df.Function(space.functions)
    system = time_step(channel(space, 0), df.split(last)[0], df.Constant(0.1))
    return Loop(space.field, started_from_rest(system, 1, 20, [last], factor=False), warm=True)


def consolidation(edge: float, memo: Memo) -> Loop:
    """The corpus's `biot` under a load that swells and eases. K never changes."""
    system, count = biot(edge, memo), 30
    field = system.dirichlet.space.field

    def steps() -> Iterator[Step]:
        (matrix, traction), solution = system.assemble(), np.zeros(len(field))
        for step in range(1, count + 1):
            # Without the flux, the pressure's rows of K give the fluid that the soil held before.
            content = (field == 2) * (matrix @ (solution * (field != 1)))
            load = math.sin(math.pi * step / (count + 1)) ** 2 * traction + content
            solution = solved(matrix, load)
            yield matrix, load, solution

    return Loop(field, steps(), warm=True)
