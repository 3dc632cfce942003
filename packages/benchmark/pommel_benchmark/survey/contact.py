"""A step of an active set method for a block on a rigid obstacle, or on a block with another mesh."""
from dataclasses import replace
from functools import reduce
from typing import Any

import numpy as np
import scipy.sparse as sparse

from ..entries import decouple
from ..system import LinearSystem
from .model import Model, joined, with_multipliers
from .setting import Setting
from .solids import LOADING, hooke, weight

HEIGHT = 0.5
# The lower block's resolution over the upper one's.
COARSER = 0.75


def block(model: Model, modulus: float, held_at: int | None) -> LinearSystem:
    """It is clamped at its base (0), pressed at its top (1), or held by the contact alone."""
    displacement = model.field(model.elements[0], vector=True)
    if held_at is not None:
        displacement.fix([(model.dimension - 1, held_at)], lambda points: -LOADING * points * model.upwards)
    u, v = displacement.trial, displacement.test
    return model.system(hooke(u, v, modulus, model.choices["Poisson"]) + weight(model, v))


class Face:
    """The nodes at a block's base or top. They form a lattice, in the order of Kronecker's product."""

    def __init__(self, model: Model, end: int) -> None:
        numbering = model.blocks[0].numbering
        self.nodes = np.flatnonzero(numbering.unit[:, -1] == end)
        self.positions = numbering.unit[self.nodes, :-1]
        self.lines = [np.unique(along) for along in self.positions.T]
        self.stride = numbering.size

    def unknowns(self, components: Any) -> Any:
        return (self.nodes + self.stride * components[:, None]).ravel()

    def interpolation(self, target: "Face") -> Any:
        return reduce(sparse.kron, (
            sparse.csr_matrix(np.transpose([np.interp(wanted, line, hat) for hat in np.eye(len(line))]))
            for wanted, line in zip(target.lines, self.lines)))

    def mass(self) -> Any:
        return reduce(sparse.kron, (sparse.diags([1, 4, 1], [-1, 0, 1], (len(line),) * 2) / (6 * len(line))
                                    for line in self.lines))


def selection(chosen: Any, size: int) -> Any:
    return sparse.identity(size, format="csr")[chosen]


def stacked(upper: LinearSystem, lower: LinearSystem) -> LinearSystem:
    below = {**lower.unknowns, "place": lower.unknowns["place"] + upper.unknowns["place"].max() + 1,
             "coordinates": lower.unknowns["coordinates"].copy()}
    below["coordinates"][:, -1] -= HEIGHT
    return LinearSystem(sparse.bmat([[upper.matrix, None], [None, lower.matrix]], "csr"),
                        np.r_[upper.load, lower.load], joined([upper.unknowns, below]))


def contact(setting: Setting) -> LinearSystem:
    """The nodes nearest the middle of the face touch. The multipliers of the others are fixed at zero."""
    choices, upper = setting.choices, setting.model(height=HEIGHT)
    system = block(upper, choices["modulus"], 1 if choices["boundary"] == "pressed" else None)
    face = Face(upper, 0)
    components = np.arange(0 if choices["friction"] == "stick" else setting.dimension - 1, setting.dimension)
    each = sparse.identity(len(components))
    jump = selection(face.unknowns(components), system.size)
    if choices["against"] == "body":
        lower = setting.model(height=HEIGHT, refinement=COARSER)
        support = block(lower, choices["modulus"] * choices["stiffness ratio"], 0)
        opposite = Face(lower, 1)
        transfer = sparse.kron(each, opposite.interpolation(face))
        jump = sparse.hstack([jump, -transfer @ selection(opposite.unknowns(components), support.size)])
        system = stacked(system, support)
    if choices["multipliers"] == "weighted":
        jump = sparse.kron(each, face.mass()) @ jump
    distance = np.linalg.norm(face.positions - 0.5, axis=1)
    # Enough nodes touch to stop every rotation, also on the coarsest mesh.
    reach = max(np.quantile(distance, choices["active share"]), np.sort(distance)[2 * setting.dimension - 2])
    system = with_multipliers(system, jump.tocsr(), np.zeros(jump.shape[0]), face.unknowns(components))
    apart = np.r_[np.zeros(jump.shape[1], bool), np.tile(distance > reach, len(components))]
    return replace(system, matrix=decouple(system.matrix, apart, 0),
                   unknowns={**system.unknowns, "fixed": system.unknowns["fixed"] | apart})
