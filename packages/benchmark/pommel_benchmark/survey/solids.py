"""Elastic solids with a pressure."""
from typing import Any

from ..system import LinearSystem
from .forms import inner, known, strain
from .model import Field, Function, Model
from .setting import Setting, material

CANTILEVER_LENGTH = 4
# Of the height, for a prescribed displacement, and of the modulus, for a weight.
LOADING = 0.01


def compliance(poisson: float) -> float:
    """The shear modulus over Lamé's λ."""
    return (1 - 2 * poisson) / (2 * poisson)


def shear(u: Function, v: Function) -> Any:
    return 2 * inner(strain(u.grad), v.grad)


def hooke(u: Function, v: Function, modulus: float, poisson: float) -> Any:
    return modulus * (shear(u, v) + 1 / compliance(poisson) * u.div * v.div)


def pressure_stabilisation(model: Model, pressure: Field, modulus: Any) -> Any:
    """For equal orders. The modulus or viscosity is given for each cell."""
    p, q, kind = pressure.trial, pressure.test, model.choices.get("stabilisation")
    if kind == "projection":
        return known(1 / modulus) * p.fluctuation * q.fluctuation
    return known(model.quadrature.cell_size ** 2 / (12 * modulus)) * inner(p.grad, q.grad) if kind else 0


def supported(model: Model) -> Field:
    """Adds a displacement, held as the draw says."""
    displacement, boundary = model.field(model.elements[0], vector=True), model.choices["boundary"]
    *walls, base, top = model.sides
    displacement.fix([walls[0] if boundary == "cantilever" else base])
    if boundary == "rollers":
        for side in walls:
            displacement.fix([side], component=side[0])
    elif boundary == "pressed":
        displacement.fix([top], lambda points: -LOADING * points * model.upwards)
    return displacement


def weight(model: Model, v: Function) -> Any:
    density = model.at_points(lambda points: 1 + points[..., 0])
    return LOADING * model.choices["modulus"] * known(density) * v.value[-1]


def elasticity(setting: Setting) -> LinearSystem:
    """Herrmann's form, whose pressure block vanishes for an incompressible solid."""
    choices = setting.choices
    model = setting.model(CANTILEVER_LENGTH if choices["boundary"] == "cantilever" else 1)
    displacement, pressure = supported(model), model.field(model.elements[1])
    u, v, p, q = displacement.trial, displacement.test, pressure.trial, pressure.test
    modulus = choices["modulus"] * material(model)
    return model.system(known(modulus) * shear(u, v) - p.value * v.div - q.value * u.div + weight(model, v)
                        - compliance(choices["Poisson"]) * known(1 / modulus) * p.value * q.value
                        - pressure_stabilisation(model, pressure, modulus))
