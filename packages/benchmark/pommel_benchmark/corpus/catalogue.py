"""The names of the problems, and where their files go."""
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Entry:
    # The module that has a function with the problem's name.
    module: str
    dimension: int
    # The longest edge of the mesh at scale 1.
    edge: float
    # Whether it is one of a sequence of Newton or time steps.
    stepped: bool = False

    def edge_at(self, scale: float) -> float:
        return float(self.edge * scale ** (-1 / self.dimension))


PROBLEMS = {
    "stokes_cylinder": Entry("stokes", 2, 0.0085),
    "stokes_layered": Entry("stokes", 2, 0.0075),
    "stokes_mean_pressure": Entry("stokes", 2, 0.009),
    "stokes_sphere_stress": Entry("stokes", 3, 0.085),
    "stokes_mini": Entry("stokes", 3, 0.07),
    "stokes_stabilised": Entry("stokes", 3, 0.045),
    "stokes_crouzeix": Entry("stokes", 3, 0.045),
    "sinker": Entry("stokes", 3, 0.052),
    "rubber_beam": Entry("stokes", 3, 0.09),
    "newton_cylinder": Entry("convection", 2, 0.0085, stepped=True),
    "newton_sphere": Entry("convection", 3, 0.085, stepped=True),
    "convection_cell": Entry("convection", 2, 0.0095, stepped=True),
    "transient_supg": Entry("convection", 3, 0.045, stepped=True),
    "darcy_raviart": Entry("porous", 3, 0.04),
    "darcy_second_order": Entry("porous", 2, 0.009),
    "biot": Entry("porous", 3, 0.058),
    "magnetostatics": Entry("maxwell", 3, 0.032),
    "maxwell_harmonic": Entry("maxwell", 3, 0.032),
    "optimal_control": Entry("control", 3, 0.025),
}
# The subfolder with the step that follows a system.
NEXT = "next"


def folder_of(cache: Path, name: str, scale: float) -> Path:
    return cache / f"scale-{scale:g}" / name
