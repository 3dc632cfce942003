"""Mixed function spaces, and NumPy's view of their unknowns."""
from functools import cached_property
from typing import Any

import dolfin as df
import numpy as np


def scalar(mesh: Any, family: str, degree: int) -> Any:
    """Also for the families whose basis functions are vectors."""
    return df.FiniteElement(family, mesh.ufl_cell(), degree)


def vector(mesh: Any, family: str, degree: int) -> Any:
    return df.VectorElement(family, mesh.ufl_cell(), degree)


def taylor_hood(mesh: Any) -> list[Any]:
    return [vector(mesh, "P", 2), scalar(mesh, "P", 1)]


def incidence(mesh: Any, upper: int, lower: int) -> Any:
    """For each entity of dimension `upper`, its entities of dimension `lower`."""
    count = mesh.init(upper)
    if upper == lower:
        return np.arange(count)[:, None]
    mesh.init(upper, lower)
    return np.array(mesh.topology()(upper, lower)()).reshape(count, -1)


def dofs_by_entity(functions: Any) -> dict[int, Any]:
    """For each dimension whose entities carry unknowns of a DOLFIN space, a row of them for each entity."""
    mesh, dofmap = functions.mesh(), functions.dofmap()
    return {dimension: np.array(dofmap.entity_dofs(mesh, dimension)).reshape(-1, width)
            for dimension in range(mesh.topology().dim() + 1) if (width := dofmap.num_entity_dofs(dimension))}


def cellwise(mesh: Any) -> tuple[Any, Any]:
    """A piecewise constant function, and the centres of the cells in the order of its values."""
    constants = df.FunctionSpace(mesh, "DG", 0)
    return df.Function(constants), constants.tabulate_dof_coordinates()


class Space:
    def __init__(self, mesh: Any, elements: list[Any]) -> None:
        self.mesh = mesh
        self.elements = elements
        self.dimension: int = mesh.topology().dim()
        self.functions = df.FunctionSpace(mesh, df.MixedElement(elements))
        self.size: int = self.functions.dim()
        self.trial = df.TrialFunctions(self.functions)
        self.test = df.TestFunctions(self.functions)
        self.coordinates = self.functions.tabulate_dof_coordinates()
        self.field = np.zeros(self.size, np.int32)
        self.component = np.zeros(self.size, np.int32)
        for index in range(1, len(elements)):
            self.field[self.functions.sub(index).dofmap().dofs()] = index
        # Only the first field is ever a vector of scalar elements.
        for axis in range(1, self.functions.sub(0).num_sub_spaces()):
            self.component[self.functions.sub(0).sub(axis).dofmap().dofs()] = axis

    @cached_property
    def cells_at(self) -> Any:
        """How many cells share each unknown."""
        counts = np.zeros(self.size)
        for dimension, dofs in dofs_by_entity(self.functions).items():
            counts[dofs] = np.bincount(incidence(self.mesh, self.dimension, dimension).ravel())[:, None]
        return counts

    @cached_property
    def boundary(self) -> tuple[Any, Any]:
        """The exterior facets, and their centres."""
        corners = incidence(self.mesh, self.dimension - 1, 0)
        sides = np.bincount(incidence(self.mesh, self.dimension, self.dimension - 1).ravel())
        facets = np.flatnonzero(sides == 1)
        return facets, self.mesh.coordinates()[corners[facets]].mean(axis=1)

    def function(self, values: Any) -> Any:
        result = df.Function(self.functions)
        result.vector()[:] = values
        return result


class Field:
    """One field in a space of its own, where a form on it alone assembles much faster."""

    def __init__(self, space: Space, index: int) -> None:
        own = df.FunctionSpace(space.mesh, space.elements[index])
        self.trial, self.test = df.TrialFunction(own), df.TestFunction(own)
        self.whole_size = space.size
        # Where each of its unknowns is in the mixed space.
        self.places = np.zeros(own.dim(), np.int32)
        mixed = dofs_by_entity(space.functions.sub(index))
        for dimension, dofs in dofs_by_entity(own).items():
            self.places[dofs] = mixed[dimension]
