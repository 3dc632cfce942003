"""Newton's and Picard's iterations."""
from typing import Iterator

import dolfin as df
from dolfin import grad, inner, sym

from ..corpus import meshes
from ..corpus.convection import flow_past_sphere, heated_square
from ..corpus.dirichlet import Dirichlet, planes
from ..corpus.memo import Memo
from ..corpus.stepping import SteadyProblem, Step, solved
from ..corpus.stokes import creeping_flow, quadratic
from .loop import Loop

PICARD_STEPS = 15
GLEN_EXPONENT = 3
# Keeps the viscosity finite where the ice does not deform.
LEAST_STRAIN_RATE = 1e-5


def from_rest(problem: SteadyProblem, edge: float) -> Loop:
    dirichlet = problem.discretise(edge)
    return Loop(dirichlet.space.field, problem.steps(dirichlet), warm=False)


def continuation(edge: float, memo: Memo) -> Loop:
    return from_rest(flow_past_sphere(memo), edge)


def heating(edge: float, memo: Memo) -> Loop:
    return from_rest(heated_square(memo), edge)


def glacier(edge: float, memo: Memo) -> Loop:
    """A slab of ice, frozen to a slope, creeps by Glen's law. The first step has a uniform viscosity."""
    space = quadratic(meshes.unstructured(meshes.BEAM, edge, memo))
    state, least = df.Function(space.functions), df.Constant(1)
    strain_rate = sym(grad(df.split(state)[0]))
    viscosity = (inner(strain_rate, strain_rate) / 2 + least ** 2) ** ((1 / GLEN_EXPONENT - 1) / 2)
    system = creeping_flow(Dirichlet(space).fix(0, planes(2, 0)), True, viscosity, df.Constant([0.25, 0, -1]))

    def steps() -> Iterator[Step]:
        for _ in range(PICARD_STEPS):
            matrix, load = system.assemble()
            solution = solved(matrix, load)
            yield matrix, load, solution
            state.vector()[:] = solution
            least.assign(LEAST_STRAIN_RATE)

    return Loop(space.field, steps(), warm=True)
