"""From a draw to the system that an application would hand over."""
from typing import Callable

import numpy as np

from ..disguises import DISGUISES, units
from ..entries import decouple, plus_diagonal
from ..system import LinearSystem
from . import contact, control, flow, maxwell, phase_field, porous, solids
from .draws import FEWEST_UNKNOWNS, MOST_UNKNOWNS, PLAIN, Choices, Draw
from .setting import Setting

ASSEMBLERS: dict[str, Callable[[Setting], LinearSystem]] = {
    assemble.__name__: assemble for assemble in (
        flow.stokes, flow.navier_stokes, flow.boussinesq, flow.mhd, flow.brinkman, porous.darcy, porous.biot,
        solids.elasticity, contact.contact, flow.fluid_solid, phase_field.cahn_hilliard, maxwell.maxwell,
        control.control)}
# The last key sorts first.
ORDERS = {"by node": ("component", "field", "place"), "by field": ("component", "place", "field"),
          "by component": ("place", "component", "field")}
UNITS_HEADROOM = 10
# Two coarse meshes tell how the unknowns grow with the resolution.
PILOT_RESOLUTIONS = {2: (8, 24), 3: (2, 4)}
RESIZINGS = 8


def constrained(system: LinearSystem, choices: Choices) -> LinearSystem:
    """Imposes the Dirichlet conditions, and numbers the unknowns that are present."""
    unknowns, columns = system.unknowns, choices["Dirichlet"] == "rows and columns"
    fixed, prescribed = unknowns["fixed"], unknowns["prescribed"]
    load = np.where(fixed, prescribed, system.load - columns * (system.matrix @ prescribed))
    matrix, bare = system.matrix, np.flatnonzero(fixed & (system.matrix.diagonal() == 0))
    if len(bare) > 0:
        matrix = plus_diagonal(matrix, bare, np.ones(len(bare)))
    order = np.lexsort([unknowns[key] for key in ORDERS[choices["order"]]])
    labels = {key: unknowns[key] for key in ("field", "component", "coordinates", "fixed")}
    imposed = LinearSystem(decouple(matrix, fixed, 1, columns), load, labels)
    return imposed.taken(order[unknowns["present"][order]])


def at_resolution(draw: Draw, resolution: float) -> LinearSystem:
    random = np.random.default_rng([draw.seed, draw.number])
    setting = Setting(draw.choices, draw.dimension, resolution, random)
    system, disguise = constrained(ASSEMBLERS[draw.physics](setting), draw.choices), draw.choices["disguise"]
    if disguise == "units":
        return units(system, random, UNITS_HEADROOM)
    return system if disguise == PLAIN else DISGUISES[disguise](system, random)


def generate(draw: Draw, scale: float = 1) -> LinearSystem:
    """With about `scale` times the draw's unknowns."""
    root, pilots = 1 / draw.dimension, PILOT_RESOLUTIONS[draw.dimension]
    line = np.polyfit([at_resolution(draw, pilot).size ** root for pilot in pilots], pilots, 1)
    wanted = scale * draw.unknowns
    resolution = max(2, float(np.polyval(line, wanted ** root)))
    for _ in range(RESIZINGS):
        system = at_resolution(draw, resolution)
        if FEWEST_UNKNOWNS <= system.size / scale <= MOST_UNKNOWNS:
            break
        # Aims a little inside the range, since the mesh grows in steps.
        wanted = np.clip(wanted, 1.05 * scale * FEWEST_UNKNOWNS, 0.95 * scale * MOST_UNKNOWNS)
        resolution = max(2, resolution * (wanted / system.size) ** root)
    return system
