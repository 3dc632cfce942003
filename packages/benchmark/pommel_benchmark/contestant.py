"""A solver with its settings."""
from dataclasses import dataclass

from .results import Record


@dataclass(frozen=True)
class Contestant:
    name: str
    # "worker" (Pommel), "teko" or "petsc".
    program: str
    settings: Record
    # A factorisation of n unknowns needs about fill·n^(4/3) bytes; 0 where memory is no concern.
    fill: float = 0


def pommel(auxiliary: bool, name: str = "Pommel Auto", **parameters: object) -> Contestant:
    return Contestant(name, "worker", {"task": "solve", "auxiliary": auxiliary, "parameters": parameters})
