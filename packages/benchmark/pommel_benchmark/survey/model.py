"""Fields on a grid, their boundary conditions, and the assembly of a form into a system."""
from collections import defaultdict
from dataclasses import dataclass
from itertools import product
from typing import Any, Callable, Iterable

import numpy as np
import scipy.sparse as sparse

from ..system import LinearSystem
from .draws import Choices
from .elements import EDGE, FLUX, SCALAR, Element, element
from .forms import Factor, Form, curl_of, known
from .grid import Grid, Numbering
from .quadrature import DIVERGENCE, FLUCTUATION, VALUE, Quadrature, Quantity

# A side of the box: an axis, and 0 or 1 for its end.
Side = tuple[int, int]
# Gives a scalar or a vector at each point. Points are shares of the extent, along the last index.
Profile = Callable[[Any], Any]


@dataclass
class Block:
    """A scalar component of a field, or all of a field of a vector element."""
    field: int
    component: int
    shape: Element
    numbering: Numbering
    fixed: Any
    prescribed: Any
    # False for the unknowns outside the field's part of the domain.
    present: Any


class Function:
    """The test or the trial function of a field."""

    def __init__(self, trial: bool, blocks: list[int], kind: str, dimension: int) -> None:
        def term(quantity: Quantity, block: int = blocks[0]) -> Any:
            return Form({(Factor(trial, block, quantity),): 1.0})

        axes = range(dimension)
        self.value: Any = np.array([term(("value", axis)) for axis in axes])
        if kind == FLUX:
            self.div = term(DIVERGENCE)
        elif kind == EDGE:
            self.curl = np.array([term(("curl", axis)) if dimension == 3 or axis == 2 else Form({})
                                  for axis in range(3)])
        elif len(blocks) == 1:
            self.value, self.fluctuation = term(VALUE), term(FLUCTUATION)
            self.grad: Any = np.array([term(("derivative", axis)) for axis in axes])
        else:
            self.value = np.array([term(VALUE, block) for block in blocks])
            self.grad = np.array([[term(("derivative", axis), block) for axis in axes] for block in blocks])
            self.div, self.curl = self.grad.trace(), curl_of(self.grad)


@dataclass(frozen=True)
class Field:
    trial: Function
    test: Function
    blocks: list[Block]

    def fix(self, sides: Iterable[Side], profile: Profile | None = None,
            component: int | None = None) -> None:
        """To zero, unless a profile of a nodal field is given."""
        for (axis, end), block in product(sides, self.blocks):
            if component in (None, block.component):
                chosen = block.numbering.unit[:, axis] == end
                block.fixed[chosen] = True
                values = profile(block.numbering.shares[chosen]) if profile else np.zeros(1)
                block.prescribed[chosen] = values[:, block.component] if values.ndim == 2 else values

    def restrict(self, cells: Any) -> None:
        for block in self.blocks:
            block.present[:] = False
            block.present[block.numbering.of_cells[cells]] = True


