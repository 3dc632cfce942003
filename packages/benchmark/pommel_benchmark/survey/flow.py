"""Incompressible flow, alone and with heat, a magnetic field or a solid. The states are analytic."""
from typing import Any

import numpy as np

from ..system import LinearSystem
from .forms import cross, curl_of, inner, known, strain
from .model import Model, Profile
from .setting import Setting, material, with_pressure_level
from .solids import hooke, pressure_stabilisation

CHANNEL_LENGTH = 2
# The speed of natural convection, over that of free fall.
BUOYANT_SPEED = 0.25


def hump(points: Any) -> Any:
    """1 in the middle, and 0 where any of these coordinates is 0 or 1."""
    return (4 * points * (1 - points)).prod(axis=-1)


def along_x(speed: Any, dimension: int) -> Any:
    return speed[..., None] * np.eye(dimension)[0]


def poiseuille(points: Any) -> Any:
    return along_x(hump(points[..., 1:]), points.shape[-1])


def lid(points: Any) -> Any:
    return along_x(hump(points[..., :-1]), points.shape[-1])


def vortex(points: Any, length: float = 1) -> Any:
    """The curl of 16·x²(1 − x)²·z²(z − 1), which is free of divergence and moves with the lid."""
    x, z = points[..., 0], points[..., -1]
    result = np.zeros(points.shape)
    result[..., 0] = 16 * (x * (1 - x)) ** 2 * z * (3 * z - 2)
    result[..., -1] = 32 / length * x * (1 - x) * (1 - 2 * x) * z ** 2 * (1 - z)
    return result * hump(points[..., 1:-1])[..., None]


def disturbed_channel(points: Any) -> Any:
    return poiseuille(points) + 0.5 * vortex(points, CHANNEL_LENGTH)


class Flow:
    """Velocity and pressure, with their boundary conditions and the terms that all flows share."""

    def __init__(self, setting: Setting, speed: float = 1) -> None:
        self.choices = setting.choices
        channel = self.choices["boundary"] == "channel"
        self.model: Model = setting.model(CHANNEL_LENGTH if channel else 1)
        self.velocity = self.model.field(self.model.elements[0], vector=True)
        self.pressure = self.model.field(self.model.elements[1])
        self.state: Profile = disturbed_channel if channel else lambda points: speed * vortex(points)
        self.spacing = self.model.quadrature.cell_size / self.model.degree
        self.rate = 1 / self.choices.get("time step", np.inf)
        if channel:
            self.velocity.fix(self.model.sides[2:])
            self.velocity.fix([(0, 0)], poiseuille)
        elif self.choices["boundary"] == "cavity":
            self.velocity.fix(self.model.sides)
            self.velocity.fix(self.model.sides[-1:], lambda points: speed * lid(points))
        else:
            for side in self.model.sides:
                self.velocity.fix([side], component=side[0])

    def viscous(self, viscosity: Any) -> Any:
        u, v, p, q = self.velocity.trial, self.velocity.test, self.pressure.trial, self.pressure.test
        stress = 2 * strain(u.grad) if self.choices["form"] == "stress" else u.grad
        return (viscosity * inner(stress, v.grad) + self.choices.get("grad-div", 0) * u.div * v.div
                - p.value * v.div - q.value * u.div)

    def creeping(self, viscosity: Any, drag: Any) -> LinearSystem:
        """Both coefficients are given for each cell. A varying weight drives the flow too."""
        u, v = self.velocity.trial, self.velocity.test
        weight = known(self.model.at_points(lambda points: 10 * hump(points) * points[..., 0]))
        effective = viscosity + drag * self.spacing ** 2 / 12
        residual = (self.viscous(known(viscosity)) + weight * v.value[-1]
                    - pressure_stabilisation(self.model, self.pressure, effective))
        if drag.any():
            residual += known(drag) * inner(u.value, v.value)
        return with_pressure_level(self.model, self.pressure, residual)

    def upwinding(self, diffusion: float) -> Any:
        """Shakib's time scale τ."""
        speed = np.linalg.norm(self.model.at_centres(self.state), axis=2)
        return known(((2 * self.rate) ** 2 + (2 * speed / self.spacing) ** 2
                      + (12 * diffusion / self.spacing ** 2) ** 2) ** -0.5)

    def navier_stokes(self, viscosity: float, force: Any = 0) -> Any:
        """The equations for the next iterate. The stabilisations see no second derivatives."""
        model, u, v, q = self.model, self.velocity.trial, self.velocity.test, self.pressure.test
        wind = known(model.at_points(self.state))
        inertia = self.rate * (u.value - wind) + u.grad @ wind - force
        if self.choices["linearisation"] == "Newton":
            inertia = inertia + model.gradient(self.state) @ (u.value - wind)
        residual = self.viscous(viscosity) + inner(inertia, v.value)
        if self.choices["SUPG"]:
            test = v.grad @ wind - (q.grad if self.choices.get("stabilisation") == "PSPG" else 0)
            residual += inner(inertia + self.pressure.trial.grad, self.upwinding(viscosity) * test)
        if self.choices.get("stabilisation") == "projection":
            speed = np.linalg.norm(model.at_centres(self.state), axis=2)
            effective = viscosity + (speed + self.rate * self.spacing) * self.spacing / 6
            residual -= pressure_stabilisation(model, self.pressure, effective)
        return residual


