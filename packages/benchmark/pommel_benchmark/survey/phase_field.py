"""The separation of two phases."""
import numpy as np

from ..system import LinearSystem
from .forms import inner, known
from .setting import Setting, waves


def cahn_hilliard(setting: Setting) -> LinearSystem:
    """The first Newton step of backward Euler, with the energy (c² − 1)²/4 + width²·|∇c|²/2."""
    choices, model = setting.choices, setting.model()
    concentration, potential = map(model.field, model.elements)
    c, mu, width = concentration.trial, potential.trial, choices["width"]
    noise = model.at_points(waves(model))
    state = np.tanh(noise / (8 * width)) if choices["state"] == "separated" else 0.2 + 0.1 * noise
    mobility = known(1.01 - state ** 2) if choices["mobility"] == "degenerate" else 1
    step, change = choices["step over width²"] * width ** 2, c.value - known(state)
    tests = (concentration.test, potential.test)
    q, v = tests if choices["rows"] == "mass first" else tests[::-1]
    transport = change * q.value + step * mobility * inner(mu.grad, q.grad)
    slope = known(state ** 3 - state) + known(3 * state ** 2 - 1) * change
    return model.system(transport + (mu.value - slope) * v.value - width ** 2 * inner(c.grad, v.grad))
