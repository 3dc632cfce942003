"""Integration over the cells of a grid, and the elements' functions at its points."""
from itertools import product
from typing import Any

import numpy as np
from scipy.special import roots_sh_jacobi

from .elements import EDGE, FLUX, Element
from .grid import Grid

# The quantities of a scalar element. The derivative along an axis is ("derivative", axis). Vector elements
# have ("value", axis), and DIVERGENCE or ("curl", axis).
VALUE, FLUCTUATION, DIVERGENCE = ("value", 0), ("fluctuation", 0), ("divergence", 0)

Quantity = tuple[str, int]


def rule(dimension: int, box: bool, degree: int) -> tuple[Any, Any]:
    """Points and weights for products of two polynomials of this degree."""
    if degree == 1 and not box:
        near = (1 - (dimension + 2) ** -0.5) / (dimension + 1)
        points = near + (1 - (dimension + 1) * near) * np.eye(dimension + 1, dimension)
        return points, np.full(dimension + 1, 1 / np.prod(np.arange(1, dimension + 2)))
    # A simplex is a collapsed box, whose Jacobian becomes the weight of Jacobi's polynomials.
    lines = [roots_sh_jacobi(degree + 1, 1 if box else dimension - axis, 1) for axis in range(dimension)]
    points, weights = (np.array(list(product(*parts))) for parts in zip(*lines))
    if not box:
        points[:, 1:] *= np.cumprod(1 - points[:, :-1], axis=1)
    return points, weights.prod(axis=1)


def combined(factors: Any, reference: Any) -> Any:
    """Σ factors[cell, point, k]·reference[point, function, k]."""
    return sum(factors[:, :, None, k] * reference[:, :, k] for k in range(factors.shape[2]))


class Quadrature:
    """Its arrays are indexed by cell and point, and have length 1 along an index that does not matter."""

    def __init__(self, grid: Grid, degree: int) -> None:
        self.dimension = grid.dimension
        self.reference, weights = rule(grid.dimension, grid.box, degree)
        varying = self.reference if grid.box else self.reference[:1]
        self.jacobian = np.stack([grid.in_cells(grid.vertices, varying, axis)
                                  for axis in range(grid.dimension)], axis=3)
        self.inverse, self.determinant = np.linalg.inv(self.jacobian), np.linalg.det(self.jacobian)
        self.weights = abs(self.determinant) * weights
        self.points = grid.in_cells(grid.vertices, self.reference)
        self.volumes = self.weights.sum(axis=1, keepdims=True)
        self.cell_size = (self.volumes / grid.boxes_per_cell) ** (1 / grid.dimension)
        self.tables: dict[tuple[Element, Quantity], Any] = {}

    def table(self, shape: Element, quantity: Quantity) -> Any:
        """A quantity of each of an element's functions, by cell, point and function."""
        if (shape, quantity) not in self.tables:
            self.tables[shape, quantity] = self.tabulate(shape, *quantity)
        return self.tables[shape, quantity]

    def tabulate(self, shape: Element, name: str, axis: int) -> Any:
        values = shape.basis(self.reference)
        slopes = np.stack([shape.basis(self.reference, k) for k in range(self.dimension)], axis=3)
        piola = self.jacobian[:, :, axis % self.dimension] / self.determinant[:, :, None]
        if name == "derivative":
            return combined(self.inverse[..., axis], slopes[:, :, 0])
        if name == "fluctuation":
            return values[:, :, 0] - (self.weights @ values[:, :, 0] / self.volumes)[:, None]
        if name == "divergence":
            return np.trace(slopes, axis1=2, axis2=3) / self.determinant[:, :, None]
        if name == "curl":
            spin = slopes - slopes.swapaxes(2, 3)
            if self.dimension == 2:
                return spin[:, :, 1, 0] / self.determinant[:, :, None]
            return combined(piola, spin[:, :, [2, 0, 1], [1, 2, 0]])
        if shape.kind in (FLUX, EDGE):
            return combined(piola if shape.kind == FLUX else self.inverse[..., axis], values)
        return values[None, :, :, 0]
