"""The peers of each row, in order of promise. The settings are the fastest of a search on small sizes."""
from .contestant import Contestant
from .corpus_peers import corpus_peers
from .petsc_settings import (AMD, AMF, ILU, JACOBI, PORD, SCOTCH, ams, boomer, factorisation, field_split,
                             gamg, greif_schotzau, mumps, nested, neumann_boomer, prefixed)
from .rows import Row
from .teko_settings import teko

MULTIGRID = {
    "hypre ext+i": boomer(),
    "hypre classical": boomer(interp_type="classical"),
    # On a five-point stencil, relaxing the coarse points first is red-black Gauss-Seidel.
    "hypre C/F": boomer(no_CF=False),
    "hypre C/F classical": boomer(no_CF=False, interp_type="classical"),
    "hypre Falgout": boomer(no_CF=False, interp_type="classical", coarsen_type="Falgout", P_max=0),
    "hypre aggressive": boomer(agg_nl=1, agg_num_paths=2),
    "hypre twice aggressive": boomer(agg_nl=2, agg_num_paths=2),
    "hypre ext+i-mm": boomer(interp_type="ext+i-mm", P_max=3),
    "GAMG": gamg()}
LAPLACE = prefixed("laplace_", neumann_boomer(no_CF=False))


def multigrids_for(row: Row) -> list[str]:
    """Two for the velocity, since the winner can change with the size and the ranks."""
    if row.dimension == 3:
        second = "hypre ext+i-mm" if row.discretisation == "q2q1" else "hypre twice aggressive"
        return ["hypre aggressive", second]
    if row.discretisation == "q2q1":
        return ["hypre classical", "hypre ext+i"]
    if row.problem == "stokes-contrast":
        return ["hypre Falgout", "hypre aggressive"]
    if row.problem == "oseen":
        return ["hypre aggressive", "hypre ext+i"]
    return ["hypre C/F", "hypre C/F classical"]


def commutator(multigrid: str, scaled: bool = False) -> Contestant:
    """`scaled` weighs it by the velocity mass matrix."""
    return field_split("LSC, " + multigrid, "commutator", MULTIGRID[multigrid], LAPLACE, scaled=scaled)


def selfp(multigrid: str) -> Contestant:
    return field_split("selfp, " + multigrid, "selfp", MULTIGRID[multigrid], neumann_boomer())


def flow_peers(row: Row) -> list[Contestant]:
    names = multigrids_for(row)
    direct = mumps(row, AMF if row.dimension == 2 else SCOTCH)
    tekos = [teko(row, method) for method in ("LU2x2", "LSC", "SIMPLE")]
    if row.problem == "oseen":
        splits = [field_split("PCD, " + name, "convection-diffusion", MULTIGRID[name], LAPLACE,
                              viscosity=row.options["viscosity"]) for name in names]
        return [direct, *splits, commutator(names[0]), *tekos]
    if row.problem == "brinkman":
        splits = [field_split("Cahouet-Chabard, " + name, "cahouet-chabard", MULTIGRID[name], LAPLACE,
                              reaction=row.options["reaction"]) for name in names]
        return [*splits, selfp(names[0]), *tekos, direct]
    mass = ILU if row.discretisation == "q2q1" else JACOBI
    splits = [field_split("mass matrix, " + name, "mass", MULTIGRID[name], mass) for name in [*names, "GAMG"]]
    if row.discretisation == "q2q1":
        splits.insert(0 if row.dimension == 3 else 2, commutator(names[0], scaled=True))
    return [*splits, *tekos, direct]


def maxwell_peers(row: Row) -> list[Contestant]:
    # HMIS, no aggressive level, symmetric Gauss-Seidel, ext+i, four entries in a row of P.
    nodal = "10,0,6,6,4"
    edges = {n: ams(cycle_type=n, amg_alpha_options=nodal, amg_beta_options=nodal) for n in (14, 13)}
    auxiliary_space = [greif_schotzau(f"AMS cycle {n}", edges[n], MULTIGRID["hypre C/F"], 1.0) for n in edges]
    factored = greif_schotzau("MUMPS", factorisation(True, AMF), MULTIGRID["hypre C/F"], 0.01)
    return [mumps(row, AMD), *auxiliary_space, mumps(row, AMF), mumps(row, PORD), factored]


def three_field_peers(row: Row) -> list[Contestant]:
    arrow = row.problem == "stokes-arrow"
    # The chain's last Schur complement is tridiagonal, so ILU factors it exactly.
    splits = [nested("nested split, " + name, MULTIGRID[name], MULTIGRID[name] if arrow else ILU, arrow)
              for name in multigrids_for(row)]
    return [*splits, teko(row, "triangular"), mumps(row, AMF)]


def peers_of(row: Row) -> list[Contestant]:
    if row.corpus:
        return corpus_peers(row)
    if row.public:
        return [*(mumps(row, ordering) for ordering in (AMF, AMD, SCOTCH)), selfp("hypre ext+i"),
                commutator("hypre ext+i"), teko(row, "SIMPLE")]
    if row.problem == "maxwell":
        return maxwell_peers(row)
    if row.problem in ("stokes-arrow", "stokes-chain"):
        return three_field_peers(row)
    return flow_peers(row)