def stokes(setting: Setting) -> LinearSystem:
    flow = Flow(setting)
    return flow.creeping(material(flow.model), np.zeros((1, 1)))


def brinkman(setting: Setting) -> LinearSystem:
    flow = Flow(setting)
    return flow.creeping(np.ones((1, 1)), setting.choices["drag"] * material(flow.model))


def navier_stokes(setting: Setting) -> LinearSystem:
    flow = Flow(setting)
    return with_pressure_level(flow.model, flow.pressure, flow.navier_stokes(1 / setting.choices["Re"]))


def boussinesq(setting: Setting) -> LinearSystem:
    """A box with a hot and a cold side, in the units of free fall."""
    def layered(points: Any) -> Any:
        x = points[..., 0]
        return 0.5 + 4 * (0.5 - x) ** 3 + 2 * x * (1 - x) * (points[..., -1] - 0.5)

    choices, flow = setting.choices, Flow(setting, BUOYANT_SPEED)
    model, diffusion = flow.model, (choices["Ra"] * choices["Pr"]) ** -0.5
    temperature = model.field(model.grid.lagrange(min(choices["temperature degree"], model.degree)))
    temperature.fix(model.sides[:2], layered)
    t, s, wind = temperature.trial, temperature.test, known(model.at_points(flow.state))
    transport = flow.rate * (t.value - known(model.at_points(layered))) + inner(wind, t.grad)
    if choices["linearisation"] == "Newton":
        transport += inner(flow.velocity.trial.value - wind, model.gradient(layered))
    test = s.value + (flow.upwinding(diffusion) * inner(wind, s.grad) if choices["SUPG"] else 0)
    heat = diffusion * inner(t.grad, s.grad) + transport * test
    momentum = flow.navier_stokes(diffusion * choices["Pr"], t.value * model.upwards)
    return with_pressure_level(model, flow.pressure, momentum + heat)


def mhd(setting: Setting) -> LinearSystem:
    """The unknown is the induced field. Edge elements have a multiplier for its divergence, and nodal
    elements a penalty."""
    def bent(points: Any) -> Any:
        return np.eye(setting.dimension)[-1] + 0.3 * vortex(points)

    choices, flow = setting.choices, Flow(setting)
    model, u, v = flow.model, flow.velocity.trial, flow.velocity.test
    coupling = choices["Ha"] ** 2 / (choices["Re"] * choices["Rm"])
    if choices["magnetic field"] == "edges":
        magnetic, gauge = model.field("NQ1" if model.grid.box else "N1"), model.field(model.grid.lagrange(1))
        magnetic.fix(model.sides)
        gauge.fix(model.sides)
        solenoidal = (inner(gauge.trial.grad, magnetic.test.value)
                      + inner(magnetic.trial.value, gauge.test.grad))
    else:
        magnetic = model.field(model.grid.lagrange(min(model.degree, 2)), vector=True)
        for axis in range(model.dimension):
            magnetic.fix([side for side in model.sides if side[0] != axis], component=axis)
        solenoidal = coupling / choices["Rm"] * magnetic.trial.div * magnetic.test.div
    b, c, field = magnetic.trial, magnetic.test, known(model.at_points(bent))
    lorentz, motional = cross(b.curl, field), cross(u.value, field)
    if choices["linearisation"] == "Newton":
        change = b.value + model.upwards - field
        lorentz = lorentz + cross(curl_of(model.gradient(bent)), change)
        motional = motional + cross(known(model.at_points(flow.state)), change)
    induction = flow.rate * inner(b.value, c.value) + inner(b.curl * (1 / choices["Rm"]) - motional, c.curl)
    residual = (flow.navier_stokes(1 / choices["Re"]) + solenoidal
                + coupling * (induction - inner(lorentz[:model.dimension], v.value)))
    return with_pressure_level(model, flow.pressure, residual)


def fluid_solid(setting: Setting) -> LinearSystem:
    """A time step of a channel with an elastic wall or flap. One velocity spans both, and the pressure
    exists only in the fluid."""
    choices, flow = setting.choices, Flow(setting)
    model, u, v, step = flow.model, flow.velocity.trial, flow.velocity.test, choices["time step"]
    grid = model.grid
    # Whole boxes of the lattice, so that the interface is flat.
    boxes = (grid.lattice[grid.cells[:, 0]] + 0.5) / grid.divisions
    flap = (abs(boxes[:, 0] - 0.45) < 0.13) & (boxes[:, -1] < 0.6)
    solid = flap if choices["solid"] == "flap" else boxes[:, -1] < 0.3
    flow.pressure.restrict(~solid)
    structure = choices["density"] / step * inner(u.value, v.value)
    if choices["solid unknowns"] == "velocity":
        structure += step * hooke(u, v, choices["modulus"], choices["Poisson"])
    else:
        displacement = model.field(model.elements[0], vector=True)
        displacement.restrict(solid)
        displacement.fix(model.sides[2:])
        d, e = displacement.trial, displacement.test
        structure += (hooke(d, v, choices["modulus"], choices["Poisson"])
                      + inner(d.value * (1 / step) - u.value, e.value))
    inside = solid[:, None].astype(float)
    return model.system(known(1 - inside) * flow.navier_stokes(1 / choices["Re"]) + known(inside) * structure)
