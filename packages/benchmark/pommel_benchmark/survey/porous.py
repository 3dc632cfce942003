"""Flow through rigid and through elastic porous media."""
import numpy as np

from ..system import LinearSystem
from .forms import inner, known
from .setting import Setting, material, waves, with_pressure_level
from .solids import compliance, hooke, shear, supported, weight


def darcy(setting: Setting) -> LinearSystem:
    """Sources and sinks balance each other, as a sealed box needs."""
    choices, model = setting.choices, setting.model()
    flux, pressure = map(model.field, model.elements)
    if choices["boundary"] != "open":
        flux.fix(model.sides if choices["boundary"] == "sealed" else model.sides[2:])
    u, v, p, q = flux.trial, flux.test, pressure.trial, pressure.test
    resistance = known(1 / material(model)) * choices["anisotropy"] ** model.upwards
    source = model.at_centres(waves(model, 4))
    source -= np.average(source, weights=model.quadrature.volumes)
    residual = (inner(resistance * u.value, v.value) - p.value * v.div - q.value * (u.div - known(source))
                - v.value[0])
    return with_pressure_level(model, pressure, residual)


def biot(setting: Setting) -> LinearSystem:
    """A time step of a soil that drains at its top. Permeability and storage are relative to the modulus,
    and the permeability includes the step."""
    choices, model = setting.choices, setting.model()
    modulus, poisson = choices["modulus"], choices["Poisson"]
    displacement = supported(model)
    *middle, pressure = map(model.field, model.elements[1:])
    u, v, p, q = displacement.trial, displacement.test, pressure.trial, pressure.test
    mobility = choices["permeability"] / modulus * material(model) / choices.get("contrast", 1) ** 0.5
    residual = weight(model, v) - choices["storage"] / modulus * p.value * q.value
    if choices["fields"] == "total pressure":
        total, tested = middle[0].trial.value, middle[0].test.value
        residual += (modulus * shear(u, v) - total * v.div - tested * u.div
                     - compliance(poisson) / modulus * (total - p.value) * (tested - q.value))
    else:
        residual += hooke(u, v, modulus, poisson) - p.value * v.div - q.value * u.div
    if choices["fields"] == "flux":
        middle[0].fix(model.sides[:-1])
        z, w = middle[0].trial, middle[0].test
        return model.system(residual + known(1 / mobility) * inner(z.value, w.value) - p.value * w.div
                            - q.value * z.div)
    if model.elements[0] == model.elements[1]:
        # The stabilisation of equal orders acts as more permeability.
        mobility = mobility + model.quadrature.cell_size ** 2 / (4 * modulus * (2 + 1 / compliance(poisson)))
    pressure.fix(model.sides[-1:])
    return model.system(residual - known(mobility) * inner(p.grad, q.grad))
