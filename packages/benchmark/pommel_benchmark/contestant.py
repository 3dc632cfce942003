"""A solver with its settings."""
from dataclasses import dataclass

from .results import Record

AUTO = "Pommel Auto"


@dataclass(frozen=True)
class Contestant:
    name: str
    # "worker" (Pommel), "teko" or "petsc".
    program: str
    settings: Record
    # A factorisation of n unknowns needs about fill·n^(4/3) bytes; 0 where memory is no concern.
    fill: float = 0
    # Whether it takes the corpus sorted by field and with auxiliary data, not as DOLFIN numbers it.
    by_field: bool = False


def pommel(auxiliary: bool, name: str = AUTO, **parameters: object) -> Contestant:
    return Contestant(name, "worker", {"task": "solve", "auxiliary": auxiliary, "parameters": parameters})


def parameter_value(text: str) -> object:
    if text in ("true", "false"):
        return text == "true"
    for kind in (int, float):
        try:
            return kind(text)
        except ValueError:
            continue
    return text


def variant(text: str) -> Contestant:
    """Pommel with the parameters "KEY=VALUE;KEY=VALUE", under that name."""
    pairs = [[part.strip() for part in pair.split("=", 1)] for pair in text.split(";")]
    if not all(len(pair) == 2 and all(pair) for pair in pairs):
        raise ValueError(text)
    parameters = {key: parameter_value(value) for key, value in pairs}
    return Contestant(text, "worker", {**pommel(False).settings, "parameters": parameters})
