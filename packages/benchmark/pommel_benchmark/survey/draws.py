"""What each draw of a seed is made of."""
import math
from dataclasses import dataclass
from random import Random
from typing import Any, Callable, TypeVar

DRAWS = 150
FEWEST_UNKNOWNS, MOST_UNKNOWNS = 20_000, 100_000
PLAIN = "plain"
DISGUISE_NAMES = ("shuffled", "constraints_first", "negated", "units", "row_sums", "regularised", "penalties",
                  "condensed", "pruned", "differenced", "unused")
EQUAL_ORDER = ("P1-P1", "Q1-Q1")

Choices = dict[str, Any]
Item = TypeVar("Item")


class Dice(Random):
    def pick(self, *items: Item) -> Item:
        return items[int(self.random() * len(items))]

    def between(self, low: float, high: float) -> float:
        """Log-uniform, to two digits."""
        return float(f"{math.exp(self.uniform(math.log(low), math.log(high))):.2g}")

    def material(self, most: float) -> Choices:
        """Half of all materials are uniform."""
        if self.pick(True, False):
            return {}
        return {"medium": self.pick("inclusions", "layers", "smooth"), "contrast": self.between(10, most)}


def velocity_and_pressure(dice: Dice, dimension: int, korn: bool = False) -> Choices:
    """`korn` leaves out the element on which the symmetric gradient is not coercive."""
    pairs = ["P2-P1", "P2-P1", "Q2-Q1", "Q2-Q1", "Q2-DP1", "P3-P2", "P1b-P1", *EQUAL_ORDER]
    pairs += ["P2-DP0", "P2b-DP1", "Q3-Q2"] * (dimension == 2) + ["CR1-DP0"] * (not korn)
    pair = dice.pick(*pairs)
    choices = {"elements": pair, "form": "stress" if korn else dice.pick("gradient", "stress")}
    if pair == "CR1-DP0":
        choices["form"] = "gradient"
    if pair in EQUAL_ORDER:
        choices["stabilisation"] = dice.pick("PSPG", "projection")
    return choices


def closed_box(dice: Dice, *boundaries: str) -> Choices:
    return {"boundary": dice.pick(*boundaries), "pressure": dice.pick("free", "free", "pinned", "mean")}


def flow_boundary(dice: Dice, *closed: str) -> Choices:
    return dice.pick({"boundary": "channel"}, closed_box(dice, *closed))


def grad_div(dice: Dice, most: float) -> Choices:
    return dice.pick({}, {}, {}, {"grad-div": dice.between(0.1, most)})


def inertia(dice: Dice, dimension: int, reynolds: float, pair: str) -> Choices:
    """Meshes of this size resolve a fast flow only in 2D, so 3D needs upwinding, as do equal orders."""
    needed = pair in EQUAL_ORDER or (dimension == 3 and reynolds > 200)
    return {"linearisation": dice.pick("Picard", "Newton"), "SUPG": dice.pick(False, False, True) or needed,
            **dice.pick({}, {}, {"time step": dice.between(0.01, 1)})}


def stokes(dice: Dice, dimension: int) -> Choices:
    return {**velocity_and_pressure(dice, dimension), **flow_boundary(dice, "cavity", "free slip"),
            **dice.material(1e4), **grad_div(dice, 100)}


def navier_stokes(dice: Dice, dimension: int) -> Choices:
    pair, reynolds = velocity_and_pressure(dice, dimension), dice.between(10, 1000)
    return {**pair, **flow_boundary(dice, "cavity"), "Re": reynolds,
            **inertia(dice, dimension, reynolds, pair["elements"]), **grad_div(dice, 1)}


def boussinesq(dice: Dice, dimension: int) -> Choices:
    pair, rayleigh = velocity_and_pressure(dice, dimension), dice.between(1e3, 1e6)
    return {**pair, **closed_box(dice, "cavity", "free slip"), "Ra": rayleigh, "Pr": dice.pick(0.71, 7),
            "temperature degree": 1 if pair["elements"] in EQUAL_ORDER else dice.pick(1, 2),
            **inertia(dice, dimension, math.sqrt(rayleigh), pair["elements"])}


