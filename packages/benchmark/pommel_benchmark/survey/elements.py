"""Finite elements on the unit simplex and the unit box.

An element is a space of polynomials, and for each unknown a point and a direction in which it is the value.
Names are a family and a degree: P and Q (Lagrange; a final b adds a bubble), DP (discontinuous), CR
(Crouzeix-Raviart), RT and RTQ (Raviart-Thomas), BDM (Brezzi-Douglas-Marini), N and NQ (Nédélec)."""
import re
from dataclasses import dataclass
from functools import lru_cache
from itertools import combinations, product
from typing import Any, Callable

import numpy as np

SCALAR, FLUX, EDGE = "scalar", "flux", "edge"

# A sum of terms, each with its factor, its powers of the coordinates, and the component that it is in.
Polynomial = list[tuple[float, Any, int]]
# The point and the direction of an unknown.
Functional = tuple[Any, Any]


def powers(dimension: int, degree: int, box: bool = False) -> Any:
    every = np.array(list(product(range(degree + 1), repeat=dimension)))
    return every if box else every[every.sum(axis=1) <= degree]


def monomials(exponents: Any, components: int = 1) -> list[Polynomial]:
    return [[(1, power, component)] for power in exponents for component in range(components)]


def evaluate(span: list[Polynomial], points: Any, axis: int | None) -> Any:
    """The values, or their derivatives along an axis, by point, polynomial and component."""
    result = np.zeros((len(points), len(span), 1 + max(term[2] for terms in span for term in terms)))
    for index, terms in enumerate(span):
        for factor, power, component in terms:
            if axis is not None:
                factor, power = factor * power[axis], np.maximum(power - (np.arange(len(power)) == axis), 0)
            result[:, index, component] += factor * (points ** power).prod(axis=1)
    return result


@dataclass(frozen=True, eq=False)
class Element:
    kind: str
    # The highest degree of its polynomials; on a box, in any one coordinate.
    degree: int
    span: list[Polynomial]
    functionals: list[Functional]

    @property
    def points(self) -> Any:
        return np.array([point for point, _ in self.functionals])

    def basis(self, points: Any, axis: int | None = None) -> Any:
        """As `evaluate`, for the functions that are 1 for one unknown and 0 for the others."""
        directions = np.array([direction for _, direction in self.functionals])
        measured = np.einsum("ijm,im->ij", evaluate(self.span, self.points, None), directions)
        return np.einsum("qjm,ji->qim", evaluate(self.span, points, axis), np.linalg.inv(measured))


def nodal(degree: int, span: list[Polynomial], points: Any) -> Element:
    return Element(SCALAR, degree, span, [(point, [1]) for point in points])


def lagrange(dimension: int, degree: int, box: bool, bubble: bool) -> Element:
    exponents = powers(dimension, degree, box)
    if not bubble:
        return nodal(degree, monomials(exponents), exponents / degree)
    ones = np.ones(dimension, int)
    hump: Polynomial = [(1, ones, 0), *((-1, ones + unit, 0) for unit in np.eye(dimension, dtype=int))]
    return nodal(dimension + 1, [*monomials(exponents), hump], [*exponents / degree, ones / (dimension + 1)])


def discontinuous(dimension: int, degree: int) -> Element:
    """Its points lie inside the cell, so that no neighbour shares them."""
    exponents = powers(dimension, degree)
    return nodal(degree, monomials(exponents), (1 + 4 * exponents) / 8)


def sides(dimension: int, corners: int) -> list[Any]:
    """The edges, faces or facets of the simplex. Neighbours list the corners that they share in one order."""
    return [np.array(side) for side in combinations(powers(dimension, 1), corners)]


def spread(side: Any, degree: int) -> Any:
    """The points that determine a polynomial of degree 0 or 1 on a side."""
    return (side.sum(axis=0) + side) / (len(side) + 1) if degree else [side.mean(axis=0)]


def normal(facet: Any) -> Any:
    tangents = facet[1:] - facet[0]
    return np.cross(*tangents) if len(tangents) == 2 else tangents[0, ::-1] * [1, -1]


def simplex_flux(dimension: int, degree: int, full: bool) -> Element:
    """`full` gives BDM, of degree 1. Otherwise it is RT, of degree 1 or 2."""
    axes, lower = np.eye(dimension, dtype=int), powers(dimension, degree - 1 + full)
    functionals = [(point, normal(facet)) for facet in sides(dimension, dimension)
                   for point in spread(facet, degree - 1 + full)]
    functionals += [(np.full(dimension, 1 / (dimension + 1)), axis) for axis in axes if degree == 2]
    radial: list[Polynomial] = [[(1, power + axes[i], i) for i in range(dimension)]
                                for power in lower if power.sum() == degree - 1 and not full]
    return Element(FLUX, degree, monomials(lower, dimension) + radial, functionals)


def simplex_edge(dimension: int, degree: int) -> Element:
    """Of the first kind, and of degree 1 or 2."""
    axes, lower = np.eye(dimension, dtype=int), powers(dimension, degree - 1)
    functionals = [(point, edge[1] - edge[0]) for edge in sides(dimension, 2)
                   for point in spread(edge, degree - 1)]
    functionals += [(face.mean(axis=0), corner - face[0]) for face in sides(dimension, 3)
                    for corner in face[1:] if degree == 2]
    # Of the three rotations times the coordinate along their own axis, any two span the third.
    rotations: list[Polynomial] = [
        [(1, power + axes[j], i), (-1, power + axes[i], j)] for i, j in combinations(range(dimension), 2)
        for power in lower if power.sum() == degree - 1 and not power[:i].any()]
    return Element(EDGE, degree, monomials(lower, dimension) + rotations, functionals)


def box_vector(dimension: int, kind: str) -> Element:
    """Of the lowest order. A flux varies only along its own direction, and an edge field only across it."""
    span: list[Polynomial] = []
    functionals = []
    for component, axis in enumerate(np.eye(dimension, dtype=int)):
        varies = axis if kind == FLUX else 1 - axis
        for power in np.unique(powers(dimension, 1, box=True) * varies, axis=0):
            span.append([(1, power, component)])
            functionals.append((np.where(varies, power, 0.5), axis))
    return Element(kind, 1, span, functionals)


@lru_cache(maxsize=None)
def element(name: str, dimension: int) -> Element:
    family, digit, bubble = re.split(r"(\d)", name)
    degree = int(digit)
    makers: dict[str, Callable[[], Element]] = {
        "P": lambda: lagrange(dimension, degree, False, bool(bubble)),
        "Q": lambda: lagrange(dimension, degree, True, False),
        "DP": lambda: discontinuous(dimension, degree),
        "CR": lambda: nodal(1, monomials(powers(dimension, 1)),
                            [facet.mean(axis=0) for facet in sides(dimension, dimension)]),
        "RT": lambda: simplex_flux(dimension, degree, False),
        "BDM": lambda: simplex_flux(dimension, degree, True),
        "N": lambda: simplex_edge(dimension, degree),
        "RTQ": lambda: box_vector(dimension, FLUX),
        "NQ": lambda: box_vector(dimension, EDGE)}
    return makers[family]()
