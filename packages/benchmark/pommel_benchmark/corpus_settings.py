"""The PETSc peers of the corpus, as options and tasks. petsc_corpus.py gives them their matrices."""
from dataclasses import replace

from .contestant import Contestant
from .petsc_settings import ORDERINGS, SCOTCH, factorisation, petsc, prefixed
from .results import Record
from .rows import Row

# Stands for the fields of the Schur complement, where a task names the block of an auxiliary matrix.
LAST = -1


def chebyshev(steps: int, lowest: float, highest: float) -> Record:
    """For a mass matrix, whose spectrum after Jacobi's scaling has known bounds."""
    return {"ksp_type": "chebyshev", "ksp_max_it": steps, "ksp_norm_type": "none", "pc_type": "jacobi",
            "ksp_chebyshev_eigenvalues": f"{lowest},{highest}"}


def on_whole(name: str, options: Record, fill: float = 0, prune: bool = True) -> Contestant:
    """`prune` drops the stored zeros first."""
    return petsc(name, "whole", options, fill, corpus=True, prune=prune)


def direct(row: Row, symmetric: bool, ordering: int, **changes: object) -> Contestant:
    """Scotch does better with the stored zeros, which give the unknowns of a node one pattern."""
    return on_whole(f"MUMPS {'LDLt' if symmetric else 'LU'}, {ORDERINGS[ordering]}",
                    factorisation(symmetric, ordering, **changes), 0 if row.dimension == 2 else 120,
                    prune=ordering != SCOTCH)


def blocks(row: Row, name: str, schur: str, leading: list[Record], inner: Record, restart: int = 50,
           prune: bool = True, **task: object) -> Contestant:
    """The upper triangular block preconditioner. `schur` names a method of `CorpusPeer`, and `inner` has the
    options of its solvers."""
    options = {"ksp_gmres_restart": restart, **inner}
    for field, solver in enumerate(leading):
        options.update(prefixed(f"field{field}_", solver))
    settings = {"corpus": True, "prune": prune, "schur": schur, "leading": len(leading),
                "dimension": row.dimension, "components": 1, "matrices": {}, **task}
    return replace(petsc("PETSc " + name, "blocks", options, 0, **settings), by_field=True)


def mass_matrix(row: Row, name: str, velocity: Record, mass: Record, restart: int, prune: bool,
                **task: object) -> Contestant:
    return blocks(row, "mass matrix, " + name, "mass", [velocity], prefixed("schur_", mass), restart, prune,
                  components=row.dimension, matrices={"schur": (LAST, LAST)}, **task)


def weighted_commutator(row: Row, name: str, velocity: Record, laplace: Record, restart: int) -> Contestant:
    """The least-squares commutator, weighted by A's diagonal."""
    return blocks(row, "LSC, " + name, "commutator", [velocity], prefixed("schur_", laplace), restart,
                  components=row.dimension)


def convection_diffusion(row: Row, name: str, velocity: Record, laplace: Record, mass: Record,
                         restart: int) -> Contestant:
    inner = {**prefixed("schur_", mass), **prefixed("laplace_", laplace)}
    matrices = {matrix: (LAST, LAST) for matrix in ("schur", "laplacian_outflow", "convection_outflow")}
    return blocks(row, "PCD, " + name, "convection_diffusion", [velocity], inner, restart,
                  components=row.dimension, matrices=matrices)


def selfp(row: Row, name: str, leading: Record, schur: Record) -> Contestant:
    return blocks(row, "selfp, " + name, "selfp", [leading], prefixed("schur_", schur))


def fixed_stress(row: Row, name: str, solid: Record, flux: Record, pressure: Record, restart: int,
                 modes: bool) -> Contestant:
    """The flow with the fixed-stress term, by a full block factorisation, and then the solid."""
    return blocks(row, "fixed stress, " + name, "selfp", [solid, flux], prefixed("schur_", pressure), restart,
                  components=row.dimension, modes=modes, eliminate=[1], matrices={"schur": (LAST, LAST)})


def auxiliary_space(row: Row, name: str, edges: Record, nodes: Record, shift: float) -> Contestant:
    matrices = {"mass": (0, 0), "gradient": (0, LAST), "laplacian": (LAST, LAST)}
    return blocks(row, "Greif-Schötzau, " + name, "greif_schotzau", [edges], prefixed("schur_", nodes),
                  matrices=matrices, shift=shift, wavenumber=int(row.name == "maxwell_harmonic"))


def pearson_wathen(row: Row, name: str, mass: Record, factor: Record) -> Contestant:
    return blocks(row, "Pearson-Wathen, " + name, "pearson_wathen", [mass, mass], prefixed("schur_", factor),
                  matrices={"factor": (LAST, LAST)})