def mhd(dice: Dice, dimension: int) -> Choices:
    pair, reynolds = velocity_and_pressure(dice, dimension), dice.between(1, 300)
    return {**pair, **flow_boundary(dice, "cavity"), "magnetic field": dice.pick("edges", "nodes"),
            "Re": reynolds, "Rm": dice.between(0.1, 30), "Ha": dice.between(1, 50),
            **inertia(dice, dimension, reynolds, pair["elements"])}


def brinkman(dice: Dice, dimension: int) -> Choices:
    return {**velocity_and_pressure(dice, dimension), **flow_boundary(dice, "cavity", "free slip"),
            "drag": dice.between(1, 1e5), **dice.material(1e4)}


def darcy(dice: Dice, _dimension: int) -> Choices:
    return {"elements": dice.pick("RT1-DP0", "RT2-DP1", "BDM1-DP0", "RTQ1-DP0"),
            **dice.pick({"boundary": "open"}, {"boundary": "sealed sides"}, closed_box(dice, "sealed")),
            "anisotropy": dice.pick(1, dice.between(2, 1000)), **dice.material(1e6)}


def biot(dice: Dice, _dimension: int) -> Choices:
    fields, elements = dice.pick(("two", "P2-P1"), ("two", "Q2-Q1"), ("two", "P1-P1"), ("two", "Q1-Q1"),
                                 ("flux", "P2-RT1-DP0"), ("flux", "Q1-RTQ1-DP0"),
                                 ("total pressure", "P2-P1-P1"), ("total pressure", "Q2-Q1-Q1"))
    return {"elements": elements, "fields": fields, "boundary": dice.pick("base", "rollers"),
            "modulus": dice.pick(1, 1e7), "Poisson": dice.pick(0.2, 0.3, 0.4, 0.49),
            "permeability": dice.between(1e-7, 0.1), "storage": dice.between(1e-5, 0.1), **dice.material(1e4)}


def elasticity(dice: Dice, dimension: int) -> Choices:
    boundary = dice.pick("cantilever", "base", "rollers", "pressed")
    # A soft layer would bend a cantilever so far that no residual in double precision meets the tolerance.
    return {**velocity_and_pressure(dice, dimension, korn=True), "boundary": boundary,
            "modulus": dice.pick(1, 1e6, 8e10), "Poisson": dice.pick(0.3, 0.45, 0.499, 0.49999, 0.5),
            **({} if boundary == "cantilever" else dice.material(1e3))}


def contact(dice: Dice, _dimension: int) -> Choices:
    friction = dice.pick("stick", "slip")
    return {"elements": dice.pick("P1", "P2", "Q1", "Q2"), "against": dice.pick("body", "body", "obstacle"),
            "multipliers": dice.pick("nodal", "weighted"), "friction": friction,
            "boundary": dice.pick("pressed", "resting") if friction == "stick" else "pressed",
            "active share": dice.between(0.2, 1), "modulus": dice.pick(1, 8e10),
            "Poisson": dice.pick(0.2, 0.3, 0.45), "stiffness ratio": dice.between(0.1, 100)}


def fluid_solid(dice: Dice, _dimension: int) -> Choices:
    pair = dice.pick("P2-P1", "Q2-Q1", "Q2-DP1", "P1b-P1", *EQUAL_ORDER)
    return {"elements": pair, "form": "stress", **({"stabilisation": "PSPG"} if pair in EQUAL_ORDER else {}),
            "boundary": "channel", "solid": dice.pick("wall", "flap"),
            "solid unknowns": dice.pick("velocity", "velocity and displacement"), "Re": dice.between(1, 200),
            "linearisation": "Picard", "SUPG": pair in EQUAL_ORDER, "time step": dice.between(0.005, 0.5),
            "modulus": dice.between(10, 1e5), "density": dice.between(1, 1000),
            "Poisson": dice.pick(0.3, 0.45)}