class Model:
    def __init__(self, choices: Choices, extent: Any, resolution: float, random: Any) -> None:
        self.choices = choices
        self.random = random
        self.grid = Grid(choices, extent, resolution, random)
        self.dimension = self.grid.dimension
        self.elements: list[str] = choices["elements"].split("-")
        self.degree = int(next(filter(str.isdigit, self.elements[0])))
        # Bubbles are integrated only as well as a quadratic's products, which is enough for their gradients.
        self.quadrature = Quadrature(self.grid, 2 if self.elements[0].endswith("b") else self.degree)
        self.sides: list[Side] = [(axis, end) for axis in range(self.dimension) for end in (0, 1)]
        self.upwards = np.eye(self.dimension)[-1]
        self.blocks: list[Block] = []
        self.numberings: dict[Element, Numbering] = {}

    def field(self, name: str, vector: bool = False) -> Field:
        """Adds a field. `vector` gives a scalar element one component for each axis."""
        shape = element(name, self.dimension)
        if shape not in self.numberings:
            self.numberings[shape] = Numbering(self.grid, shape)
        numbering, first = self.numberings[shape], len(self.blocks)
        index, size = self.blocks[-1].field + 1 if self.blocks else 0, numbering.size
        for component in range(self.dimension if vector and shape.kind == SCALAR else 1):
            self.blocks.append(Block(index, component, shape, numbering, np.zeros(size, bool), np.zeros(size),
                                     np.ones(size, bool)))
        trial, test = (Function(role, list(range(first, len(self.blocks))), shape.kind, self.dimension)
                       for role in (True, False))
        return Field(trial, test, self.blocks[first:])

    def at_points(self, profile: Profile) -> Any:
        return profile(self.quadrature.points / self.grid.extent)

    def at_centres(self, profile: Profile) -> Any:
        return profile(self.quadrature.points.mean(axis=1, keepdims=True) / self.grid.extent)

    def gradient(self, profile: Profile) -> Any:
        """By differences, which suffice for a state to linearise about."""
        step = 1e-7
        points, here = self.quadrature.points, self.at_points(profile)
        return known(np.stack([(profile((points + step * axis) / self.grid.extent) - here) / step
                               for axis in np.eye(self.dimension)], axis=-1))

    def cell_matrices(self, rows: Block, columns: Block, terms: dict[Quantity, list[Any]]) -> Any:
        table, weights = self.quadrature.table, self.quadrature.weights
        result = np.zeros((*rows.numbering.of_cells.shape, columns.numbering.of_cells.shape[1]))
        for tested, partners in terms.items():
            weighted = sum((weights * coefficient)[:, :, None] * table(columns.shape, quantity)
                           for quantity, coefficient in partners)
            result += table(rows.shape, tested).swapaxes(1, 2) @ weighted
        return result

    def block_matrix(self, rows: Block, columns: Block, terms: dict[Quantity, list[Any]]) -> Any:
        values = self.cell_matrices(rows, columns, terms)
        places = np.broadcast_arrays(rows.numbering.of_cells[:, :, None], columns.numbering.of_cells[:, None])
        return sparse.csr_matrix((values.ravel(), (places[0].ravel(), places[1].ravel())),
                                 (rows.numbering.size, columns.numbering.size))

    def vector(self, form: Form) -> Any:
        """Assembles the terms that have no trial function."""
        parts = [np.zeros(block.numbering.size) for block in self.blocks]
        for (test, *trial), coefficient in form.terms.items():
            if not trial:
                block, weights = self.blocks[test.block], self.quadrature.weights * coefficient
                values = (weights[:, :, None] * self.quadrature.table(block.shape, test.quantity)).sum(axis=1)
                parts[test.block] += np.bincount(block.numbering.of_cells.ravel(), values.ravel())
        return np.concatenate(parts)

    def matrix(self, form: Form) -> Any:
        pairs: dict[tuple[int, int], dict[Quantity, list[Any]]] = defaultdict(lambda: defaultdict(list))
        for (test, *trials), coefficient in form.terms.items():
            for trial in trials:
                pairs[test.block, trial.block][test.quantity].append((trial.quantity, coefficient))
        coupled = {(self.blocks[i].field, self.blocks[j].field) for i, j in pairs}

        def part(i: int, j: int) -> Any:
            rows, columns = self.blocks[i], self.blocks[j]
            if self.choices["pattern"] == "all pairs" or (rows.field, columns.field) in coupled:
                return self.block_matrix(rows, columns, pairs[i, j])
            return sparse.csr_matrix((rows.numbering.size, columns.numbering.size))

        indices = range(len(self.blocks))
        return sparse.bmat([[part(i, j) for j in indices] for i in indices], "csr")

    def system(self, residual: Form) -> LinearSystem:
        """The equations "residual = 0", by block. The Dirichlet conditions are noted, but not yet imposed."""
        def labels(block: Block) -> dict[str, Any]:
            numbering, ones = block.numbering, np.ones(block.numbering.size, np.int32)
            return {"field": block.field * ones, "component": block.component * ones, "fixed": block.fixed,
                    "coordinates": numbering.coordinates, "prescribed": block.prescribed,
                    "place": numbering.place, "present": block.present}

        return LinearSystem(self.matrix(residual), -self.vector(residual),
                            joined([labels(block) for block in self.blocks]))


def joined(parts: list[dict[str, Any]]) -> dict[str, Any]:
    return {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}


def with_multipliers(system: LinearSystem, constraints: Any, gaps: Any, at: Any) -> LinearSystem:
    """Adds the equations constraints·x = gaps, and a field of multipliers that lie `at` these unknowns."""
    labels = {name: values[at] for name, values in system.unknowns.items()}
    labels["field"][:] = system.unknowns["field"].max() + 1
    labels["fixed"][:], labels["prescribed"][:], labels["present"][:] = False, 0, True
    return LinearSystem(sparse.bmat([[system.matrix, constraints.T], [constraints, None]], "csr"),
                        np.r_[system.load, gaps], joined([system.unknowns, labels]))
