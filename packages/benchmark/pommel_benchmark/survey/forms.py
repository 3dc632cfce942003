"""Integrands, as polynomials in the test and trial functions. Vectors and tensors are arrays of them."""
from typing import Any, NamedTuple

import numpy as np

from .quadrature import Quantity


class Factor(NamedTuple):
    trial: bool
    # The index of a scalar component, or of a whole field of a vector element.
    block: int
    quantity: Quantity


class Form:
    def __init__(self, terms: dict[tuple[Factor, ...], Any]) -> None:
        # The coefficient of each product, as a number or by cell and point. The test function comes first.
        self.terms = terms

    def __add__(self, other: Any) -> Any:
        if isinstance(other, np.ndarray):
            return NotImplemented
        terms = dict(self.terms)
        for factors, coefficient in as_form(other).terms.items():
            terms[factors] = terms[factors] + coefficient if factors in terms else coefficient
        return Form(terms)

    def __mul__(self, other: Any) -> Any:
        if isinstance(other, np.ndarray):
            return NotImplemented
        products = (Form({tuple(sorted(left + right)): first * second}) for left, first in self.terms.items()
                    for right, second in as_form(other).terms.items())
        return sum(products, Form({}))

    __radd__ = __add__
    __rmul__ = __mul__

    def __neg__(self) -> Any:
        return self * -1

    def __sub__(self, other: Any) -> Any:
        return self + -other

    def __rsub__(self, other: Any) -> Any:
        return -self + other


def as_form(value: Any) -> Form:
    """Zero has no terms, so that it couples nothing."""
    return value if isinstance(value, Form) else Form({(): value} if value else {})


def known(values: Any) -> Any:
    """A scalar, vector or tensor from an array whose first indices are the cell and the point."""
    if values.ndim == 2:
        return Form({(): np.ascontiguousarray(values)})
    return np.array([known(values[:, :, index]) for index in range(values.shape[2])])


def inner(left: Any, right: Any) -> Any:
    return (left * right).sum()


def strain(gradient: Any) -> Any:
    return 0.5 * (gradient + gradient.T)


def cross(left: Any, right: Any) -> Any:
    """A vector of the plane counts as one in space."""
    a, b = ([*vector, 0][:3] for vector in (left, right))
    return np.array([a[i - 2] * b[i - 1] - a[i - 1] * b[i - 2] for i in range(3)])


def curl_of(gradient: Any) -> Any:
    """It has three components, also in the plane."""
    full = np.zeros((3, 3), object)
    full[:len(gradient), :len(gradient)] = gradient
    return np.array([full[i - 1, i - 2] - full[i - 2, i - 1] for i in range(3)])
