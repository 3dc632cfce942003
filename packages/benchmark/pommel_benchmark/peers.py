"""The peers of each row, in order of promise."""
from .contestant import Contestant
from .petsc_settings import (AMF, SCOTCH, ams, boomer, factorisation, field_split, gamg, greif_schotzau,
                             mumps,
                             nested, neumann_boomer, prefixed)
from .results import Record
from .rows import Row
from .teko_settings import teko

JACOBI: Record = {"pc_type": "jacobi"}
ILU: Record = {"pc_type": "bjacobi", "sub_pc_type": "ilu"}


def algebraic(velocity: Record) -> list[Contestant]:
    """PETSc's two recipes that need no auxiliary matrix."""
    return [field_split("LSC, hypre", "commutator", velocity, prefixed("laplace_", neumann_boomer())),
            field_split("selfp, hypre", "selfp", velocity, neumann_boomer())]


def flow_peers(row: Row) -> list[Contestant]:
    mass = ILU if row.discretisation == "q2q1" else JACOBI
    laplace = prefixed("laplace_", neumann_boomer())
    direct = mumps(row, AMF if row.dimension == 2 else SCOTCH)
    others = [teko(row, "LU2x2"), direct, teko(row, "LSC"), teko(row, "SIMPLE")]
    if row.problem == "brinkman":
        return [field_split("Cahouet-Chabard, hypre", "cahouet-chabard", boomer(), laplace,
                            reaction=row.options["reaction"]), *others, algebraic(boomer())[1]]
    if row.problem == "oseen":
        return [field_split("PCD, hypre", "convection-diffusion", boomer(), laplace,
                            viscosity=row.options["viscosity"]), algebraic(boomer())[0], *others]
    return [field_split("mass matrix, hypre", "mass", boomer(), mass),
            field_split("mass matrix, GAMG", "mass", gamg(), mass), *others]


def peers_of(row: Row) -> list[Contestant]:
    if row.public:
        return [mumps(row, AMF), mumps(row, SCOTCH), *algebraic(boomer()), teko(row, "SIMPLE")]
    if row.problem == "maxwell":
        exact = factorisation(True, AMF)
        return [greif_schotzau("MUMPS", exact, exact, 1e-3), greif_schotzau("AMS", ams(), boomer(), 1.0),
                mumps(row, AMF)]
    if row.problem == "stokes-arrow":
        return [nested("nested split, hypre", boomer(), boomer(), True), teko(row, "triangular"),
                mumps(row, AMF)]
    if row.problem == "stokes-chain":
        return [nested("nested split, hypre", boomer(), ILU, False), teko(row, "triangular"), mumps(row, AMF)]
    return flow_peers(row)
