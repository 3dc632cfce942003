"""The systems on which the solvers compete."""
import json
from dataclasses import dataclass, field, replace
from pathlib import Path

from .corpus.catalogue import PROBLEMS
from .results import Record
from .survey.draws import Draw

VISCOSITY = 0.01
REACTION = 1e4


@dataclass(frozen=True)
class Row:
    name: str
    # A gallery problem, or else the row's section.
    problem: str
    size: int = 0
    dimension: int = 2
    discretisation: str = "staggered"
    # Whether Pommel too gets the auxiliary operators.
    auxiliary: bool = False
    # Further keys for the generator.
    options: Record = field(default_factory=dict)
    # For a public system: whether it is symmetric as given.
    symmetric: bool = False
    # For the corpus and the survey, whose rows have no size: the share of the full number of unknowns.
    scale: float = 1
    # For the corpus: the name of a disguise that the system wears.
    disguise: str = ""
    draw: Draw | None = None

    @property
    def public(self) -> bool:
        return self.problem == "public"

    @property
    def corpus(self) -> bool:
        return self.problem == "corpus"

    @property
    def section(self) -> str:
        return self.problem if self.problem in ("public", "corpus", "survey", "examples") else "gallery"

    @property
    def scalable(self) -> bool:
        return self.section not in ("public", "examples")

    @property
    def may_have_penalties(self) -> bool:
        return bool(self.disguise) or self.section in ("survey", "examples")

    def scaled(self, share: float) -> "Row":
        """The same problem with about this share of the unknowns."""
        if not self.scalable:
            return self
        if self.corpus or self.draw:
            return replace(self, scale=float(f"{self.scale * share:g}"))
        return replace(self, size=max(4, round(self.size * share ** (1 / self.dimension))))

    def source(self) -> Record:
        """The generator's task. Rows with equal sources have the same system."""
        if not self.scalable:
            return self.options
        if self.corpus or self.draw:
            return {"name": self.name, "scale": self.scale, "disguise": self.disguise}
        return {"problem": self.problem, "size": self.size, "dimension": self.dimension,
                "discretisation": self.discretisation, "rhs": "default", **self.options}


CORPUS = [Row(name, "corpus", dimension=entry.dimension) for name, entry in PROBLEMS.items()]

# Each has about a million unknowns.
GALLERY = [
    Row("stokes-2d", "stokes", 577),
    Row("stokes-3d", "stokes", 63, 3),
    Row("stokes-2d-q2q1", "stokes", 333, 2, "q2q1"),
    Row("stokes-3d-q2q1", "stokes", 35, 3, "q2q1"),
    Row("contrast", "stokes-contrast", 577),
    Row("brinkman", "brinkman", 577, options={"reaction": REACTION}),
    Row("oseen", "oseen", 577, options={"viscosity": VISCOSITY}),
    Row("stokes-arrow", "stokes-arrow", 500),
    Row("stokes-chain", "stokes-chain", 500),
    Row("maxwell", "maxwell", 500, options={"rhs": "random"}),
    Row("maxwell-auxiliary", "maxwell", 500, auxiliary=True, options={"rhs": "random"}),
]


def survey_rows(drawn: list[Draw]) -> list[Row]:
    return [Row(draw.name, "survey", dimension=draw.dimension, draw=draw) for draw in drawn]


def public_rows(data: Path) -> list[Row]:
    """One row for each folder of data/systems with K.mtx.gz, info.json and perhaps b.mtx.gz."""
    rows = []
    for path in sorted(data.glob("systems/*/info.json")):
        info = json.loads(path.read_text(encoding="utf-8"))
        rhs = path.with_name("b.mtx.gz")
        options = {"matrix": str(path.with_name("K.mtx.gz")), "rhs": str(rhs) if rhs.exists() else "",
                   "blocks": " ".join(map(str, info["block_sizes"]))}
        rows.append(Row(path.parent.name, "public", options=options,
                        symmetric=info.get("notes", {}).get("symmetric", False)))
    return rows
