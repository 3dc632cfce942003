"""What every physics starts from: a draw at one resolution, and the materials and states that it asks for."""
from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy.sparse as sparse

from ..system import LinearSystem
from .draws import Choices
from .forms import Form
from .model import Field, Model, Profile, with_multipliers

WAVES = 12
INCLUSIONS = 5
LAYERS = 7


@dataclass(frozen=True)
class Setting:
    choices: Choices
    dimension: int
    resolution: float
    random: Any

    def model(self, length: float = 1, height: float = 1, refinement: float = 1) -> Model:
        extent = [length, *[1] * (self.dimension - 2), height]
        return Model(self.choices, extent, refinement * self.resolution, self.random)


def waves(model: Model, wavenumber: float = 8) -> Profile:
    """A smooth random function, mostly between −1 and 1."""
    directions = model.random.normal(0, wavenumber, (model.dimension, WAVES))
    phases = model.random.uniform(0, 2 * np.pi, WAVES)
    return lambda points: np.cos(points @ directions + phases).sum(axis=-1) / np.sqrt(2 * WAVES)


def material(model: Model) -> Any:
    """A coefficient for each cell, from 1 to the draw's contrast."""
    centres, medium = model.at_centres(lambda points: points), model.choices.get("medium")
    exponent = np.zeros(centres.shape[:2])
    if medium == "inclusions":
        for middle in model.random.uniform(0.15, 0.85, (INCLUSIONS, model.dimension)):
            exponent[np.linalg.norm(centres - middle, axis=2) < 0.06 * model.dimension] = 1
    elif medium == "layers":
        layer = (LAYERS * centres[..., -1]).astype(int)
        exponent = model.random.permutation(np.linspace(0, 1, LAYERS))[layer]
    elif medium == "smooth":
        exponent = np.clip((1 + waves(model)(centres)) / 2, 0, 1)
    return model.choices.get("contrast", 1) ** exponent


def with_pressure_level(model: Model, pressure: Field, residual: Form) -> LinearSystem:
    """In a closed box, the pressure's constant stays free, or is set at one unknown or by its mean."""
    level = model.choices.get("pressure")
    pressure.blocks[0].fixed[-1] |= level == "pinned"
    system = model.system(residual)
    if level != "mean":
        return system
    integrals = model.vector(pressure.test.value)
    last = np.flatnonzero(system.unknowns["field"] == pressure.blocks[0].field)[-1:]
    return with_multipliers(system, sparse.csr_matrix(integrals), np.zeros(1), last)
