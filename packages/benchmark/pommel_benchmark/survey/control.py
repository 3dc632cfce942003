"""Optimisation under a partial differential equation."""
from typing import Any

from ..system import LinearSystem
from .flow import vortex
from .forms import inner, known
from .model import Function
from .setting import Setting, waves


def control(setting: Setting) -> LinearSystem:
    """A source steers diffusion, perhaps with convection, towards a discontinuous target. The fields are
    state, control and adjoint. With two elements, the control has been eliminated."""
    choices, model = setting.choices, setting.model()
    state, *controls, adjoint = map(model.field, model.elements)
    for field in (state, adjoint):
        field.fix(model.sides if choices["boundary"] == "all sides" else model.sides[:1])
    wind = choices.get("Péclet", 0) * known(model.at_points(vortex))

    def transport(y: Function, p: Function) -> Any:
        return inner(y.grad, p.grad + p.value * wind)

    target = known(1.0 * (model.at_centres(waves(model, 4)) > 0))
    seen = 1
    if choices["observed"] == "in part":
        seen = known(model.at_centres(lambda points: 1.0 * (points[..., 0] > 0.5)))
    residual = (seen * (state.trial.value - target) * state.test.value + transport(state.test, adjoint.trial)
                + transport(state.trial, adjoint.test))
    p, q, cost = adjoint.trial.value, adjoint.test.value, choices["regularisation"]
    if not controls:
        return model.system(residual - 1 / cost * p * q)
    u, w = controls[0].trial.value, controls[0].test.value
    return model.system(residual + (cost * u - p) * w - u * q)
