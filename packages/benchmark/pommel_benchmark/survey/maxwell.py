"""Maxwell's equations on edge elements, with a multiplier for the divergence."""
import numpy as np

from ..system import LinearSystem
from .forms import inner, known
from .setting import Setting, material


def maxwell(setting: Setting) -> LinearSystem:
    """Magnetostatics, a time-harmonic wave, or a time step of eddy currents in the lower half."""
    choices, model = setting.choices, setting.model()
    field, gauge = map(model.field, model.elements)
    for one in (field, gauge):
        one.fix(model.sides if choices["boundary"] == "conductor" else model.sides[1:])
    u, v, p, q = field.trial, field.test, gauge.trial, gauge.test
    conductor = model.at_centres(lambda points: points[..., -1] < 0.5)
    mass = known(choices.get("conductivity", 0.0) * conductor - choices.get("wavenumber", 0) ** 2)
    current = known(model.at_points(lambda points: np.sin(3 * np.roll(points, 1, axis=-1)) + points ** 2))
    # A wave gets the smaller permeability, or the contrast would multiply its wavenumber.
    reluctivity = material(model) ** (1 if "wavenumber" in choices else -1)
    return model.system(known(reluctivity) * inner(u.curl, v.curl) + inner(mass * u.value - current, v.value)
                        + inner(p.grad, v.value) + inner(u.value, q.grad))
