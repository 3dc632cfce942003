"""Peers for a system that nobody has tuned them on. They get K, and at most its fields."""
from dataclasses import dataclass

from .contestant import Contestant
from .corpus_settings import on_whole, selfp
from .petsc_settings import AMD, ORDERINGS, SCOTCH, boomer, factorisation, neumann_boomer
from .rows import Row

MOST_REFINEMENTS = 20


@dataclass(frozen=True)
class Traits:
    """What an application knows of its matrix."""
    dimension: int
    symmetric: bool
    singular: bool


def mumps_attempts(traits: Traits) -> list[Contestant]:
    """The usual settings first. Each of the others is for when those before it have failed."""
    ordering = AMD if traits.dimension == 2 else SCOTCH

    def mumps(symmetric: bool, remark: str, **controls: object) -> Contestant:
        options = factorisation(symmetric, ordering, icntl_24=int(traits.singular), **controls)
        return on_whole(f"MUMPS {'LDLt' if symmetric else 'LU'}, {ORDERINGS[ordering]}{remark}",
                        {**options, "ksp_max_it": MOST_REFINEMENTS}, prune=ordering != SCOTCH)

    # What fails is nearly always the workspace, when badly scaled rows delay many pivots.
    return [mumps(traits.symmetric, ""),
            mumps(False, ", scaled by a matching", icntl_6=5, icntl_8=-2, icntl_14=300),
            mumps(False, ", small pivots", cntl_1=1e-6, icntl_14=1000)]


def example_peers(row: Row, traits: Traits) -> list[Contestant]:
    """The field split leads with the first field, and forms the Schur complement from its diagonal."""
    threshold = 0.25 if traits.dimension == 2 else 0.5
    split = selfp(row, "hypre", boomer(strong_threshold=threshold),
                  neumann_boomer(strong_threshold=threshold))
    return [mumps_attempts(traits)[0], split]
