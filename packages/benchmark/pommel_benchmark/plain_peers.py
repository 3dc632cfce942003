"""Peers for a system that nobody has tuned them on. They get K, and at most its fields."""
from dataclasses import dataclass

from .contestant import Contestant
from .corpus_settings import on_whole
from .petsc_settings import AMD, ORDERINGS, SCOTCH, factorisation


@dataclass(frozen=True)
class Traits:
    """What an application knows of its matrix."""
    dimension: int
    symmetric: bool
    singular: bool


def mumps_attempts(traits: Traits) -> list[Contestant]:
    """The usual settings first. Each of the others is for when those before it have failed."""
    ordering = AMD if traits.dimension == 2 else SCOTCH

    def mumps(symmetric: bool, null_pivots: bool, room: int) -> Contestant:
        name = (f"MUMPS {'LDLt' if symmetric else 'LU'}, {ORDERINGS[ordering]}"
                + ", null pivots" * null_pivots + f", {room}% more room" * (room > 100))
        options = factorisation(symmetric, ordering, icntl_24=int(null_pivots), icntl_14=room)
        # Factors that need more steps of refinement are wrong.
        return on_whole(name, {**options, "ksp_max_it": 20}, prune=ordering != SCOTCH)

    return [mumps(traits.symmetric, traits.singular, 100), mumps(traits.symmetric, traits.singular, 1000),
            mumps(False, not traits.singular, 1000)]