def cahn_hilliard(dice: Dice, dimension: int) -> Choices:
    # The system is regular for steps under 4 width².
    return {"elements": dice.pick("P1-P1", "P2-P2", "Q1-Q1", "Q2-Q2"),
            "state": dice.pick("mixture", "separated"), "rows": dice.pick("mass first", "symmetric"),
            "width": dice.between(0.01, 0.04) if dimension == 2 else dice.between(0.04, 0.1),
            "step over width²": dice.between(0.01, 2), "mobility": dice.pick("constant", "degenerate")}


def maxwell(dice: Dice, _dimension: int) -> Choices:
    return {"elements": dice.pick("N1-P1", "N2-P2", "NQ1-Q1"), "boundary": dice.pick("conductor", "open end"),
            **dice.pick({}, {"wavenumber": dice.between(0.3, 4)}, {"conductivity": dice.between(0.1, 1e3)}),
            **dice.material(1e3)}


def control(dice: Dice, _dimension: int) -> Choices:
    return {"elements": dice.pick("P1-P1-P1", "P2-P2-P2", "Q1-Q1-Q1", "P1-DP0-P1", "P1-P1", "Q2-Q2"),
            "boundary": dice.pick("all sides", "one side"), "regularisation": dice.between(1e-8, 1e-2),
            "observed": dice.pick("everywhere", "everywhere", "in part"),
            **dice.pick({}, {"Péclet": dice.between(1, 100)})}


PHYSICS: dict[str, Callable[[Dice, int], Choices]] = {
    choose.__name__: choose for choose in (stokes, navier_stokes, boussinesq, mhd, brinkman, darcy, biot,
                                           elasticity, contact, fluid_solid, cahn_hilliard, maxwell, control)}


def mesh_and_storage(dice: Dice) -> Choices:
    mesh: Choices = dice.pick({"mesh": "regular"}, {"mesh": "graded", "grading": dice.between(3, 30)},
                              {"mesh": "stretched", "aspect": dice.between(5, 100)})
    return {**mesh, "jittered": dice.pick(True, False),
            "order": dice.pick("by node", "by node", "by field", "by component"),
            "pattern": dice.pick("all pairs", "coupled pairs"),
            "Dirichlet": dice.pick("rows and columns", "rows and columns", "rows"),
            "disguise": dice.pick(PLAIN, PLAIN, PLAIN, *DISGUISE_NAMES)}


@dataclass(frozen=True)
class Draw:
    seed: int
    # From 1.
    number: int
    physics: str
    dimension: int
    # The mesh comes as near to this as it can.
    unknowns: int
    choices: Choices

    @property
    def name(self) -> str:
        return f"seed{self.seed}_{self.number:03}_{self.physics}"

    @property
    def singular(self) -> bool:
        return self.choices.get("pressure") == "free"

    @property
    def description(self) -> str:
        def phrase(key: str, value: Any) -> str:
            if value is True:
                return key
            return f"{key} {value}" if isinstance(value, str) else f"{key} {value:g}"

        phrases = (phrase(key, value) for key, value in self.choices.items() if value is not False)
        return ", ".join([f"{self.dimension}D {self.physics}", *phrases])


def draw(seed: int, number: int) -> Draw:
    """2D and 3D alternate, and each round of 26 draws has every physics once in both."""
    round_number, place = divmod(number - 1, 2 * len(PHYSICS))
    dimension = 2 + place % 2
    deck = Dice(f"{seed} {round_number} {dimension}")
    physics = sorted(PHYSICS, key=lambda _: deck.random())[place // 2]
    dice = Dice(f"{seed} {number}")
    unknowns = round(dice.between(FEWEST_UNKNOWNS, MOST_UNKNOWNS))
    choices = {**PHYSICS[physics](dice, dimension), **mesh_and_storage(dice)}
    if choices["disguise"] == "differenced" and choices.get("pressure") == "free":
        # Errors in the entries of a singular matrix would leave the system with no bounded solution.
        choices["pressure"] = "pinned"
    return Draw(seed, number, physics, dimension, unknowns, choices)


def draws(seed: int, count: int = DRAWS) -> list[Draw]:
    return [draw(seed, number) for number in range(1, count + 1)]
