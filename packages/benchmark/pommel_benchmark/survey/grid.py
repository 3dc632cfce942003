"""A structured mesh of boxes or simplices, mapped from the unit square or cube."""
import math
from itertools import permutations
from typing import Any

import numpy as np

from .draws import Choices
from .elements import Element, element, powers

# The most that an inner vertex moves along each axis, in cells. More could turn a tetrahedron inside out.
JITTER = 0.15
# The points of all elements lie on a lattice with this many steps in a cell.
LATTICE = 24


def graded(points: Any, ratio: float) -> Any:
    """Cells keep their shape, and shrink by about `ratio` towards the corner at the origin."""
    distance = points.max(axis=1, keepdims=True)
    return points * (1 + (ratio - 1) * distance) / ratio


def stretched(points: Any, aspect: float) -> Any:
    """Boundary layers at both ends of the last axis, in which cells are up to `aspect` times too flat."""
    rates = np.linspace(0.1, 6, 600)
    rate = np.interp(aspect, np.sinh(2 * rates) / (2 * rates), rates)
    return np.c_[points[:, :-1], (1 + np.tanh(rate * (2 * points[:, -1] - 1)) / np.tanh(rate)) / 2]


class Grid:
    def __init__(self, choices: Choices, extent: Any, resolution: float, random: Any) -> None:
        """`resolution` is the number of cells along a unit of length."""
        self.extent = np.array(extent, float)
        self.dimension = dimension = len(extent)
        self.box = "Q" in choices["elements"]
        self.corner_element = element(self.lagrange(1), dimension)
        # The axes round differently, which gives more sizes to choose from.
        rounding = np.linspace(0.2, 0.8, dimension)
        self.divisions: Any = np.maximum(2, resolution * self.extent + rounding).astype(int)
        self.lattice = np.indices(self.divisions + 1).reshape(dimension, -1).T
        origins = np.indices(self.divisions).reshape(dimension, -1).T
        pattern = self.cells_of_a_box()
        corners = (origins[:, None, None] + pattern).reshape(-1, *pattern.shape[1:])
        self.cells: Any = np.ravel_multi_index(tuple(np.moveaxis(corners, 2, 0)), self.divisions + 1)
        self.vertices = self.mapped(choices, random) * self.extent

    def lagrange(self, degree: int) -> str:
        return f"{'Q' if self.box else 'P'}{degree}"

    def cells_of_a_box(self) -> Any:
        """Kuhn's simplices are the paths from the first corner to the last, so their vertices ascend."""
        if self.box:
            return powers(self.dimension, 1, box=True)[None]
        steps = np.array(list(permutations(np.eye(self.dimension, dtype=int))))
        return np.pad(steps.cumsum(axis=1), ((0, 0), (1, 0), (0, 0)))

    def mapped(self, choices: Choices, random: Any) -> Any:
        points = self.lattice.astype(float)
        if choices["jittered"]:
            inner = ((self.lattice > 0) & (self.lattice < self.divisions)).all(axis=1)
            points[inner] += random.uniform(-JITTER, JITTER, points[inner].shape)
        points /= self.divisions
        if choices["mesh"] == "graded":
            return graded(points, choices["grading"])
        return stretched(points, choices["aspect"]) if choices["mesh"] == "stretched" else points

    def in_cells(self, at_vertices: Any, points: Any, axis: int | None = None) -> Any:
        """Interpolates to the same reference points in each cell, or differentiates there."""
        return self.corner_element.basis(points, axis)[:, :, 0] @ at_vertices[self.cells].astype(float)

    @property
    def boxes_per_cell(self) -> float:
        return 1 if self.box else 1 / math.factorial(self.dimension)


class Numbering:
    """The unknowns of one element on a grid. Cells share those that have the same place."""

    def __init__(self, grid: Grid, shape: Element) -> None:
        points, last = shape.points, LATTICE * grid.divisions
        steps = np.rint(LATTICE * grid.in_cells(grid.lattice, points)).astype(int)
        places: Any = np.ravel_multi_index(tuple(np.moveaxis(steps, 2, 0)), last + 1)
        repeats = [(points[:index] == point).all(axis=1).sum() for index, point in enumerate(points)]
        _, first, numbers = np.unique((grid.dimension * places + repeats).ravel(), return_index=True,
                                      return_inverse=True)
        self.size = len(first)
        self.of_cells = numbers.reshape(places.shape).astype(np.int32)
        # Ascends with the position, and is equal for all unknowns at one point.
        self.place = places.ravel()[first]
        # The position before the mapping, which is exactly 0 or 1 on the boundary.
        self.unit = steps.reshape(-1, grid.dimension)[first] / last
        self.coordinates = grid.in_cells(grid.vertices, points).reshape(-1, grid.dimension)[first]
        self.shares = self.coordinates / grid.extent
